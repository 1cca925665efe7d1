//! Hands a window of rows to the kernel, as integers of the narrowest type that holds them, and
//! turns the segment that comes back into positions.

use super::Query;
use super::kernel::weighted::{self, EvenRows};
use super::kernel::{Goal, Outline, Segment, cluster, sparse};
use super::pick::Pick;
use crate::memory::Result;
use crate::number::{Integer, bit_length, with_integers};
use crate::track::{Events, Rows, RunningSums, Scale, Series, Shape, Span, position, running_sums};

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
        let mut scale = Scale::of(rows, *span, &query.layout);
        if query.layout.shape == Shape::Events {
            // A cluster counts as at least `wmin` wide.
            let wmin_bits = bit_length(query.bounds.rough_min).unsigned_abs();
            scale.width_bits = scale.width_bits.max(wmin_bits);
        }
        with_integers!(scale.total_bits, scale.width_bits, N => self.best_in::<N>(scale))
    }

    fn best_in<N: Integer>(&self, scale: Scale) -> Result<Option<Pick>> {
        let Self { rows, query, floor, .. } = self;
        let exponents = [scale.values.exponent, scale.widths.exponent];
        let values: Vec<N> = rows.values.steps(scale.values, rows.len)?;
        let goal = |room: &N| Goal::new(&query.bounds, *floor, exponents, room);
        let best = match (query.layout.shape, &rows.widths.rough) {
            (Shape::Runs, Series::Regular(1.0)) => self.best_of_even_rows(values, N::from(1), goal),
            (Shape::Runs, _) => self.best_of_runs(&values, scale, goal),
            (Shape::Events, _) => self.best_of_events(&values, goal),
            (Shape::Weighted, _) if rows.widths.is_regular() => {
                self.best_of_even_rows(values, scale.widths.step(&rows.widths, 0), goal)
            }
            (Shape::Weighted, _) => self.best_of_rows(values, scale, goal),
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
        scale: Scale,
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let rows = RunningSums::of_rows(&self.rows, values, scale)?;
        let Some(goal) = goal(&rows.widths[self.rows.len]) else { return Ok(None) };
        Ok(weighted::best(&rows, &goal)?.map(|best| self.locate_rows(&rows, best)))
    }

    fn best_of_runs<N: Integer>(
        &self,
        values: &[N],
        scale: Scale,
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let runs = RunningSums::of_runs(&self.rows, values, self.span, scale)?;
        let Some(goal) = goal(&runs.widths[self.rows.len]) else { return Ok(None) };
        let position_of = |unit: N| {
            let run = runs.starts_before(&unit.plus(&N::from(1))) - 1;
            position(self.rows.start(run).max(self.span.start), &unit.minus(&runs.widths[run]))
        };
        Ok(sparse::best(&runs, values, &goal)?.map(|best| {
            let last = position_of(best.to.minus(&N::from(1)));
            (Span { start: position_of(best.from.clone()), end: last + 1 }, best)
        }))
    }

    fn best_of_events<N: Integer>(
        &self,
        weights: &[N],
        goal: impl Fn(&N) -> Option<Goal<N>>,
    ) -> Found<N> {
        let Self { rows, span: Span { start, end }, query, .. } = self;
        let wmin = N::from_fitting(query.bounds.min.ceil_steps(0));
        let room = wmin.max(N::from(*end).minus(&N::from(*start)));
        let Some(goal) = goal(&room) else { return Ok(None) };
        Ok(cluster::best(&Events::of(rows, weights, *start)?, &goal)?.map(|best| {
            (Span { start: position(*start, &best.from), end: position(*start, &best.to) }, best)
        }))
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
