//! A chromosome's coverage summed by the kilobase, from its first read to its last.

use std::iter::Sum;
use std::ops::Range;

use super::coverage::Coverage;
use super::fault::Fault;
use super::runs::{Run, width};
use crate::error::Result;
use crate::memory;
use crate::track::Span;

/// In bases: several fragments long, so that few of them count in two windows.
pub const WINDOW: i64 = 1000;

/// More than the largest genome known, a fern's. Windows are held for all of it.
const MOST_BASES: u128 = 200_000_000_000;

pub fn require_genome_sized(chromosomes: &[Coverage]) -> Result<()> {
    let reaches = chromosomes.iter().filter_map(Coverage::reach);
    let bases: u128 = reaches.map(|span| u128::from(span.end.abs_diff(span.start))).sum();
    if bases > MOST_BASES { Err(Fault::TooLong.into()) } else { Ok(()) }
}

/// An area, and the bases that it lies on, less any that are excluded.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub area: f64,
    pub bases: f64,
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        let add = |sum: Self, next: Self| Self {
            area: sum.area + next.area,
            bases: sum.bases + next.bases,
        };
        tallies.fold(Self::default(), add)
    }
}

#[derive(Default)]
pub struct Windows {
    /// Where the first window starts.
    pub start: i64,
    pub areas: Vec<f64>,
    bases: Vec<u16>,
    /// How many windows hold reads.
    pub occupied: usize,
    /// How many runs there were, and how wide they were in all.
    pub runs: usize,
    pub covered: f64,
    /// How often the depth rose. It takes a fragment each time.
    pub rises: usize,
}

impl Windows {
    /// Of the `open` stretches.
    pub fn of(coverage: &Coverage, open: &[Span]) -> Result<Self> {
        let Some(reach) = coverage.reach() else { return Ok(Self::default()) };
        let (mut windows, mut seen, mut depth) = (Self::default(), None, 0.0);
        coverage.for_each_within(open, |_, run| {
            let Span { start, end } = run.span;
            let seen = match &mut seen {
                Some(seen) => seen,
                None => {
                    windows.start = start - start.rem_euclid(WINDOW);
                    windows.areas = memory::filled(0.0, windows.index(reach.end - 1) + 1)?;
                    seen.insert(Span { start, end: start })
                }
            };
            if start < seen.end && !coverage.may_overlap() {
                let chromosome = coverage.name.clone();
                return Err(Fault::Overlap { chromosome, position: start }.into());
            }
            windows.rises += usize::from((start > seen.end) | (run.value > depth));
            (seen.end, depth) = (seen.end.max(end), run.value);
            windows.add(run);
            Ok(())
        })?;
        if let Some(extremes) = seen {
            windows.close(extremes, open)?;
        }
        Ok(windows)
    }

    #[inline(always)]
    fn add(&mut self, Run { span, value }: Run) {
        let first = self.index(span.start);
        if span.end <= self.start + (first as i64 + 1) * WINDOW {
            self.areas[first] += value * width(span);
        } else {
            for (index, bases) in pieces(span, self.start) {
                self.areas[index] += value * f64::from(bases);
            }
        }
        self.runs += 1;
        self.covered += width(span);
    }

    fn close(&mut self, extremes: Span, open: &[Span]) -> memory::Result<()> {
        self.areas.truncate(self.index(extremes.end - 1) + 1);
        self.occupied = self.areas.iter().filter(|&&area| area > 0.0).count();
        self.bases = memory::collect(self.areas.iter().map(|_| 0))?;
        for Span { start, end } in open {
            let span = Span { start: extremes.start.max(*start), end: extremes.end.min(*end) };
            if span.start < span.end {
                pieces(span, self.start).for_each(|(index, bases)| self.bases[index] += bases);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn index(&self, position: i64) -> usize {
        (position.abs_diff(self.start) / WINDOW as u64) as usize
    }

    pub fn len(&self) -> usize {
        self.areas.len()
    }

    /// The windows that `span` touches. It must lie within them.
    pub fn under(&self, span: Span) -> Range<usize> {
        self.index(span.start)..self.index(span.end - 1) + 1
    }

    /// Each of `windows`, and `flank` more on either side, as far as there are any.
    pub fn around(&self, windows: Range<usize>, flank: usize) -> impl Iterator<Item = Tally> {
        let windows = windows.start.saturating_sub(flank)..self.len().min(windows.end + flank);
        let pairs = self.areas[windows.clone()].iter().zip(&self.bases[windows]);
        pairs.map(|(&area, &bases)| Tally { area, bases: bases.into() })
    }

    pub fn all(&self) -> impl Iterator<Item = Tally> {
        self.around(0..self.len(), 0)
    }
}

/// Each window that `span` touches, counted from `origin`, and how many bases it has there.
#[inline(always)]
fn pieces(span: Span, origin: i64) -> impl Iterator<Item = (usize, u16)> {
    let (start, end, size) =
        (span.start.abs_diff(origin), span.end.abs_diff(origin), WINDOW as u64);
    (start / size..end.div_ceil(size)).map(move |index| {
        (index as usize, (end.min((index + 1) * size) - start.max(index * size)) as u16)
    })
}
