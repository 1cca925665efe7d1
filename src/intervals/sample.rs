//! A random sample of intervals in bounded memory, to fit a grid to.
//!
//! Each interval draws a level: 0 with chance 1/2, 1 with chance 1/4, and so on. The sample holds
//! those of at least its own level, which rises whenever it is full.

use std::collections::BTreeMap;

use super::grid::Grid;
use crate::memory::{self, Result};
use crate::track::Span;

/// `CAPACITY` intervals take 24 bytes each.
#[derive(Default)]
pub struct Sample<const CAPACITY: usize = 250_000> {
    /// Every key that was seen, even if none of its intervals was kept.
    chromosomes: BTreeMap<Box<str>, Vec<(Span, u32)>>,
    level: u32,
    kept: usize,
    seen: u64,
}

impl<const CAPACITY: usize> Sample<CAPACITY> {
    pub fn add(&mut self, key: &str, spans: impl Iterator<Item = Span>) -> Result<()> {
        let mut seen = self.seen;
        let drawn = spans.map(|span| {
            seen += 1;
            (span, scramble(scramble(seen) ^ span.start.cast_unsigned()).leading_zeros())
        });
        let kept = self.keep(key, drawn);
        self.seen = seen;
        kept
    }

    pub fn absorb(&mut self, other: &Self) -> Result<()> {
        self.raise_to(self.level.max(other.level));
        other.chromosomes.iter().try_for_each(|(key, drawn)| self.keep(key, drawn.iter().copied()))
    }

    pub fn grid(&self) -> Result<Grid> {
        let mut grid = Grid::default();
        for (key, drawn) in &self.chromosomes {
            grid.add(key, &memory::collect(drawn.iter().map(|&(span, _)| span))?, 1 << self.level)?;
        }
        Ok(grid)
    }

    fn keep(&mut self, key: &str, drawn: impl Iterator<Item = (Span, u32)>) -> Result<()> {
        let kept = match self.chromosomes.get_mut(key) {
            Some(kept) => kept,
            None => self.chromosomes.entry(key.into()).or_default(),
        };
        for interval in drawn.filter(|&(_, level)| level >= self.level) {
            memory::push(kept, interval)?;
            self.kept += 1;
        }
        while self.kept > CAPACITY {
            self.raise_to(self.level + 1);
        }
        memory::check()
    }

    fn raise_to(&mut self, least: u32) {
        for kept in self.chromosomes.values_mut() {
            kept.retain(|&(_, level)| level >= least);
            kept.shrink_to_fit();
        }
        (self.level, self.kept) = (least, self.chromosomes.values().map(Vec::len).sum());
    }
}

/// SplitMix64's finaliser.
fn scramble(bits: u64) -> u64 {
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
