//! Leaves GENERAL only the points that can improve on a segment already in hand.
//!
//! Tilt the outline until that segment is level. A segment is then at least as dense exactly when
//! its end is at least as high as its start. One sweep to the right finds the ends that have such
//! a start, and one back to the left finds the starts. Neither branches on the data much, so
//! they cost a fraction of what the hull does.

use super::general::general;
use super::{Integer, Outline, Point, Segment, Widths};
use crate::memory::{self, Result};

/// The better of `seed` and the best segment between two points of `outline`.
#[inline(always)]
pub fn improve<N: Integer>(
    seed: Option<Segment<N>>,
    outline: &impl Outline<N>,
    widths: &Widths<N>,
) -> Result<Option<Segment<N>>> {
    // With one feasible width, the seed was chosen from all the segments there are.
    let Some(level) = seed.as_ref().filter(|_| widths.min < widths.max) else { return Ok(seed) };
    let ends = high_ends(outline, level, widths)?;
    let starts = low_starts(outline, &ends, level, widths)?;
    let mut best = seed;
    general(&starts, &ends, widths, &mut best)?;
    Ok(best)
}

#[inline(always)]
fn height<N: Integer>(point: &Point<N>, level: &Segment<N>) -> N::Product {
    point.y.cross(&level.width) - point.x.cross(&level.total)
}

#[inline(always)]
fn high_ends<N: Integer>(
    outline: &impl Outline<N>,
    level: &Segment<N>,
    widths: &Widths<N>,
) -> Result<Vec<Point<N>>> {
    let mut ends = Vec::new();
    let (mut admitted, mut lowest) = (0, height(&outline.start(0), level));
    for item in 0..outline.len() {
        let end = outline.end(item);
        let latest = end.x.minus(&widths.min);
        while admitted <= item
            && let start = outline.start(admitted)
            && start.x <= latest
        {
            lowest = lowest.min(height(&start, level));
            admitted += 1;
        }
        let top = height(&end, level);
        let may_win_a_tie = || (&end.x, &widths.min) < (&level.to, &level.width);
        if top >= lowest && admitted > 0 && (top > lowest || may_win_a_tie()) {
            N::check_memory()?;
            memory::push(&mut ends, end)?;
        }
    }
    Ok(ends)
}

#[inline(always)]
fn low_starts<N: Integer>(
    outline: &impl Outline<N>,
    ends: &[Point<N>],
    level: &Segment<N>,
    widths: &Widths<N>,
) -> Result<Vec<Point<N>>> {
    let mut starts = Vec::new();
    let (Some(first), Some(last)) = (ends.first(), ends.last()) else { return Ok(starts) };
    let (earliest, latest) = (first.x.minus(&widths.max), last.x.minus(&widths.min));
    let (mut unseen, mut highest) = (ends, height(last, level));
    let backwards = (0..outline.len()).rev().map(|item| outline.start(item));
    for start in backwards.skip_while(|start| start.x > latest) {
        if start.x < earliest {
            break;
        }
        while let [before @ .., end] = unseen
            && end.x.minus(&start.x) >= widths.min
        {
            (unseen, highest) = (before, highest.max(height(end, level)));
        }
        if height(&start, level) <= highest {
            N::check_memory()?;
            memory::push(&mut starts, start)?;
        }
    }
    starts.reverse();
    Ok(starts)
}
