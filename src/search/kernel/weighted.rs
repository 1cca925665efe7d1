//! Segments of whole rows: the problem as GENERAL states it.

use super::shortlist::improve;
use super::{Integer, Outline, Segment, Widths};
use crate::memory::Result;

#[inline(always)]
pub fn best<N: Integer>(rows: &impl Outline<N>, widths: &Widths<N>) -> Result<Option<Segment<N>>> {
    improve(best_of_the_shortest(rows, widths), rows, widths)
}

/// Tries the shortest feasible segment at each end. If none is feasible, nothing is.
#[inline(always)]
fn best_of_the_shortest<N: Integer>(
    rows: &impl Outline<N>,
    widths: &Widths<N>,
) -> Option<Segment<N>> {
    let (mut best, mut first) = (None, 0);
    for last in 0..rows.len() {
        let end = rows.end(last);
        let latest = end.x.minus(&widths.min);
        while first < last && rows.start(first + 1).x <= latest {
            first += 1;
        }
        let segment = Segment::between(&rows.start(first), &end);
        if widths.min <= segment.width && segment.width <= widths.max {
            segment.challenge(&mut best);
        }
    }
    best
}
