//! Rows that follow one another with nothing to come in between, searched as they arrive.
//!
//! ```text
//! | head |          searched and dropped          | tail |  <- new rows
//! ```
//!
//! The findings hold all that matters of the dropped rows. The head and the tail are as long as
//! the search needs them to be, so that neighbours can still be joined at either end.

use std::sync::Arc;

use crate::memory::Result;
use crate::search::Search;
use crate::track::{Rows, Shape, Span, Track};

#[derive(Default)]
pub struct Stretch {
    pub front: Option<Front>,
    pub tail: Rows<'static>,
    /// The tail's length after the last search.
    kept: usize,
    /// Nothing comes before the track's first stretch, so its head is empty.
    is_first: bool,
}

#[derive(Clone)]
pub struct Front {
    pub head: Arc<Rows<'static>>,
    pub searched: Span,
}

/// The tail may be searched twice, so it must not be more than this share of a batch.
const TAILS_PER_BATCH: usize = 4;

impl Stretch {
    pub fn first() -> Self {
        Self { is_first: true, ..Self::default() }
    }

    /// Where the next row would start.
    pub fn end(&self, shape: Shape) -> Option<i64> {
        match self.tail.len.checked_sub(1) {
            Some(last) => Some(self.tail.end(last, shape)),
            None => self.front.as_ref().map(|front| front.searched.end),
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.tail.bytes() + self.front.as_ref().map_or(0, |front| front.head.bytes())
    }

    pub fn push<S: Search>(
        &mut self,
        rows: &Rows<'_>,
        found: &mut S::Findings,
        search: &S,
    ) -> Result<()> {
        self.tail.append(rows)?;
        self.shrink_from(search.rows_at_a_time(), found, search)
    }

    /// Shrinks the stretch if it holds `rows` rows and enough of them are new.
    pub fn shrink_from<S: Search>(
        &mut self,
        rows: usize,
        found: &mut S::Findings,
        search: &S,
    ) -> Result<()> {
        if self.tail.len < rows.max(TAILS_PER_BATCH * self.kept) {
            return Ok(());
        }
        self.shrink(found, search)
    }

    /// Searches and drops all that lies between the head and the tail.
    pub fn shrink<S: Search>(&mut self, found: &mut S::Findings, search: &S) -> Result<()> {
        let keep_from = search.tail_start(&self.tail);
        if self.head_len(search) < keep_from {
            self.retire(keep_from, self.tail.start(keep_from), found, search)?;
        }
        self.kept = self.tail.len;
        Ok(())
    }

    /// Goes on past rows that another stretch has dropped. That one's head was pushed last.
    pub fn skip<S: Search>(
        &mut self,
        searched: Span,
        found: &mut S::Findings,
        search: &S,
    ) -> Result<()> {
        self.kept = 0;
        self.retire(self.tail.len, searched.end, found, search)
    }

    /// Searches what is left of a track's first and only stretch.
    pub fn finish<S: Search>(&self, mut found: S::Findings, search: &S) -> Result<S::Findings> {
        search.show(&self.tail, 0..self.tail.len, &mut found)?;
        Ok(found)
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { front: self.front.clone(), tail: self.tail.copy()?, ..*self })
    }

    /// Starts over, in the same buffers.
    pub fn clear(&mut self) {
        self.tail.clear();
        (self.front, self.kept) = (None, 0);
    }

    /// How many rows at the front of `tail` have yet to become the head.
    fn head_len(&self, search: &impl Search) -> usize {
        if self.is_first || self.front.is_some() { 0 } else { search.head_len(&self.tail) }
    }

    fn retire<S: Search>(
        &mut self,
        rows: usize,
        end: i64,
        found: &mut S::Findings,
        search: &S,
    ) -> Result<()> {
        let head_len = self.head_len(search);
        search.show(&self.tail, head_len..rows, found)?;
        if let Some(front) = &mut self.front {
            front.searched.end = end;
        } else {
            let head = self.tail.excerpt(0..head_len)?;
            let start = match head_len.checked_sub(1) {
                Some(last) => head.end(last, search.layout().shape),
                None => self.tail.start(0),
            };
            self.front = Some(Front { head: Arc::new(head), searched: Span { start, end } });
        }
        self.tail.drop_front(rows);
        Ok(())
    }
}
