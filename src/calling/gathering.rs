//! The rows of one chromosome as they arrive, in any order. Those of 0 are dropped, so a track gives
//! the same peaks with them and without.

use std::sync::Arc;

use super::fault::Fault;
use crate::error::Result;
use crate::memory;
use crate::spill::{Evict, Stash, Store};
use crate::track::{Rows, Series, Shape, Span, Values};

#[derive(Default)]
pub struct Gathering {
    pub(super) stash: Stash,
    /// The greatest value.
    pub(super) greatest: f64,
    /// From the first row to the last.
    pub(super) reach: Option<Span>,
}

impl Gathering {
    /// The values of `rows` are doubles.
    pub fn push(&mut self, rows: &Rows<'_>, store: &Arc<Store>) -> Result<()> {
        let (values, mut kept, mut len) = (values_of(rows), memory::filled(0, rows.len)?, 0);
        for row in 0..rows.len {
            let value = values.get(row);
            if value < 0.0 {
                return Err(Fault::Negative(value).into());
            }
            kept[len] = row;
            len += usize::from(value > 0.0);
        }
        if len == rows.len {
            return self.push_positive(rows, store);
        }
        let kept = kept[..len].iter().copied();
        let starts = memory::collect(kept.clone().map(|row| rows.start(row)))?.into();
        let (values, widths) =
            (rows.values.gather(kept.clone().map(Some))?, rows.widths.gather(kept.map(Some))?);
        self.push_positive(&Rows { len, starts, values, widths }, store)
    }

    fn push_positive(&mut self, rows: &Rows<'_>, store: &Arc<Store>) -> Result<()> {
        if rows.len == 0 {
            return Ok(());
        }
        self.greatest = values_of(rows).stored().iter().copied().fold(self.greatest, f64::max);
        let spans = (0..rows.len)
            .map(|row| Span { start: rows.start(row), end: rows.end(row, Shape::Runs) });
        self.reach = spans.chain(self.reach).reduce(Span::hull);
        self.stash.push(rows, store)
    }

    pub fn merge(&mut self, other: &Self, store: &Arc<Store>) -> Result<()> {
        self.greatest = self.greatest.max(other.greatest);
        self.reach = self.reach.into_iter().chain(other.reach).reduce(Span::hull);
        self.stash.merge(&other.stash, store)
    }
}

impl Evict for Gathering {
    fn open_bytes(&self) -> usize {
        self.stash.open_bytes()
    }

    fn evict(&mut self, store: &Arc<Store>) -> Result<()> {
        self.stash.evict(store)
    }
}

pub(super) fn values_of<'a>(rows: &'a Rows<'_>) -> &'a Series<'a, f64> {
    match &rows.values {
        Values::Others(numbers) => &numbers.rough,
        Values::Integers(_) => unreachable!("coverage is cast to DOUBLE"),
    }
}
