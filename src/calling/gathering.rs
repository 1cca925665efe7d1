//! The rows of one chromosome as they arrive, in any order.

use std::sync::Arc;

use super::fault::Fault;
use crate::error::Result;
use crate::spill::{Evict, Stash, Store};
use crate::track::{Rows, Series, Shape, Span, Values};

#[derive(Default)]
pub struct Gathering {
    pub(super) stash: Stash,
    /// The greatest value.
    pub(super) greatest: f64,
    /// From the first row above 0 to the last.
    pub(super) reach: Option<Span>,
}

impl Gathering {
    /// The values of `rows` are doubles.
    pub fn push(&mut self, rows: &Rows<'_>, store: &Arc<Store>) -> Result<()> {
        let (values, mut reach) = (values_of(rows), Span { start: i64::MAX, end: i64::MIN });
        for row in 0..rows.len {
            let value = values.get(row);
            if value < 0.0 {
                return Err(Fault::Negative(value).into());
            }
            if value > self.greatest {
                self.greatest = value;
            }
            if value > 0.0 {
                reach.start = reach.start.min(rows.start(row));
                reach.end = reach.end.max(rows.end(row, Shape::Runs));
            }
        }
        self.reach_to((reach.start < reach.end).then_some(reach));
        self.stash.push(rows, store)
    }

    pub fn merge(&mut self, other: &Self, store: &Arc<Store>) -> Result<()> {
        self.greatest = self.greatest.max(other.greatest);
        self.reach_to(other.reach);
        self.stash.merge(&other.stash, store)
    }

    fn reach_to(&mut self, other: Option<Span>) {
        let hull = |a: Span, b: Span| Span { start: a.start.min(b.start), end: a.end.max(b.end) };
        self.reach = self.reach.into_iter().chain(other).reduce(hull);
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
