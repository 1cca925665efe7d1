//! Rows that follow one another with nothing to come in between, searched as they arrive.
//!
//! ```text
//! | head |          searched and dropped          | tail |  <- new rows
//! ```
//!
//! The leaderboard has seen every pick that touches a dropped row. The head and the tail are as
//! long as a pick can reach, so that neighbours can still be joined at either end.

use std::sync::Arc;

use super::Board;
use crate::memory::Result;
use crate::search::{Query, Rows, Span, Track};

#[derive(Default)]
pub struct Stretch {
    pub front: Option<Front>,
    pub tail: Rows<'static>,
    /// The tail's length after the last search.
    kept: usize,
}

#[derive(Clone)]
pub struct Front {
    pub head: Arc<Rows<'static>>,
    pub searched: Span,
}

/// The tail is searched twice, so it must not be more than this share of a batch.
const TAILS_PER_BATCH: usize = 4;

impl Stretch {
    /// Where the next row would start.
    pub fn end(&self, query: &Query) -> Option<i64> {
        match self.tail.len.checked_sub(1) {
            Some(last) => Some(self.tail.end(last, query.shape)),
            None => self.front.as_ref().map(|front| front.searched.end),
        }
    }

    pub fn push(&mut self, rows: &Rows<'_>, board: &mut Board, query: &Query) -> Result<()> {
        self.tail.append(rows)?;
        self.shrink_from(query.tuning.batch_rows, board, query)
    }

    /// Shrinks the stretch if it holds `rows` rows and enough of them are new.
    pub fn shrink_from(&mut self, rows: usize, board: &mut Board, query: &Query) -> Result<()> {
        if self.tail.len < rows.max(TAILS_PER_BATCH * self.kept) {
            return Ok(());
        }
        self.shrink(board, query)
    }

    /// Searches and drops all that lies between the head and the tail.
    pub fn shrink(&mut self, board: &mut Board, query: &Query) -> Result<()> {
        let keep_from = self.tail.reach_before(self.tail.len, query);
        let head_len = if self.front.is_some() { 0 } else { self.tail.reach_after(0, query) };
        if head_len < keep_from {
            self.retire(keep_from, self.tail.start(keep_from), board, query)?;
        }
        self.kept = self.tail.len;
        Ok(())
    }

    /// Goes on past rows that another stretch has dropped. That one's head was pushed last.
    pub fn skip(&mut self, searched: Span, board: &mut Board, query: &Query) -> Result<()> {
        self.kept = 0;
        self.retire(self.tail.len, searched.end, board, query)
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { front: self.front.clone(), tail: self.tail.copy()?, kept: self.kept })
    }

    /// Starts over, in the same buffers.
    pub fn clear(&mut self) {
        self.tail.clear();
        (self.front, self.kept) = (None, 0);
    }

    fn retire(&mut self, rows: usize, end: i64, board: &mut Board, query: &Query) -> Result<()> {
        board.sift(&self.tail, query)?;
        if let Some(front) = &mut self.front {
            front.searched.end = end;
        } else {
            let head = self.tail.excerpt(0..self.tail.reach_after(0, query))?;
            let searched = Span { start: head.end(head.len - 1, query.shape), end };
            self.front = Some(Front { head: Arc::new(head), searched });
        }
        self.tail.drop_front(rows);
        Ok(())
    }
}
