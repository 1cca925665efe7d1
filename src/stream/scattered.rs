//! The state of the forms that take positions, whose rows come in any order.
//!
//! Rows with no gaps between them are searched at once: a later row among them would be a repeat
//! or an overlap, which is an error anyway. Rows with gaps may yet be filled in, and events may
//! share a position, so those are kept in sorted chunks until the end.

use std::sync::Arc;

use super::Board;
use super::assembly::assemble;
use super::stretch::{Front, Stretch};
use crate::error;
use crate::memory::{self, Result};
use crate::search::{Query, Rows, Shape, Span};

#[derive(Default)]
pub struct Scattered {
    /// Rows that came a few at a time. A small group never needs more than this.
    pending: Rows<'static>,
    bulk: Option<Box<Bulk>>,
}

#[derive(Default)]
struct Bulk {
    board: Board,
    /// The gapless rows that the next batch is likely to continue.
    stretch: Stretch,
    /// Rows with gaps, until there are enough for a chunk.
    loose: Rows<'static>,
    /// Sorted and never changed again, so that merged states can share them.
    chunks: Vec<Arc<Rows<'static>>>,
    /// What earlier stretches dropped. Their heads and tails are among the chunks.
    searched: Vec<Span>,
}

impl Scattered {
    #[inline]
    pub fn push(&mut self, rows: &Rows<'_>, query: &Query) -> Result<()> {
        if rows.len >= query.tuning.few_rows {
            return self.flush(query)?.push(rows, query);
        }
        self.pending.append(rows)?;
        if self.pending.len >= query.tuning.few_rows {
            self.flush(query)?;
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self, query: &Query) -> Result<()> {
        if let Some(bulk) = &other.bulk {
            self.flush(query)?.merge(bulk, query)?;
        }
        self.push(&other.pending, query)?;
        // Thousands of window frames may merge this state next, and they can share chunks.
        self.bulk.as_mut().map_or(Ok(()), |bulk| bulk.seal_from(query.tuning.few_rows))
    }

    pub fn finish(&self, query: &Query) -> error::Result<Board> {
        let Some(bulk) = &self.bulk else {
            let mut board = Board::default();
            if self.pending.are_gapless(query.shape) {
                board.sift(&self.pending, query)?;
                return Ok(board);
            }
            return assemble(&[&self.pending.sorted()?], Vec::new(), board, query);
        };
        let (pending, loose) = (self.pending.sorted()?, bulk.loose.sorted()?);
        let mut chunks = memory::collect(bulk.chunks.iter().map(Arc::as_ref))?;
        let mut searched = memory::collect(bulk.searched.iter().copied())?;
        memory::extend(&mut chunks, [&pending, &loose, &bulk.stretch.tail].into_iter())?;
        if let Some(front) = &bulk.stretch.front {
            memory::push(&mut chunks, &front.head)?;
            memory::push(&mut searched, front.searched)?;
        }
        assemble(&chunks, searched, bulk.board.copy()?, query)
    }

    fn flush(&mut self, query: &Query) -> Result<&mut Bulk> {
        let bulk = self.bulk.get_or_insert_default();
        bulk.push(&self.pending, query)?;
        self.pending.clear();
        Ok(bulk)
    }
}

impl Bulk {
    fn push(&mut self, rows: &Rows<'_>, query: &Query) -> Result<()> {
        if query.shape != Shape::Events && rows.are_gapless(query.shape) {
            self.push_gapless(rows, query)
        } else {
            self.push_loose(rows, query)
        }
    }

    fn push_gapless(&mut self, rows: &Rows<'_>, query: &Query) -> Result<()> {
        if rows.len > 0 && self.stretch.end(query).is_some_and(|end| end != rows.start(0)) {
            self.close_stretch(query)?;
        }
        self.stretch.push(rows, &mut self.board, query)
    }

    fn close_stretch(&mut self, query: &Query) -> Result<()> {
        self.stretch.shrink(&mut self.board, query)?;
        if let Some(Front { head, searched }) = self.stretch.front.clone() {
            memory::push(&mut self.chunks, head)?;
            memory::push(&mut self.searched, searched)?;
        }
        memory::push(&mut self.chunks, Arc::new(self.stretch.tail.copy()?))?;
        self.stretch.clear();
        Ok(())
    }

    fn push_loose(&mut self, rows: &Rows<'_>, query: &Query) -> Result<()> {
        self.loose.append(rows)?;
        self.seal_from(query.tuning.batch_rows)
    }

    /// Makes a chunk of the loose rows if there are this many.
    fn seal_from(&mut self, rows: usize) -> Result<()> {
        if self.loose.len >= rows {
            memory::push(&mut self.chunks, Arc::new(self.loose.sorted()?))?;
            self.loose.clear();
        }
        Ok(())
    }

    fn merge(&mut self, other: &Self, query: &Query) -> Result<()> {
        self.board.merge(&other.board, query)?;
        memory::extend(&mut self.chunks, other.chunks.iter().cloned())?;
        memory::extend(&mut self.searched, other.searched.iter().copied())?;
        self.push_loose(&other.loose, query)?;
        if let Some(front) = &other.stretch.front {
            self.push_gapless(&front.head, query)?;
            self.stretch.skip(front.searched, &mut self.board, query)?;
        }
        self.push_gapless(&other.stretch.tail, query)?;
        // A window frame merges dozens of states for every row, so keep them short.
        self.stretch.shrink_from(query.tuning.few_rows, &mut self.board, query)
    }
}
