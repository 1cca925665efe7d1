//! The state of the `ORDER BY` forms: one stretch, whose rows are numbered as they arrive.

use std::ops::Range;

use super::Board;
use super::stretch::Stretch;
use crate::error::{Error, Result};
use crate::input::{Batch, MAX_POSITION};
use crate::memory;
use crate::search::{Query, Rows, Series, Shape};

#[derive(Default)]
pub struct Ordered {
    board: Board,
    stretch: Stretch,
    /// Skipped rows included.
    rows_seen: i64,
}

impl Ordered {
    pub fn push(&mut self, batch: &Batch<'_>, rows: Range<usize>, query: &Query) -> Result<()> {
        for live in batch.live(rows.clone()) {
            let row_number = self.rows_seen + (live.start - rows.start) as i64 + 1;
            let mut rows = batch.rows.slice(live);
            rows.starts = match query.shape {
                Shape::Runs => lay_end_to_end(&rows, self.stretch.end(query).unwrap_or(0))?,
                _ => Series::Regular(row_number),
            };
            self.stretch.push(&rows, &mut self.board, query)?;
        }
        self.rows_seen += rows.len() as i64;
        Ok(())
    }

    /// With `ORDER BY` in the call one state gets all rows, so only an empty state may be added to.
    pub fn merge(&mut self, other: &Self, query: &Query) -> Result<()> {
        if self.rows_seen > 0 {
            return Err(Error::Unordered);
        }
        self.rows_seen = other.rows_seen;
        self.board.merge(&other.board, query)?;
        Ok(self.stretch.tail.append(&other.stretch.tail)?)
    }

    pub fn finish(&self, query: &Query) -> Result<Board> {
        let mut board = Board::default();
        board.merge(&self.board, query)?;
        board.sift(&self.stretch.tail, query)?;
        Ok(board)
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
