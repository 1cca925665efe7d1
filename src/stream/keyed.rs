//! The state of runs that come in any order, each with a `pos` that says only which follows which.

use std::ops::Range;
use std::sync::Arc;

use super::assembly::require_distinct;
use super::ordered::Ordered;
use crate::error::Result;
use crate::input::Batch;
use crate::search::Search;
use crate::spill::{Resident, Stash, Store};

pub struct Keyed(Resident<Stash>);

impl Keyed {
    pub fn new(store: &Arc<Store>) -> Result<Self> {
        Resident::new(Stash::default(), store).map(Self)
    }

    pub fn push(&mut self, batch: &Batch<'_>, rows: Range<usize>) -> Result<()> {
        self.0.write(|stash, store| {
            batch.live(rows).try_for_each(|live| stash.push(&batch.rows.slice(live), store))
        })
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.0.read(|theirs, _| self.0.write(|ours, store| ours.merge(theirs, store)))
    }

    pub fn copy(&self, store: &Arc<Store>) -> Result<Self> {
        let mut copy = Self::new(store)?;
        copy.merge(self)?;
        Ok(copy)
    }

    pub fn finish<S: Search>(&self, search: &S) -> Result<S::Findings> {
        let (mut replay, mut ordered) = (self.0.read(Stash::replay)?, Ordered::new(0));
        let mut next_key = i64::MIN;
        while let Some(runs) = replay.next_rows()? {
            require_distinct(&runs, next_key)?;
            next_key = runs.start(runs.len - 1) + 1;
            ordered.push_rows(runs, search)?;
        }
        ordered.finish(search)
    }
}
