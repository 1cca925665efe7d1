//! `max_drop` and the filters, in the numbers that a profile is kept in.

use dashu_int::IBig;

use super::slope::Slope;
use crate::number::{Exact, Integer, Sum};

#[derive(Debug)]
pub struct Rules<N> {
    /// The score of a fall that can be bridged, which is `-max_drop` at the least.
    pub fall: Option<Least<N>>,
    pub score: Least<N>,
    pub width: Least<N>,
    /// How many of the best extents are of interest.
    pub k: usize,
}

impl<N: Sum> Rules<N> {
    #[inline(always)]
    pub fn is_cliff(&self, fall: &Slope<N>) -> bool {
        self.fall.as_ref().is_some_and(|least| !least.admits(&fall.score))
    }

    #[inline(always)]
    pub fn keeps(&self, extent: &Slope<N>) -> bool {
        self.score.admits(&extent.score) && self.width.admits(&extent.width)
    }
}

impl Rules<Exact> {
    /// The same for integers that count in steps of `2^exponent` and stay below `2^bits`.
    pub fn in_steps<N: Integer>(&self, score: (i32, u32), width: (i32, u32)) -> Rules<N> {
        Rules {
            fall: self.fall.as_ref().map(|least| least.in_steps(score)),
            score: self.score.in_steps(score),
            width: self.width.in_steps(width),
            k: self.k,
        }
    }
}

/// A lower bound.
#[derive(Debug, Default)]
pub struct Least<N> {
    pub bound: N,
    pub is_strict: bool,
}

impl<N: Sum> Least<N> {
    pub fn of(bound: N) -> Self {
        Self { bound, is_strict: false }
    }

    #[inline(always)]
    fn admits(&self, value: &N) -> bool {
        *value > self.bound || *value == self.bound && !self.is_strict
    }
}

impl Least<Exact> {
    /// Admits what is reported as `least` or more, when it is divided by `unit` and rounded.
    pub fn once_rounded(least: f64, unit: &Exact) -> Self {
        if least == 0.0 {
            return Self::default();
        }
        // Infinity decomposes into the power of two that follows the greatest double.
        let twice = Exact::from_double(least).plus(&Exact::from_double(least.next_down()));
        let halfway = twice.times(&Exact::from_double(0.5));
        // A tie rounds to the even neighbour.
        Self { bound: halfway.times(unit), is_strict: least.to_bits() % 2 == 1 }
    }

    /// The result is not strict.
    fn in_steps<N: Integer>(&self, (exponent, bits): (i32, u32)) -> Least<N> {
        let steps = if self.is_strict {
            self.bound.floor_steps(exponent) + 1
        } else {
            self.bound.ceil_steps(exponent)
        };
        let beyond = IBig::ONE << bits as usize;
        Least::of(N::from_fitting(steps.clamp(-&beyond, beyond)))
    }
}
