//! A range of positions.

/// The positions from `start` up to, but not including, `end`. All the engine's coordinates are
/// half-open; only the SQL result turns `end` into an inclusive `last`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: i64,
    pub end: i64,
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    /// Whether they share a base, or one is empty and lies between two bases of the other.
    pub fn meets(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn hull(self, other: Self) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}
