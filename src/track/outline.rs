//! A track as running sums in integers, which is what every exact search works on.

use super::{Grid, Layout, Rows, Shape, Span};
use crate::memory::{self, Result};
use crate::number::Integer;

/// What it takes to hold the sums of some rows as integers.
#[derive(Clone, Copy)]
pub struct Scale {
    pub values: Grid,
    pub widths: Grid,
    /// No total and no width has more bits than this.
    pub total_bits: u32,
    pub width_bits: u32,
}

impl Scale {
    /// For the part of `rows` that lies within `span`.
    pub fn of(rows: &Rows<'_>, span: Span, layout: &Layout) -> Self {
        let row_bits = Grid::whole(rows.len as u64).bits;
        let positions = Grid::whole(span.end.abs_diff(span.start));
        let values = rows.values.grid(layout.tuning.arch);
        let (widths, summand_bits, width_bits) = match layout.shape {
            Shape::Weighted => {
                let widths = Grid::of(&rows.widths, layout.tuning.arch);
                (widths, row_bits, widths.bits + row_bits)
            }
            Shape::Runs => (positions, positions.bits, positions.bits),
            Shape::Events => (positions, row_bits, positions.bits),
        };
        Self { values, widths, total_bits: values.bits + summand_bits, width_bits }
    }
}

/// The running width and total at each boundary of items that abut, from zero on.
pub struct RunningSums<N> {
    pub widths: Vec<N>,
    pub totals: Vec<N>,
}

impl<N: Integer> RunningSums<N> {
    pub fn empty() -> Self {
        Self { widths: vec![N::default()], totals: vec![N::default()] }
    }

    /// Adds an item that ends with these running sums, unless it has no width.
    #[inline(always)]
    pub fn extend_to(&mut self, width: N, total: N) -> Result<()> {
        if self.widths.last() != Some(&width) {
            N::check_memory()?;
            memory::push(&mut self.widths, width)?;
            memory::push(&mut self.totals, total)?;
        }
        Ok(())
    }

    pub fn of_rows(rows: &Rows<'_>, values: Vec<N>, scale: Scale) -> Result<Self> {
        let widths = scale.widths.steps(&rows.widths, rows.len)?;
        Ok(Self { widths: running_sums(widths)?, totals: running_sums(values)? })
    }

    /// The first and the last run are cut off where they stick out of `span`.
    pub fn of_runs(runs: &Rows<'_>, values: &[N], span: Span, scale: Scale) -> Result<Self> {
        let mut lengths: Vec<N> = scale.widths.steps(&runs.widths, runs.len)?;
        for run in [0, runs.len - 1] {
            let end = N::from(runs.end(run, Shape::Runs).min(span.end));
            lengths[run] = end.minus(&N::from(runs.start(run).max(span.start)));
        }
        let (mut totals, mut total) = (memory::with_capacity(runs.len + 1)?, N::default());
        totals.push(N::default());
        for (value, length) in values.iter().zip(&lengths) {
            N::check_memory()?;
            total = total.plus(&value.times(length));
            totals.push(total.clone());
        }
        Ok(Self { widths: running_sums(lengths)?, totals })
    }
}

/// Distinct positions, ascending, with the running total before each and after the last.
pub struct Events<N> {
    pub positions: Vec<N>,
    pub totals: Vec<N>,
}

impl<N: Integer> Events<N> {
    /// The positions count from `origin`.
    pub fn of(rows: &Rows<'_>, weights: &[N], origin: i64) -> Result<Self> {
        let (mut positions, mut totals) =
            (memory::with_capacity(rows.len)?, memory::with_capacity(rows.len + 1)?);
        let mut total = N::default();
        for (row, weight) in weights.iter().enumerate() {
            if row == 0 || rows.start(row) != rows.start(row - 1) {
                N::check_memory()?;
                positions.push(N::from(rows.start(row)).minus(&N::from(origin)));
                totals.push(total.clone());
            }
            total = total.plus(weight);
        }
        totals.push(total);
        Ok(Self { positions, totals })
    }
}

/// The sums of the first 0, 1, 2, ... terms, in place of the terms.
pub fn running_sums<N: Integer>(mut terms: Vec<N>) -> Result<Vec<N>> {
    let mut sum = N::default();
    for term in &mut terms {
        N::check_memory()?;
        let next = sum.plus(term);
        *term = std::mem::replace(&mut sum, next);
    }
    memory::push(&mut terms, sum)?;
    Ok(terms)
}

/// The position that lies `offset` after `origin`.
#[inline]
pub fn position<N: Integer>(origin: i64, offset: &N) -> i64 {
    offset.plus(&N::from(origin)).into_big().try_into().expect("an outline lies within its track")
}
