//! The top list: the best segment, then the best that overlaps no earlier pick, and so on.
//!
//! A heap holds the best segment of each window. When one comes to the top it is picked, unless
//! a pick from an overlapping window is in its way. Either way the free parts of its window are
//! searched again. A window has room for few picks, so the work is linear but for the heap.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::Arc;

use super::{Pick, Query, Span, Track};
use crate::memory::{self, OutOfMemory, Result};

const MAX_PICKS: usize = 10_000_000;

/// Why there is no list.
#[derive(Debug)]
pub enum Refusal {
    TooManyPicks,
    OutOfMemory,
}

impl From<OutOfMemory> for Refusal {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

pub struct Window<T> {
    pub track: T,
    pub span: Span,
    pub best: Pick,
    /// The span of `best`, and before it all that a pick which overlaps it can include.
    pub territory: Option<Span>,
}

pub fn top_list<T: Track>(
    windows: &[Arc<Window<T>>],
    query: &Query,
) -> std::result::Result<Vec<Pick>, Refusal> {
    let leads = windows.iter().map(|window| Lead {
        best: window.best.clone(),
        track: &window.track,
        within: window.span,
    });
    let mut leads = BinaryHeap::from(memory::collect(leads)?);
    let (mut picks, mut taken) = (Vec::new(), Taken::default());
    while picks.len() < query.k
        && let Some(Lead { best, track, within }) = leads.pop()
    {
        if taken.is_free(best.span) {
            // Inside a long run, the same pick one step on is the next best, again and again.
            let Span { start, end } = best.span;
            let row = track.row_at(start);
            let level_end = track.span(row..row + 1, query).end.max(end).min(taken.next_start(end));
            let step = end.abs_diff(start);
            let repeats = usize::try_from(level_end.abs_diff(start) / step).unwrap_or(usize::MAX);
            let repeats = repeats.min(query.k - picks.len());
            if repeats > MAX_PICKS - picks.len() {
                return Err(Refusal::TooManyPicks);
            }
            let boundary = |steps: usize| start.wrapping_add_unsigned(steps as u64 * step);
            let span = |steps: usize| Span { start: boundary(steps), end: boundary(steps + 1) };
            let copies = (0..repeats).map(|steps| Pick { span: span(steps), ..best.clone() });
            memory::extend(&mut picks, copies)?;
            taken.take(Span { start, end: boundary(repeats) })?;
        }
        for within in taken.gaps(within) {
            if let Some(best) = track.best(within, None, query)?
                && best.density >= query.min_density
            {
                leads.try_reserve(1).map_err(OutOfMemory::from)?;
                leads.push(Lead { best, track, within });
            }
        }
    }
    Ok(picks)
}

/// The best segment within a span that was free when it was searched.
struct Lead<'a, T> {
    best: Pick,
    track: &'a T,
    within: Span,
}

impl<T> Ord for Lead<'_, T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.best.cmp(&other.best)
    }
}

impl<T> PartialOrd for Lead<'_, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Lead<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.best == other.best
    }
}

impl<T> Eq for Lead<'_, T> {}

/// Disjoint spans.
#[derive(Default)]
pub struct Taken {
    start_by_end: BTreeMap<i64, i64>,
}

impl Taken {
    /// Adds `span` if it overlaps none of the others, and tells whether it did.
    pub fn take(&mut self, span: Span) -> Result<bool> {
        memory::check()?;
        Ok(self.is_free(span) && self.start_by_end.insert(span.end, span.start).is_none())
    }

    fn is_free(&self, span: Span) -> bool {
        self.next_start(span.start) >= span.end
    }

    fn ending_after(&self, position: i64) -> impl Iterator<Item = Span> {
        self.start_by_end.range(position + 1..).map(|(&end, &start)| Span { start, end })
    }

    fn next_start(&self, position: i64) -> i64 {
        self.ending_after(position).next().map_or(i64::MAX, |span| span.start)
    }

    /// The free parts of `within`.
    fn gaps(&self, within: Span) -> impl Iterator<Item = Span> {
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
