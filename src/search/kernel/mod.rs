//! The exact search of one window, in integers.
//!
//! Plot the running total against the running width. A segment is then a line from one point to
//! a later one, and its density is the slope of that line. Each input shape draws its own
//! [`Outline`] and first tries the segments that it can list in linear time. The best of those
//! cuts the points down to a `shortlist`, and `general` finds the steepest line among them.

pub mod cluster;
pub mod general;
mod integer;
mod shortlist;
pub mod sparse;
pub mod weighted;

use std::cmp::Ordering;

pub use integer::Integer;

use super::{Bounds, Exact};

#[derive(Clone, Debug)]
pub struct Point<N> {
    pub x: N,
    pub y: N,
}

/// For each of a window's items, the point where a segment starts with it and where one ends
/// with it. Both move strictly to the right.
pub trait Outline<N> {
    fn len(&self) -> usize;
    fn start(&self, item: usize) -> Point<N>;
    fn end(&self, item: usize) -> Point<N>;
}

/// The outline of items that abut, from the running sums at each boundary.
pub struct RunningSums<N> {
    pub widths: Vec<N>,
    pub totals: Vec<N>,
}

impl<N: Integer> Outline<N> for RunningSums<N> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.widths.len() - 1
    }

    #[inline(always)]
    fn start(&self, item: usize) -> Point<N> {
        Point { x: self.widths[item].clone(), y: self.totals[item].clone() }
    }

    #[inline(always)]
    fn end(&self, item: usize) -> Point<N> {
        self.start(item + 1)
    }
}

/// The feasible widths, in the outline's own integers.
pub struct Widths<N> {
    pub min: N,
    pub max: N,
}

impl<N: Integer> Widths<N> {
    /// Counts the bounds in steps of `2^exponent`. `None` when no width up to `room` is feasible.
    pub fn new(bounds: &Bounds, exponent: i32, room: &N) -> Option<Self> {
        let min = N::from_big(bounds.min.ceil_steps(exponent))?.max(N::from(1));
        let max = bounds.max.as_ref().and_then(|max| N::from_big(max.floor_steps(exponent)));
        let max = max.filter(|max| max < room).unwrap_or_else(|| room.clone());
        (min <= max).then_some(Self { min, max })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Segment<N> {
    pub from: N,
    pub to: N,
    pub total: N,
    pub width: N,
}

impl<N: Integer> Segment<N> {
    #[inline(always)]
    pub fn between(start: &Point<N>, end: &Point<N>) -> Self {
        let (from, to) = (start.x.clone(), end.x.clone());
        Self { total: end.y.minus(&start.y), width: to.minus(&from), from, to }
    }

    /// Takes the place of `best` if it is denser, or as dense and ends first, or is shorter.
    #[inline(always)]
    pub fn challenge(self, best: &mut Option<Self>) {
        let wins = best.as_ref().is_none_or(|best| {
            match self.total.cross(&best.width).cmp(&best.total.cross(&self.width)) {
                Ordering::Equal => (&self.to, &best.from) < (&best.to, &self.from),
                density => density.is_gt(),
            }
        });
        if wins {
            *best = Some(self);
        }
    }

    /// The total and the width, given the exponents of their steps.
    pub fn measures(self, value_exponent: i32, width_exponent: i32) -> (Exact, Exact) {
        (Exact::new(self.total, value_exponent), Exact::new(self.width, width_exponent))
    }
}
