//! The state of the forms that take positions, whose rows come in any order.
//!
//! Rows with no gaps between them are searched at once: a later row among them would be a repeat
//! or an overlap, which is an error anyway. Rows with gaps may yet be filled in, and events may
//! share a position, so those are kept in sorted chunks until the end.

use std::sync::Arc;

use super::assembly::assemble;
use super::stretch::{Front, Stretch};
use crate::error;
use crate::memory::{self, Result};
use crate::search::Search;
use crate::track::{Rows, Shape, Span};

pub struct Scattered<S: Search> {
    /// Rows that came a few at a time. A small group never needs more than this.
    pending: Rows<'static>,
    bulk: Option<Box<Bulk<S>>>,
}

struct Bulk<S: Search> {
    found: S::Findings,
    /// The gapless rows that the next batch is likely to continue.
    stretch: Stretch,
    /// Rows with gaps, until there are enough for a chunk.
    loose: Rows<'static>,
    /// Sorted and never changed again, so that merged states can share them.
    chunks: Vec<Arc<Rows<'static>>>,
    /// What earlier stretches dropped. Their heads and tails are among the chunks.
    searched: Vec<Span>,
}

impl<S: Search> Default for Scattered<S> {
    fn default() -> Self {
        Self { pending: Rows::default(), bulk: None }
    }
}

impl<S: Search> Scattered<S> {
    #[inline]
    pub fn push(&mut self, rows: &Rows<'_>, search: &S) -> Result<()> {
        if rows.len >= search.layout().tuning.few_rows {
            return self.flush(search)?.push(rows, search);
        }
        self.pending.append(rows)?;
        if self.pending.len >= search.layout().tuning.few_rows {
            self.flush(search)?;
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self, search: &S) -> Result<()> {
        if let Some(bulk) = &other.bulk {
            self.flush(search)?.merge(bulk, search)?;
        }
        self.push(&other.pending, search)?;
        // Thousands of window frames may merge this state next, and they can share chunks.
        self.bulk.as_mut().map_or(Ok(()), |bulk| bulk.seal_from(search.layout().tuning.few_rows))
    }

    pub fn copy(&self, search: &S) -> Result<Self> {
        let mut copy = Self::default();
        copy.merge(self, search)?;
        Ok(copy)
    }

    pub fn finish(&self, search: &S) -> error::Result<S::Findings> {
        let Some(bulk) = &self.bulk else {
            let mut found = S::Findings::default();
            if self.pending.are_gapless(search.layout()) {
                search.show(&self.pending, 0..self.pending.len, &mut found)?;
                return Ok(found);
            }
            return assemble(&[&self.pending.sorted()?], Vec::new(), found, search);
        };
        let (pending, loose) = (self.pending.sorted()?, bulk.loose.sorted()?);
        let mut chunks = memory::collect(bulk.chunks.iter().map(Arc::as_ref))?;
        let mut searched = memory::collect(bulk.searched.iter().copied())?;
        memory::extend(&mut chunks, [&pending, &loose, &bulk.stretch.tail].into_iter())?;
        if let Some(front) = &bulk.stretch.front {
            memory::push(&mut chunks, &front.head)?;
            memory::push(&mut searched, front.searched)?;
        }
        assemble(&chunks, searched, search.copy(&bulk.found)?, search)
    }

    fn flush(&mut self, search: &S) -> Result<&mut Bulk<S>> {
        let bulk = self.bulk.get_or_insert_with(Bulk::new);
        bulk.push(&self.pending, search)?;
        self.pending.clear();
        Ok(bulk)
    }
}

impl<S: Search> Bulk<S> {
    fn new() -> Box<Self> {
        let (found, stretch, loose, chunks, searched) = Default::default();
        Box::new(Self { found, stretch, loose, chunks, searched })
    }

    fn push(&mut self, rows: &Rows<'_>, search: &S) -> Result<()> {
        if search.layout().shape != Shape::Events && rows.are_gapless(search.layout()) {
            self.push_gapless(rows, search)
        } else {
            self.push_loose(rows, search)
        }
    }

    fn push_gapless(&mut self, rows: &Rows<'_>, search: &S) -> Result<()> {
        if rows.len > 0
            && self.stretch.end(search.layout().shape).is_some_and(|end| end != rows.start(0))
        {
            self.close_stretch(search)?;
        }
        self.stretch.push(rows, &mut self.found, search)
    }

    fn close_stretch(&mut self, search: &S) -> Result<()> {
        self.stretch.shrink(&mut self.found, search)?;
        if let Some(Front { head, searched }) = self.stretch.front.clone() {
            memory::push(&mut self.chunks, head)?;
            memory::push(&mut self.searched, searched)?;
        }
        memory::push(&mut self.chunks, Arc::new(self.stretch.tail.copy()?))?;
        self.stretch.clear();
        Ok(())
    }

    fn push_loose(&mut self, rows: &Rows<'_>, search: &S) -> Result<()> {
        self.loose.append(rows)?;
        self.seal_from(search.layout().tuning.batch_rows)
    }

    /// Makes a chunk of the loose rows if there are this many.
    fn seal_from(&mut self, rows: usize) -> Result<()> {
        if self.loose.len >= rows {
            memory::push(&mut self.chunks, Arc::new(self.loose.sorted()?))?;
            self.loose.clear();
        }
        Ok(())
    }

    fn merge(&mut self, other: &Self, search: &S) -> Result<()> {
        search.merge(&mut self.found, &other.found)?;
        memory::extend(&mut self.chunks, other.chunks.iter().cloned())?;
        memory::extend(&mut self.searched, other.searched.iter().copied())?;
        self.push_loose(&other.loose, search)?;
        if let Some(front) = &other.stretch.front {
            self.push_gapless(&front.head, search)?;
            self.stretch.skip(front.searched, &mut self.found, search)?;
        }
        self.push_gapless(&other.stretch.tail, search)?;
        // A window frame merges dozens of states for every row, so keep them short.
        self.stretch.shrink_from(search.layout().tuning.few_rows, &mut self.found, search)
    }
}
