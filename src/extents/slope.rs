//! A stretch of a track, with its width and its score.

use std::cmp::Ordering;

use crate::number::Sum;
use crate::track::Span;

#[derive(Clone, Debug, Default)]
pub struct Slope<N> {
    pub span: Span,
    pub width: N,
    pub score: N,
}

impl<N: Sum> Slope<N> {
    /// The better extent comes first.
    pub fn rank(&self, other: &Self) -> Ordering {
        other.score.cmp(&self.score).then(self.span.start.cmp(&other.span.start))
    }
}
