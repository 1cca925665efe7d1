//! Makes one island of intervals that are near each other, and counts them and their samples.
//!
//! ```text
//! sample 0    ==== ==      ===
//! sample 1       ====
//! islands     =======      ===     3 intervals of 2 samples, and 1 of 1
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::error::Result;
use crate::memory;
use crate::track::Span;

pub struct Island {
    pub span: Span,
    pub intervals: i64,
    pub samples: i64,
}

/// Each of the `samples` gives its intervals by their starts. Reports the islands in order.
pub fn find(
    samples: &mut [impl Iterator<Item = Result<Span>>],
    max_gap: i64,
    mut report: impl FnMut(Island) -> Result<()>,
) -> Result<()> {
    let mut heads = BinaryHeap::from(memory::with_capacity(samples.len())?);
    for (sample, spans) in samples.iter_mut().enumerate() {
        heads.extend(spans.next().transpose()?.map(|span| Reverse((span, sample))));
    }
    // The start of the latest island that each sample was counted in.
    let mut counted_in = memory::filled(None, samples.len())?;
    let mut open: Option<Island> = None;
    while let Some(Reverse((span, sample))) = heads.pop() {
        if let Some(done) = open.take_if(|it| it.span.end.saturating_add(max_gap) < span.start) {
            report(done)?;
        }
        let island = open.get_or_insert(Island { span, intervals: 0, samples: 0 });
        island.span = island.span.hull(span);
        island.intervals += 1;
        let start = island.span.start;
        island.samples += i64::from(counted_in[sample].replace(start) != Some(start));
        heads.extend(samples[sample].next().transpose()?.map(|span| Reverse((span, sample))));
    }
    open.map_or(Ok(()), report)
}
