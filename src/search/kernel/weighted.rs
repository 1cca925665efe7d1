//! Segments of whole rows: the problem as GENERAL states it. The seed is the best of the shortest
//! feasible segments at each end. If none of those is feasible, nothing is.

use super::shortlist::improve;
use super::{Goal, Integer, Outline, Point, Segment};
use crate::memory::Result;

pub fn best<N: Integer>(rows: &impl Outline<N>, goal: &Goal<N>) -> Result<Option<Segment<N>>> {
    let (mut seed, mut first) = (None, 0);
    for last in 0..rows.len() {
        let end = rows.end(last);
        let latest = end.x.minus(&goal.min);
        while first < last && rows.start(first + 1).x <= latest {
            first += 1;
        }
        let segment = Segment::between(&rows.start(first), &end);
        if goal.min <= segment.width && segment.width <= goal.max {
            segment.challenge(&mut seed);
        }
    }
    improve(seed, rows, goal)
}

/// With one width for all rows the shortest segments are equally wide, and their totals decide.
#[inline(always)]
pub fn best_of_even<N: Integer>(
    rows: &EvenRows<N, impl Fn(usize) -> N>,
    goal: &Goal<N>,
) -> Result<Option<Segment<N>>> {
    let shortest = rows.starts_before(&goal.min);
    if rows.start(shortest).x > goal.max {
        return Ok(None);
    }
    let total_from = |first| rows.start(first + shortest).y.minus(&rows.start(first).y);
    let (mut best_first, mut best_total) = (0, total_from(0));
    for first in 1..=rows.len - shortest {
        let total = total_from(first);
        if total > best_total {
            (best_first, best_total) = (first, total);
        }
    }
    let seed = Segment::between(&rows.start(best_first), &rows.start(best_first + shortest));
    improve(Some(seed), rows, goal)
}

pub struct EvenRows<N, F> {
    pub len: usize,
    pub width: N,
    /// Gives the sum of so many first rows.
    pub total_before: F,
}

impl<N: Integer, F: Fn(usize) -> N> Outline<N> for EvenRows<N, F> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn start(&self, row: usize) -> Point<N> {
        Point { x: self.width.times(&N::from(row as i64)), y: (self.total_before)(row) }
    }
}
