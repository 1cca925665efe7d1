//! From running scores to a profile, without putting most of the items on its stack.
//!
//! Nearly all of a track falls, or rises by too little to matter. So while the profile ends in a
//! fall, a loop with no unpredictable branch just follows the lowest point, until the score climbs
//! from there to the top of the fall or far enough to pass the filters.

use super::Rules;
use super::profile::{Kind, Profile};
use super::slope::Slope;
use crate::memory::Result;
use crate::number::Integer;
use crate::track::Span;

/// The running width and score at each boundary of some items.
pub struct Heights<N> {
    pub widths: Vec<N>,
    pub scores: Vec<N>,
}

impl<N: Integer> Heights<N> {
    /// Its spans count items.
    #[inline(always)]
    pub fn profile(&self, rules: &Rules<N>) -> Result<Profile<N>> {
        let (mut profile, mut next) = (Profile::default(), 0);
        while next + 1 < self.scores.len() {
            let (low, stop) = match profile.last() {
                Some(last) if last.kind == Kind::Cliff => self.skim(next, None, rules),
                Some(last) if last.kind == Kind::Fall => {
                    self.skim(next, Some(&self.scores[last.slope.span.start as usize]), rules)
                }
                _ => (next, next + 1),
            };
            if low > next {
                profile.push(self.slope(next, low), rules)?;
            }
            for item in low..stop {
                N::check_memory()?;
                profile.push(self.slope(item, item + 1), rules)?;
            }
            next = stop;
        }
        Ok(profile)
    }

    /// The boundary after `first` at which a climb may matter, and the lowest one before it.
    #[inline(always)]
    fn skim(&self, first: usize, top: Option<&N>, rules: &Rules<N>) -> (usize, usize) {
        let (scores, widths) = (&self.scores[..], &self.widths[..self.scores.len()]);
        let (mut low, mut lowest) = (first, scores[first].clone());
        for (boundary, score) in scores.iter().enumerate().skip(first + 1) {
            low = std::hint::select_unpredictable(*score < lowest, boundary, low);
            lowest = lowest.min(score.clone());
            let passes = (score.minus(&lowest) >= rules.score.bound)
                & (widths[boundary].minus(&widths[low]) >= rules.width.bound);
            if passes | top.is_some_and(|top| score >= top) {
                return (low, boundary);
            }
        }
        (low, scores.len() - 1)
    }

    #[inline(always)]
    fn slope(&self, from: usize, to: usize) -> Slope<N> {
        Slope {
            span: Span { start: from as i64, end: to as i64 },
            width: self.widths[to].minus(&self.widths[from]),
            score: self.scores[to].minus(&self.scores[from]),
        }
    }
}
