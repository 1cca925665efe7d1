//! The rows of one sample's chromosome, which wait in the query's store to be replayed in order.

use std::sync::Arc;

use crate::error::Result;
use crate::spill::{Evict, Replay, Stash, Store};
use crate::track::{Rows, Shape, Span, Values};

#[derive(Default)]
pub struct Gathered {
    /// The values are doubles.
    pub stash: Stash,
    /// The greatest end, also of the rows that have no value and are not kept. At least 0.
    pub end: i64,
}

impl Gathered {
    pub fn merge(&mut self, other: &Self, store: &Arc<Store>) -> Result<()> {
        self.end = self.end.max(other.end);
        self.stash.merge(&other.stash, store)
    }

    pub fn in_order(&self, store: &Arc<Store>) -> Result<InOrder> {
        Ok(InOrder { replay: self.stash.replay(store)?, rows: Rows::default(), next: 0 })
    }
}

impl Evict for Gathered {
    fn open_bytes(&self) -> usize {
        self.stash.open_bytes()
    }

    fn evict(&mut self, store: &Arc<Store>) -> Result<()> {
        self.stash.evict(store)
    }
}

/// The span and the value of each row that holds a base, by their starts.
pub struct InOrder {
    replay: Replay,
    rows: Rows<'static>,
    next: usize,
}

impl Iterator for InOrder {
    type Item = Result<(Span, f64)>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            while self.next < self.rows.len {
                let (rows, row) = (&self.rows, self.next);
                self.next += 1;
                let span = Span { start: rows.start(row), end: rows.end(row, Shape::Runs) };
                let Values::Others(values) = &rows.values else { unreachable!("doubles") };
                if !span.is_empty() {
                    return Some(Ok((span, values.rough.get(row))));
                }
            }
            match self.replay.next_rows().transpose()? {
                Ok(rows) => (self.rows, self.next) = (rows, 0),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
