//! A segment that was found, and the order in which segments rank.

use std::cmp::Ordering;

use crate::number::Exact;
use crate::track::Span;

/// A feasible segment. The greater of two picks is the one that a top list takes first.
#[derive(Clone, Debug)]
pub struct Pick {
    pub span: Span,
    /// As stored: a DECIMAL counts in its last digit.
    pub total: Exact,
    pub width: Exact,
    /// As reported: rounded to nearest, with decimal points in place.
    pub density: f64,
}

impl Ord for Pick {
    fn cmp(&self, other: &Self) -> Ordering {
        // Rounding keeps order, so only equal doubles need a closer look.
        let density = match self.density.partial_cmp(&other.density) {
            Some(order) if order.is_ne() => order,
            _ if self.width == other.width => self.total.cmp(&other.total),
            _ => self.total.times(&other.width).cmp(&other.total.times(&self.width)),
        };
        let ends_first = other.span.end.cmp(&self.span.end);
        density.then(ends_first).then(self.span.start.cmp(&other.span.start))
    }
}

impl PartialOrd for Pick {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Pick {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Pick {}
