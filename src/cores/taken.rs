//! The positions that picks have used up.

use std::collections::BTreeMap;

use crate::memory::{self, Result};
use crate::track::Span;

/// Disjoint spans.
#[derive(Default)]
pub struct Taken {
    start_by_end: BTreeMap<i64, i64>,
}

impl Taken {
    /// Adds `span` if it overlaps none of the others, and tells whether it did.
    pub fn take(&mut self, span: Span) -> Result<bool> {
        memory::check()?;
        let is_free = self.is_free(span);
        if is_free {
            // Joining it to a span that ends here keeps the map small where picks abut.
            let start = self.start_by_end.remove(&span.start).unwrap_or(span.start);
            self.start_by_end.insert(span.end, start);
        }
        Ok(is_free)
    }

    pub fn is_free(&self, span: Span) -> bool {
        self.next_start(span.start) >= span.end
    }

    fn ending_after(&self, position: i64) -> impl Iterator<Item = Span> {
        self.start_by_end.range(position + 1..).map(|(&end, &start)| Span { start, end })
    }

    /// The start of the first span that ends after `position`.
    pub fn next_start(&self, position: i64) -> i64 {
        self.ending_after(position).next().map_or(i64::MAX, |span| span.start)
    }

    /// The free parts of `within`.
    pub fn gaps(&self, within: Span) -> impl Iterator<Item = Span> {
        let beyond = Span { start: i64::MAX, end: i64::MAX };
        let obstacles = self.ending_after(within.start).chain([beyond]);
        let gaps = obstacles.scan(within.start, move |start, obstacle| {
            let gap = Span { start: *start, end: obstacle.start.min(within.end) };
            *start = obstacle.end;
            (gap.start < within.end).then_some(gap)
        });
        gaps.filter(|gap| gap.start < gap.end)
    }
}
