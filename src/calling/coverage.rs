//! One chromosome of one input, kept in the query's store and replayed for each step.

use std::sync::Arc;

use super::fault::Fault;
use super::gathering::{Gathering, values_of};
use super::runs::{EVERYWHERE, Run};
use crate::error::Result;
use crate::spill::Store;
use crate::track::Span;
use crate::{chromosome, memory};

/// Values beyond this, or below its inverse, could leave the range of a double on the way.
const GREATEST_SCALE: f64 = 1e100;

/// A sum of rounded values is exact until it is this many times the greatest: a window of a
/// thousand controls. That leaves 32 bits to the values.
const HEADROOM: f64 = (1 << 20) as f64;

pub struct Coverage {
    pub name: String,
    rows: Gathering,
    store: Arc<Store>,
    /// Adding this and taking it away again rounds a value.
    rounder: f64,
}

impl Coverage {
    pub fn new(name: String, rows: Gathering, store: Arc<Store>) -> Result<Self> {
        let greatest = rows.greatest;
        if greatest > 0.0 && !(GREATEST_SCALE.recip()..GREATEST_SCALE).contains(&greatest) {
            return Err(Fault::OutOfScale(greatest).into());
        }
        Ok(Self { name, rows, store, rounder: 0.0 })
    }

    /// Rows that start together are replayed in any order, so their sums must not round.
    pub fn with_overlaps(self) -> Self {
        Self { rounder: self.rows.greatest * HEADROOM, ..self }
    }

    pub fn key(&self) -> &str {
        chromosome::key(&self.name)
    }

    /// From its first row above 0 to its last.
    pub fn reach(&self) -> Option<Span> {
        self.rows.reach
    }

    pub fn may_overlap(&self) -> bool {
        self.rounder > 0.0
    }

    /// Visits what lies in `spans` of each run above 0, with the index of its span. The spans are
    /// in order and apart.
    #[inline]
    pub fn for_each_within(
        &self,
        spans: &[Span],
        mut visit: impl FnMut(usize, Run) -> Result<()>,
    ) -> Result<()> {
        let (mut replay, mut first) = (self.rows.stash.replay(&self.store)?, 0);
        while first < spans.len()
            && let Some(rows) = replay.next_rows()?
        {
            let (starts, mut ends) = (rows.starts.spelled_out(rows.len)?, Vec::new());
            let values = values_of(&rows).spelled_out(rows.len)?;
            rows.add_ends_to(&mut ends, self.store.tuning.arch)?;
            for ((&start, end), value) in starts.iter().zip(ends).zip(values.iter()) {
                let value = value + self.rounder - self.rounder;
                if value == 0.0 {
                    continue;
                }
                while spans.get(first).is_some_and(|span| span.end <= start) {
                    first += 1;
                }
                let mut index = first;
                while let Some(within) = spans.get(index).filter(|span| span.start < end) {
                    let span = Span { start: start.max(within.start), end: end.min(within.end) };
                    visit(index, Run { span, value })?;
                    index += 1;
                }
            }
        }
        Ok(())
    }
}

/// What lies before, between and after `intervals`.
pub fn stretches_outside(intervals: &Coverage) -> Result<Vec<Span>> {
    let (mut stretches, mut start) = (Vec::new(), EVERYWHERE.start);
    intervals.for_each_within(&[EVERYWHERE], |_, Run { span, .. }| {
        if start < span.start {
            memory::push(&mut stretches, Span { start, end: span.start })?;
        }
        start = start.max(span.end);
        Ok(())
    })?;
    memory::push(&mut stretches, Span { start, ..EVERYWHERE })?;
    Ok(stretches)
}
