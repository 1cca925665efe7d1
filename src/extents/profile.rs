//! The running score of a part of a track, reduced to what its neighbours can still change.
//!
//! A profile is a stack of slopes that rise and fall in turn. A *rise* has the first two properties
//! of an extent. A *fall* begins above and ends below all else in it. An extent holds either one
//! whole or crosses neither end, so of three slopes in a row the middle one can go if it is small:
//!
//! ```text
//!     /      Both rises pay for the       \        The rise pays for neither fall. It is
//!  /\/       fall, so all three are        \/\     an extent, unless the fall that they
//! /          one rise.                        \    make ends up inside a rise.
//! ```
//!
//! Nothing pays for a *cliff*: a fall beyond `max_drop`, a break, or an end of the track. Between
//! two cliffs some slope is always small enough to go, so in the end a single one is left.
//!
//! The extents are the maximal scoring subsequences of Ruzzo and Tompa, but for `max_drop` and
//! that ties join. Unlike their list, this reduction can start anywhere, as rainflow counting can.

use std::cmp::Ordering;

use super::Rules;
use super::slope::Slope;
use crate::memory::{self, Result};
use crate::number::Sum;
use crate::track::Span;

/// A whole word, since copying a step with padding stalls the processor.
#[derive(Clone, Copy, PartialEq)]
#[repr(u64)]
pub enum Kind {
    Rise,
    Fall,
    Cliff,
}

pub struct Step<N> {
    pub slope: Slope<N>,
    pub kind: Kind,
    /// Where this step's share of the profile's `extents` begins. A rise has none.
    first_extent: usize,
}

impl<N: Sum> Step<N> {
    #[inline(always)]
    fn pays_for(&self, fall: &Self) -> bool {
        fall.kind == Kind::Fall && self.slope.score.plus(&fall.slope.score) >= N::default()
    }

    #[inline(always)]
    fn absorb(&mut self, next: &Self, rules: &Rules<N>) {
        self.slope.span.end = next.slope.span.end;
        self.slope.width = self.slope.width.plus(&next.slope.width);
        self.slope.score = self.slope.score.plus(&next.slope.score);
        if next.kind == Kind::Cliff || self.kind == Kind::Fall && rules.is_cliff(&self.slope) {
            self.kind = Kind::Cliff;
        }
    }
}

#[derive(Default)]
pub struct Profile<N> {
    steps: Vec<Step<N>>,
    /// Those that lie inside the falls and pass the filters.
    extents: Vec<Slope<N>>,
}

impl<N: Sum> Profile<N> {
    pub fn from_track_start() -> Self {
        let cliff = Step { slope: Slope::default(), kind: Kind::Cliff, first_extent: 0 };
        Self { steps: vec![cliff], extents: Vec::new() }
    }

    pub fn first(&self) -> Option<&Step<N>> {
        self.steps.first()
    }

    #[inline(always)]
    pub fn last(&self) -> Option<&Step<N>> {
        self.steps.last()
    }

    /// The profile must not be empty.
    pub fn span(&self) -> Span {
        let (first, last) = (&self.steps[0], &self.steps[self.steps.len() - 1]);
        Span { start: first.slope.span.start, end: last.slope.span.end }
    }

    /// Goes on with a slope that has no extent inside it.
    #[inline(always)]
    pub fn push(&mut self, slope: Slope<N>, rules: &Rules<N>) -> Result<()> {
        let kind = match slope.score.cmp(&N::default()) {
            Ordering::Less if rules.is_cliff(&slope) => Kind::Cliff,
            Ordering::Less => Kind::Fall,
            _ => Kind::Rise,
        };
        self.settle(Step { slope, kind, first_extent: self.extents.len() }, rules)
    }

    pub fn push_cliff(&mut self, span: Span, rules: &Rules<N>) -> Result<()> {
        let slope = Slope { span, ..Slope::default() };
        self.settle(Step { slope, kind: Kind::Cliff, first_extent: self.extents.len() }, rules)
    }

    /// Goes on with all of `next`.
    pub fn append<M>(
        &mut self,
        next: &Profile<M>,
        convert: impl Fn(&Slope<M>) -> Slope<N>,
        rules: &Rules<N>,
    ) -> Result<()> {
        let ends = next.steps.iter().skip(1).map(|step| step.first_extent);
        for (step, end) in next.steps.iter().zip(ends.chain([next.extents.len()])) {
            let first_extent = self.extents.len();
            for extent in &next.extents[step.first_extent..end] {
                memory::check()?;
                memory::push(&mut self.extents, convert(extent))?;
            }
            self.settle(
                Step { slope: convert(&step.slope), kind: step.kind, first_extent },
                rules,
            )?;
            memory::check()?;
            // The extents of one fall stay or go together, so its best are all that can count.
            let first = self.last().map_or(0, |fall| fall.first_extent);
            if self.extents.len() - first > 2 * rules.k {
                self.keep_best(first, rules.k);
            }
        }
        Ok(())
    }

    /// The best extents, by rank, of a profile that holds the whole track.
    pub fn into_extents(mut self, rules: &Rules<N>) -> Result<Vec<Slope<N>>> {
        self.push_cliff(Span::default(), rules)?;
        if self.extents.len() > rules.k {
            self.keep_best(0, rules.k);
        }
        self.extents.sort_unstable_by(Slope::rank);
        Ok(self.extents)
    }

    pub fn bytes(&self) -> usize {
        let steps = self.steps.capacity() * size_of::<Step<N>>();
        size_of::<Self>() + steps + self.extents.capacity() * size_of::<Slope<N>>()
    }

    pub fn shrink_to_fit(&mut self) {
        self.steps.shrink_to_fit();
        self.extents.shrink_to_fit();
    }

    /// Puts `next` on the stack, and takes out every slope that it lets go.
    #[inline(always)]
    fn settle(&mut self, mut next: Step<N>, rules: &Rules<N>) -> Result<()> {
        let rises = next.kind == Kind::Rise;
        if let Some(mut last) = self.steps.pop_if(|last| (last.kind == Kind::Rise) == rises) {
            last.absorb(&next, rules);
            next = last;
        }
        while let [.., first, middle] = &mut self.steps[..] {
            if rises && first.pays_for(middle) && next.pays_for(middle) {
                self.extents.truncate(first.first_extent);
            } else if rises || middle.pays_for(first) || middle.pays_for(&next) {
                break;
            } else if rules.keeps(&middle.slope) {
                memory::push(&mut self.extents, middle.slope.clone())?;
            }
            first.absorb(middle, rules);
            first.absorb(&next, rules);
            self.steps.pop();
            next = self.steps.pop().expect("there were two");
        }
        memory::push(&mut self.steps, next)
    }

    /// Of the extents from `first` on, of which there are more than `k`.
    fn keep_best(&mut self, first: usize, k: usize) {
        self.extents[first..].select_nth_unstable_by(k, Slope::rank);
        self.extents.truncate(first + k);
    }
}
