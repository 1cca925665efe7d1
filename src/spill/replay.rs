//! Merges sorted chunks, with one page of each in memory from its first row to its last.
//!
//! A page is passed on as it is while no other has a row in its range. Where pages interleave, a
//! few rows from each are sorted together, which keeps the sort within the cache. If too many
//! interleave for the budget, they are first merged into fewer and longer chunks.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::chunk::{Chunk, add_pages};
use super::settings::ROW_BYTES;
use super::store::Store;
use crate::error::Result;
use crate::memory::{self, OutOfMemory};
use crate::track::Rows;

/// However small the budget is, so many pages are merged at a time.
const LEAST_PAGES: usize = 8;

pub struct Replay {
    store: Arc<Store>,
    cursors: Vec<Cursor>,
    /// The next position of each cursor that has one.
    queue: BinaryHeap<Reverse<(i64, usize)>>,
}

#[derive(Default)]
struct Cursor {
    chunk: Chunk,
    next_page: usize,
    /// The current page, and how much of it has been passed on.
    rows: Rows<'static>,
    passed: usize,
}

impl Replay {
    pub(super) fn new(mut chunks: Vec<Chunk>, store: &Arc<Store>) -> Result<Self> {
        let budget = store.settings.buffer_bytes / store.settings.threads / ROW_BYTES;
        let most_rows = budget.max(LEAST_PAGES * store.tuning.tile_rows());
        while chunks.len() > LEAST_PAGES && most_rows_at_once(&chunks)? > most_rows {
            chunks = merge_neighbours(chunks, most_rows, store)?;
        }
        Self::of_all(chunks, store)
    }

    /// Adds rows that are in no chunk.
    pub fn include(&mut self, rows: &Rows<'_>) -> Result<()> {
        if rows.len == 0 {
            return Ok(());
        }
        self.add(Cursor { rows: rows.sorted()?, ..Cursor::default() })
    }

    pub fn next_rows(&mut self) -> Result<Option<Rows<'static>>> {
        self.next_through(i64::MAX)
    }

    /// The next few of the rows that start at or before `last`.
    pub fn next_through(&mut self, last: i64) -> Result<Option<Rows<'static>>> {
        let (mut due, mut through) = (Vec::new(), last);
        while self.next_position().is_some_and(|next| next <= through)
            && let Some(Reverse((_, index))) = self.queue.pop()
        {
            let cursor = &mut self.cursors[index];
            cursor.load(&self.store)?;
            let share_ends = (cursor.passed + self.store.tuning.few_rows).min(cursor.rows.len - 1);
            through = through.min(cursor.rows.start(share_ends));
            memory::push(&mut due, index)?;
        }
        if due.len() == 1 {
            through = self.next_position().map_or(last, |next| last.min(next - 1));
        }
        let mut rows = Rows::default();
        for &index in &due {
            self.cursors[index].pass_on(through, &mut rows)?;
            self.enqueue(index);
        }
        Ok(match due.len() {
            0 => None,
            1 => Some(rows),
            _ => Some(rows.into_sorted()?),
        })
    }

    fn of_all(chunks: Vec<Chunk>, store: &Arc<Store>) -> Result<Self> {
        let cursors = memory::with_capacity(chunks.len() + 1)?;
        let mut replay = Self { store: Arc::clone(store), cursors, queue: BinaryHeap::new() };
        for chunk in chunks {
            replay.add(Cursor { chunk, next_page: 0, rows: Rows::default(), passed: 0 })?;
        }
        Ok(replay)
    }

    fn add(&mut self, cursor: Cursor) -> Result<()> {
        self.queue.try_reserve(1).map_err(OutOfMemory::from)?;
        memory::push(&mut self.cursors, cursor)?;
        self.enqueue(self.cursors.len() - 1);
        Ok(())
    }

    fn enqueue(&mut self, index: usize) {
        self.queue.extend(self.cursors[index].position().map(|next| Reverse((next, index))));
    }

    fn next_position(&self) -> Option<i64> {
        self.queue.peek().map(|&Reverse((position, _))| position)
    }
}

impl Cursor {
    fn position(&self) -> Option<i64> {
        match self.rows.len {
            0 => self.chunk.get(self.next_page).map(|page| page.first),
            _ => Some(self.rows.start(self.passed)),
        }
    }

    fn load(&mut self, store: &Store) -> Result<()> {
        if self.rows.len == 0 {
            self.rows = self.chunk[self.next_page].rows(store)?;
            self.next_page += 1;
        }
        Ok(())
    }

    /// Moves the page's rows that start at or before `through` to `out`.
    fn pass_on(&mut self, through: i64, out: &mut Rows<'static>) -> Result<()> {
        let taken = self.passed..self.rows.count_through(through);
        if out.len == 0 && taken.len() == self.rows.len {
            *out = std::mem::take(&mut self.rows);
            return Ok(());
        }
        self.passed = taken.end;
        out.append(&self.rows.slice(taken))?;
        if self.passed == self.rows.len {
            (self.rows, self.passed) = Default::default();
        }
        Ok(())
    }
}

/// The most rows that a merge of all `chunks` holds at any position.
fn most_rows_at_once(chunks: &[Chunk]) -> Result<usize> {
    let mut changes = memory::with_capacity(2 * chunks.len())?;
    for chunk in chunks {
        let rows = longest_page(chunk) as isize;
        changes.push((chunk[0].first, Reverse(rows)));
        changes.push((chunk[chunk.len() - 1].last, Reverse(-rows)));
    }
    changes.sort_unstable();
    let held = changes.iter().scan(0, |held, (_, Reverse(change))| {
        *held += change;
        Some(held.unsigned_abs())
    });
    Ok(held.max().unwrap_or(0))
}

fn longest_page(chunk: &Chunk) -> usize {
    chunk.iter().map(|page| page.len).max().unwrap_or(0)
}

/// Makes one chunk of every few whose longest pages have up to `most_rows` between them.
fn merge_neighbours(
    mut chunks: Vec<Chunk>,
    most_rows: usize,
    store: &Arc<Store>,
) -> Result<Vec<Chunk>> {
    chunks.sort_unstable_by_key(|chunk| chunk[0].first);
    let (mut merged, mut chunks) = (Vec::new(), chunks.into_iter().peekable());
    while chunks.peek().is_some() {
        let (mut few, mut held) = (Vec::new(), 0);
        while let Some(chunk) = chunks.next_if(|chunk| held + longest_page(chunk) <= most_rows) {
            held += longest_page(&chunk);
            memory::push(&mut few, chunk)?;
        }
        memory::push(&mut merged, merge_all(few, store)?)?;
    }
    Ok(merged)
}

pub fn merge_all(chunks: Vec<Chunk>, store: &Arc<Store>) -> Result<Chunk> {
    let mut replay = Replay::of_all(chunks, store)?;
    let (mut pages, mut waiting) = (Vec::new(), Rows::default());
    while let Some(rows) = replay.next_rows()? {
        waiting.append(&rows)?;
        let in_full_pages = waiting.len - waiting.len % store.tuning.tile_rows();
        add_pages(&mut pages, &waiting.slice(0..in_full_pages), store)?;
        waiting.drop_front(in_full_pages);
    }
    add_pages(&mut pages, &waiting, store)?;
    Ok(Arc::new(pages))
}
