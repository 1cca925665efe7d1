//! Rows in any order, to be replayed in order of position.

use std::sync::Arc;

use super::chunk::{Chunk, add_pages};
use super::replay::{Replay, merge_all};
use super::resident::Evict;
use super::store::Store;
use crate::error::Result;
use crate::memory;
use crate::track::Rows;

/// So many evictions of less than a page are merged, which keeps the list of chunks short.
const MOST_SCRAPS: usize = 32;

#[derive(Default)]
pub struct Stash {
    /// The latest rows, as they came, until there are enough for a chunk.
    loose: Rows<'static>,
    chunks: Vec<Chunk>,
}

impl Stash {
    #[inline]
    pub fn push(&mut self, rows: &Rows<'_>, store: &Arc<Store>) -> Result<()> {
        if rows.len > store.tuning.tile_rows() / 4 && rows.are_in_order(store.tuning.arch) {
            return self.pack(rows, store);
        }
        let (most, mut first) = (store.tuning.batch_rows, 0);
        while self.loose.len + rows.len - first >= most {
            let end = first + most.saturating_sub(self.loose.len);
            self.loose.append(&rows.slice(first..end))?;
            self.seal(store)?;
            first = end;
        }
        let rest = if first == 0 { rows } else { &rows.slice(first..rows.len) };
        Ok(self.loose.append(rest)?)
    }

    pub fn merge(&mut self, other: &Self, store: &Arc<Store>) -> Result<()> {
        memory::extend(&mut self.chunks, other.chunks.iter().cloned())?;
        self.push(&other.loose, store)
    }

    pub fn loose_rows(&self) -> usize {
        self.loose.len
    }

    /// Makes a chunk of the loose rows.
    pub fn seal(&mut self, store: &Store) -> Result<()> {
        if self.loose.len > 0 {
            let mut loose = std::mem::take(&mut self.loose);
            self.pack(&loose.in_order()?, store)?;
            loose.clear();
            self.loose = loose;
        }
        Ok(())
    }

    /// Sorted rows go on with the last chunk if they can, and else begin a new one.
    fn pack(&mut self, rows: &Rows<'_>, store: &Store) -> Result<()> {
        if let Some(pages) = self.chunks.last_mut().and_then(Arc::get_mut) {
            if pages.last().is_some_and(|page| page.last <= rows.start(0)) {
                return add_pages(pages, rows, store);
            }
            pages.shrink_to_fit();
        }
        let mut pages = memory::with_capacity(rows.len.div_ceil(store.tuning.tile_rows()))?;
        add_pages(&mut pages, rows, store)?;
        Ok(memory::push(&mut self.chunks, Arc::new(pages))?)
    }

    pub fn replay(&self, store: &Arc<Store>) -> Result<Replay> {
        let mut replay = Replay::new(memory::collect(self.chunks.iter().cloned())?, store)?;
        replay.include(&self.loose)?;
        Ok(replay)
    }
}

impl Evict for Stash {
    #[inline]
    fn open_bytes(&self) -> usize {
        self.loose.bytes()
    }

    fn evict(&mut self, store: &Arc<Store>) -> Result<()> {
        self.seal(store)?;
        self.loose = Rows::default();
        let is_scrap = |chunk: &Chunk| chunk.len() == 1 && chunk[0].len < store.tuning.tile_rows();
        if let Some(first) = self.chunks.len().checked_sub(MOST_SCRAPS)
            && self.chunks[first..].iter().all(is_scrap)
        {
            let merged = merge_all(self.chunks.split_off(first), store)?;
            self.chunks.push(merged);
        }
        Ok(())
    }
}
