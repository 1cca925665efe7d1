//! Turns intervals that may overlap into a track: a sweep over their sorted starts and ends that
//! keeps the exact sum of the values in between.

use std::ops::Range;
use std::sync::Arc;

use arrow::buffer::NullBuffer;
use pulp::Arch;

use crate::error;
use crate::input::{Batch, Column, Form};
use crate::memory::{self, Result};
use crate::number::{Exact, Integer, with_integers};
use crate::track::{Grid, Rows, Series, Shape, Span, Tuning, running_sums};

/// A run of the track.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pile {
    pub span: Span,
    /// NaN stands for NULL, which keeps millions of these small.
    pub value: f64,
}

/// One batch of `start`, `end` and `value`.
pub struct Layers<'a> {
    batch: Batch<'a>,
    nulls: Option<&'a NullBuffer>,
}

impl<'a> Layers<'a> {
    pub fn new(columns: &'a [Column], arch: Arch) -> error::Result<Self> {
        Ok(Self {
            batch: Batch::new(Form::Layers, columns, arch)?,
            nulls: columns[2].array.nulls(),
        })
    }

    pub fn add_to(&self, state: &mut Option<Box<Intervals>>, rows: Range<usize>) -> Result<()> {
        let Self { batch, nulls } = self;
        let intervals =
            state.get_or_insert_with(|| Intervals::new(batch.value_notation.exact_unit()));
        batch.live(rows).try_for_each(|mut live| match nulls {
            None => intervals.push(&batch.rows.slice(live), false),
            Some(nulls) => live.try_for_each(|row| {
                intervals.push(&batch.rows.slice(row..row + 1), nulls.is_null(row))
            }),
        })
    }
}

/// One group's intervals, in any order.
pub struct Intervals {
    /// Shared between merged states, so that a merge copies no interval.
    parts: Vec<Arc<Part>>,
    value_unit: Exact,
}

#[derive(Default)]
struct Part {
    valued: Rows<'static>,
    /// Those whose value is NULL.
    masks: Rows<'static>,
}

impl Intervals {
    /// `value_unit` is how a value of 1 is stored.
    fn new(value_unit: Exact) -> Box<Self> {
        Box::new(Self { parts: Vec::new(), value_unit })
    }

    fn push(&mut self, rows: &Rows<'_>, are_masks: bool) -> Result<()> {
        match self.parts.last_mut().and_then(Arc::get_mut) {
            Some(part) if are_masks => part.masks.append(rows),
            Some(part) => part.valued.append(rows),
            None => {
                memory::push(&mut self.parts, Arc::default())?;
                self.push(rows, are_masks)
            }
        }
    }

    pub fn merge_into(&self, target: &mut Option<Box<Self>>) -> Result<()> {
        let target = target.get_or_insert_with(|| Self::new(self.value_unit.clone()));
        memory::extend(&mut target.parts, self.parts.iter().cloned())
    }

    pub fn pile_up(&self, tuning: Tuning) -> Result<Vec<Pile>> {
        let (valued, masks) = (self.edges(|part| &part.valued)?, self.edges(|part| &part.masks)?);
        let grid = valued[0].values.grid(tuning.arch);
        let bits = grid.bits + Grid::whole(valued[0].len as u64).bits;
        with_integers!(bits, 0, N => self.sweep::<N>(&valued, &masks, grid))
    }

    /// The starts and the ends of the `chosen` intervals, each sorted and with their values.
    fn edges(&self, chosen: impl Fn(&Part) -> &Rows<'static>) -> Result<[Rows<'static>; 2]> {
        let [mut starts, mut ends] = [Rows::default(), Rows::default()];
        for rows in self.parts.iter().map(|part| chosen(part)) {
            let edges = |starts| Rows { starts, widths: <_>::default(), ..rows.slice(0..rows.len) };
            let own_ends = memory::collect((0..rows.len).map(|row| rows.end(row, Shape::Runs)))?;
            starts.append(&edges(rows.starts.slice(0..rows.len)))?;
            ends.append(&edges(Series::from(own_ends)))?;
        }
        Ok([starts.into_sorted()?, ends.into_sorted()?])
    }

    fn sweep<N: Integer>(
        &self,
        [starts, ends]: &[Rows<'_>; 2],
        [mask_starts, mask_ends]: &[Rows<'_>; 2],
        grid: Grid,
    ) -> Result<Vec<Pile>> {
        let totals = |rows: &Rows<'_>| running_sums::<N>(rows.values.steps(grid, rows.len)?);
        let (added, removed) = (totals(starts)?, totals(ends)?);
        let edges = [starts, ends, mask_starts, mask_ends];
        let mut passed = [0; 4];
        let next_edge = |passed: [usize; 4]| {
            let ahead = edges.iter().zip(passed).filter(|(rows, passed)| *passed < rows.len);
            ahead.map(|(rows, passed)| rows.start(passed)).min()
        };
        let mut piles: Vec<Pile> = Vec::new();
        let Some(mut start) = next_edge(passed) else { return Ok(piles) };
        loop {
            for (rows, passed) in edges.iter().zip(&mut passed) {
                while *passed < rows.len && rows.start(*passed) == start {
                    *passed += 1;
                }
            }
            let Some(end) = next_edge(passed) else { return Ok(piles) };
            let [opened, closed, masks_opened, masks_closed] = passed;
            if opened > closed || masks_opened > masks_closed {
                let sum =
                    Exact::new(added[opened].minus(&removed[closed]).into_big(), grid.exponent);
                let value =
                    if masks_opened > masks_closed { f64::NAN } else { sum.over(&self.value_unit) };
                match piles.last_mut() {
                    Some(last) if last.span.end == start && is_same(last.value, value) => {
                        last.span.end = end;
                    }
                    _ => memory::push(&mut piles, Pile { span: Span { start, end }, value })?,
                }
            }
            start = end;
        }
    }
}

fn is_same(this: f64, that: f64) -> bool {
    this == that || this.is_nan() && that.is_nan()
}
