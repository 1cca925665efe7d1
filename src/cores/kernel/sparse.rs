//! SPARSE, from Chung and Lu: segments over runs of equal units, in time linear in the runs.
//!
//! A segment with both ends inside runs can slide one way without getting worse, and one with a
//! single end inside a run can grow or shrink there. So the winner is made of whole runs, which
//! GENERAL finds, or it has one end on a boundary and is exactly `wmin` or `wmax` wide. Unlike
//! the paper we skip `wmax` when it is twice `wmin` or more: such a segment can be cut in two.

use super::shortlist::improve;
use super::{Goal, Integer, Outline, Point, Segment};
use crate::memory::Result;
use crate::track::RunningSums;

/// `values` holds what one unit of each run is worth.
pub fn best<N: Integer>(
    runs: &RunningSums<N>,
    values: &[N],
    goal: &Goal<N>,
) -> Result<Option<Segment<N>>> {
    let mut best = None;
    try_anchored(runs, values, &goal.min, &mut best);
    if goal.min < goal.max && goal.max.minus(&goal.min) < goal.min {
        try_anchored(runs, values, &goal.max, &mut best);
    }
    improve(best, runs, goal)
}

/// Slides a segment of one width along, and tries it whenever either end meets a boundary.
fn try_anchored<N: Integer>(
    runs: &RunningSums<N>,
    values: &[N],
    width: &N,
    best: &mut Option<Segment<N>>,
) {
    let point_at = |x: N, run: usize| {
        let start = runs.start(run);
        Point { y: start.y.plus(&values[run].times(&x.minus(&start.x))), x }
    };
    // The runs that hold the two ends.
    let (mut first, mut last) = (0, runs.widths[1..].partition_point(|end| end < width));
    let mut from = N::from(0);
    while last < runs.len() {
        let end = point_at(from.plus(width), last);
        Segment::between(&point_at(from.clone(), first), &end).challenge(best);
        last += usize::from(runs.widths[last + 1] == end.x);
        let Some(next_end) = runs.widths.get(last + 1) else { break };
        from = next_end.minus(width).min(runs.widths[first + 1].clone());
        first += usize::from(runs.widths[first + 1] == from);
    }
}
