//! The state of the `ORDER BY` forms: one stretch, whose rows are numbered as they arrive.

use std::ops::Range;

use super::stretch::Stretch;
use crate::error::{Error, Result};
use crate::input::{Batch, MAX_POSITION};
use crate::memory;
use crate::search::Search;
use crate::track::{Rows, Series, Shape};

/// Where DuckDB keeps a state, counted in states.
pub type Slot = usize;

/// DuckDB's segment tree has leaves of 16 rows, and a frame adds up to two partial ones.
const MAX_LEAF_ROWS: i64 = 48;

pub struct Ordered<S: Search> {
    /// Of the state that took the first row.
    pub slot: Slot,
    found: S::Findings,
    stretch: Stretch,
    /// Skipped rows included.
    rows_seen: i64,
}

impl<S: Search> Ordered<S> {
    pub fn new(slot: Slot) -> Self {
        Self { slot, found: S::Findings::default(), stretch: Stretch::first(), rows_seen: 0 }
    }

    pub fn push(&mut self, batch: &Batch<'_>, rows: Range<usize>, search: &S) -> Result<()> {
        for live in batch.live(rows.clone()) {
            let starts = Series::Regular(self.rows_seen + (live.start - rows.start) as i64 + 1);
            self.push_rows(Rows { starts, ..batch.rows.slice(live) }, search)?;
        }
        self.rows_seen += rows.len() as i64;
        Ok(())
    }

    /// Whether these rows are few enough for a part of a window frame, and are all still here.
    pub fn is_leaf(&self) -> bool {
        self.rows_seen <= MAX_LEAF_ROWS && self.stretch.front.is_none()
    }

    /// Goes on with the rows of a leaf.
    pub fn append(&mut self, leaf: &Self, search: &S) -> Result<()> {
        let rows = &leaf.stretch.tail;
        let renumbered = (0..rows.len).map(|row| self.rows_seen + rows.start(row));
        let starts = memory::collect(renumbered)?.into();
        self.push_rows(Rows { starts, ..rows.slice(0..rows.len) }, search)?;
        self.rows_seen += leaf.rows_seen;
        Ok(())
    }

    pub fn copy(&self, search: &S) -> Result<Self> {
        Ok(Self { found: search.copy(&self.found)?, stretch: self.stretch.copy()?, ..*self })
    }

    pub fn finish(&self, search: &S) -> Result<S::Findings> {
        Ok(self.stretch.finish(search.copy(&self.found)?, search)?)
    }

    /// The rows come with their numbers as their starts. Runs get their own.
    pub fn push_rows(&mut self, mut rows: Rows<'_>, search: &S) -> Result<()> {
        if search.layout().shape == Shape::Runs {
            rows.starts = lay_end_to_end(&rows, self.stretch.end(Shape::Runs).unwrap_or(0))?;
        }
        Ok(self.stretch.push(&rows, &mut self.found, search)?)
    }
}

/// The starts of runs that follow one another from `position` on.
fn lay_end_to_end(runs: &Rows<'_>, mut position: i64) -> Result<Series<'static, i64>> {
    let mut starts = memory::with_capacity(runs.len)?;
    for run in 0..runs.len {
        starts.push(position);
        let end = position.checked_add_unsigned(runs.length(run));
        position = end.filter(|&end| end <= MAX_POSITION).ok_or(Error::TooLong)?;
    }
    Ok(starts.into())
}
