//! Hands a window of rows to the kernel, as integers of the narrowest type that holds them, and
//! turns the segment that comes back into positions.

use num_bigint::BigInt;

use super::grid::{Grid, bit_length};
use super::{Rows, Series};
use crate::memory::{self, Result};
use crate::search::kernel::cluster::{self, Events};
use crate::search::kernel::weighted::{self, EvenRows};
use crate::search::kernel::{Goal, Integer, Outline, RunningSums, Segment, sparse};
use crate::search::{Pick, Query, Shape, Span};

pub struct Window<'a> {
    /// At least one. The first and the last run may stick out of `span`.
    pub rows: Rows<'a>,
    pub span: Span,
    pub floor: Option<&'a Pick>,
    pub query: &'a Query,
}

type Found<N> = Result<Option<(Span, Segment<N>)>>;

impl Window<'_> {
    pub fn best(&self) -> Result<Option<Pick>> {
        let Self { rows, span, query, .. } = self;
        let bits_of = |count: u64| u64::BITS - count.leading_zeros();
        let (row_bits, span_bits) =
            (bits_of(rows.len as u64), bits_of(span.end.abs_diff(span.start)));
        let values = rows.values.grid(query.tuning.arch);
        let (widths, bits) = match query.shape {
            Shape::Weighted => {
                let widths = Grid::of(&rows.widths, query.tuning.arch);
                (widths, values.bits.max(widths.bits) + row_bits)
            }
            Shape::Runs => (Grid::WHOLE, values.bits + span_bits),
            Shape::Events => {
                let wmin_bits = bit_length(query.bounds.rough_min).unsigned_abs();
                (Grid::WHOLE, (values.bits + row_bits).max(span_bits).max(wmin_bits))
            }
        };
        match bits {
            ..=61 => self.best_in::<i64>(values, widths),
            62..=125 => self.best_in::<i128>(values, widths),
            _ => self.best_in::<BigInt>(values, widths),
        }
    }

    fn best_in<N: Integer>(&self, value_grid: Grid, width_grid: Grid) -> Result<Option<Pick>> {
        let Self { rows, query, floor, .. } = self;
        let exponents = [value_grid.exponent, width_grid.exponent];
        let values: Vec<N> = rows.values.steps(value_grid, rows.len)?;
        let goal = |room: &N| Goal::new(&query.bounds, *floor, exponents, room);
        let best = match (query.shape, &rows.widths.rough, &rows.widths.rest) {
            (Shape::Runs, Series::Regular(1.0), _) => {
                self.best_of_even_rows(values, N::from(1), goal)
            }
            (Shape::Runs, ..) => self.best_of_runs(&values, goal),
            (Shape::Events, ..) => self.best_of_events(&values, goal),
            (Shape::Weighted, Series::Regular(_), Series::Regular(_)) => {
                self.best_of_even_rows(values, width_grid.step(&rows.widths, 0), goal)
            }
            (Shape::Weighted, ..) => {
                self.best_of_rows(values, width_grid.steps(&rows.widths, rows.len)?, goal)
            }
        };
        Ok(best?.map(|(span, segment)| {
            let (total, width) = segment.measures(exponents);
            query.pick(span, total, width)
        }))
    }

    fn best_of_even_rows<N: Integer>(
        &self,
        values: Vec<N>,
        width: N,
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let totals = running_sums(values)?;
        let rows =
            EvenRows { len: self.rows.len, width, total_before: |row: usize| totals[row].clone() };
        let Some(goal) = goal(&rows.start(rows.len).x) else { return Ok(None) };
        Ok(weighted::best_of_even(&rows, &goal)?.map(|best| self.locate_rows(&rows, best)))
    }

    fn best_of_rows<N: Integer>(
        &self,
        values: Vec<N>,
        widths: Vec<N>,
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let rows = RunningSums { widths: running_sums(widths)?, totals: running_sums(values)? };
        let Some(goal) = goal(&rows.widths[self.rows.len]) else { return Ok(None) };
        Ok(weighted::best(&rows, &goal)?.map(|best| self.locate_rows(&rows, best)))
    }

    fn best_of_runs<N: Integer>(
        &self,
        values: &[N],
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let Self { rows, span, .. } = self;
        let Some(goal) = goal(&self.offset(span.end)) else { return Ok(None) };
        let (mut widths, mut totals) =
            (memory::with_capacity(rows.len + 1)?, memory::with_capacity(rows.len + 1)?);
        widths.push(N::from(0));
        for (run, value) in values.iter().enumerate() {
            N::check_memory()?;
            let end: N =
                self.offset(if run + 1 < rows.len { rows.start(run + 1) } else { span.end });
            totals.push(value.times(&end.minus(&widths[run])));
            widths.push(end);
        }
        let runs = RunningSums { widths, totals: running_sums(totals)? };
        Ok(sparse::best(&runs, values, &goal)?.map(|best| self.locate_offsets(best)))
    }

    fn best_of_events<N: Integer>(
        &self,
        weights: &[N],
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let Self { rows, span, query, .. } = self;
        let wmin = N::from_big(query.bounds.min.ceil_steps(0)).expect("the type was chosen to fit");
        let Some(goal) = goal(&wmin.max(self.offset(span.end))) else { return Ok(None) };
        let (mut positions, mut totals) =
            (memory::with_capacity(rows.len)?, memory::with_capacity(rows.len + 1)?);
        let mut total = N::from(0);
        for (row, weight) in weights.iter().enumerate() {
            if row == 0 || rows.start(row) != rows.start(row - 1) {
                N::check_memory()?;
                positions.push(self.offset(rows.start(row)));
                totals.push(total.clone());
            }
            total = total.plus(weight);
        }
        totals.push(total);
        Ok(cluster::best(&Events { positions, totals }, &goal)?
            .map(|best| self.locate_offsets(best)))
    }

    fn offset<N: Integer>(&self, position: i64) -> N {
        N::from(position).minus(&N::from(self.span.start))
    }

    fn locate_offsets<N: Integer>(&self, segment: Segment<N>) -> (Span, Segment<N>) {
        let position = |offset: &N| {
            let position: BigInt = offset.plus(&N::from(self.span.start)).into();
            position.try_into().expect("a segment lies within its window")
        };
        (Span { start: position(&segment.from), end: position(&segment.to) }, segment)
    }

    fn locate_rows<N: Integer>(
        &self,
        outline: &impl Outline<N>,
        segment: Segment<N>,
    ) -> (Span, Segment<N>) {
        let (first, end) =
            (outline.starts_before(&segment.from), outline.starts_before(&segment.to));
        (Span { start: self.rows.start(first), end: self.rows.start(end - 1) + 1 }, segment)
    }
}

/// The sums of the first 0, 1, 2, ... terms, in place of the terms.
fn running_sums<N: Integer>(mut terms: Vec<N>) -> Result<Vec<N>> {
    let mut sum = N::from(0);
    for term in &mut terms {
        N::check_memory()?;
        let next = sum.plus(term);
        *term = std::mem::replace(&mut sum, next);
    }
    memory::push(&mut terms, sum)?;
    Ok(terms)
}
