//! What the joins of intervals need beyond SQL.
//!
//! A [`grid`] cuts chromosomes into cells, so that a join can match on the cell. [`genes`] reads an
//! annotation and finds a row's nearest gene. Both are [`packed`] into a BLOB, which DuckDB hands
//! from the aggregate that makes it to the scalar function that reads it.

pub mod genes;
pub mod grid;
mod packed;
pub mod sample;

/// The bases from `start`, counted from 0, up to but without `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: i64,
    pub end: i64,
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// Whether they share a base, or one is empty and lies between two bases of the other.
    fn meets(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    fn hull(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// Sorts `spans`, and makes one of those that are at most `max_gap` apart.
fn merge(spans: &mut Vec<Span>, max_gap: i64) {
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let is_near = next.start <= kept.end.saturating_add(max_gap);
        if is_near {
            *kept = kept.hull(*next);
        }
        is_near
    });
}
