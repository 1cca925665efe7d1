//! A track of units worth 0 or 1, one bit each. The kernel reads running totals straight off the
//! bits, so a base never becomes a number in memory.

use std::ops::Range;

use arrow::buffer::BooleanBuffer;

use super::Track;
use crate::memory::{self, Result};
use crate::search::kernel::Goal;
use crate::search::kernel::weighted::{EvenRows, best_of_even};
use crate::search::screen::Block;
use crate::search::simd::vectorised;
use crate::search::{Exact, Pick, Query, Span};

pub struct Bits {
    /// The position of the first bit.
    start: usize,
    bits: BooleanBuffer,
}

impl Bits {
    pub fn new(bits: BooleanBuffer) -> Self {
        Self { start: 0, bits }
    }

    fn slice(&self, rows: Range<usize>) -> BooleanBuffer {
        self.bits.slice(rows.start, rows.len())
    }

    fn position(&self, row: usize) -> i64 {
        (self.start + row) as i64
    }
}

impl Track for Bits {
    fn len(&self) -> usize {
        self.bits.len()
    }

    fn span(&self, rows: Range<usize>, _: &Query) -> Span {
        Span { start: self.position(rows.start), end: self.position(rows.end) }
    }

    fn row_at(&self, position: i64) -> usize {
        position as usize - self.start
    }

    fn reach_before(&self, row: usize, query: &Query) -> usize {
        row.saturating_sub(query.bounds.even_reach(1.0))
    }

    fn reach_after(&self, row: usize, query: &Query) -> usize {
        row.saturating_add(query.bounds.even_reach(1.0)).min(self.len())
    }

    fn blocks(
        &self,
        rows: Range<usize>,
        size: usize,
        density: f64,
        query: &Query,
    ) -> Result<Vec<Block>> {
        let bits = self.slice(rows);
        let mut blocks = memory::with_capacity(bits.len().div_ceil(size))?;
        let (gain_of_one, gain_of_zero) = ((1.0 - density).max(0.0), (-density).max(0.0));
        vectorised(
            query.tuning.arch,
            #[inline(always)]
            || {
                let ranks = Ranks::new(&bits)?;
                for first in (0..bits.len()).step_by(size) {
                    let end = bits.len().min(first + size);
                    let (width, ones) = (
                        (end - first) as f64,
                        (ranks.ones_before(end) - ranks.ones_before(first)) as f64,
                    );
                    let gain = ones * gain_of_one + (width - ones) * gain_of_zero;
                    blocks.push(Block { width, excess: ones - density * width, gain, mass: ones });
                }
                Ok(blocks)
            },
        )
    }

    fn ceiling(&self, rows: Range<usize>, query: &Query) -> Option<Pick> {
        let peak = u8::from(self.slice(rows.clone()).count_set_bits() > 0);
        let span = self.span(rows.start..rows.start + 1, query);
        Some(query.pick(span, Exact::whole(peak), Exact::whole(1)))
    }

    fn best(&self, span: Span, floor: Option<&Pick>, query: &Query) -> Result<Option<Pick>> {
        let Some(goal) = Goal::new(&query.bounds, floor, [0, 0], &(span.end - span.start)) else {
            return Ok(None);
        };
        let bits = self.slice(self.row_at(span.start)..self.row_at(span.end));
        let best = vectorised(
            query.tuning.arch,
            #[inline(always)]
            || {
                let ranks = Ranks::new(&bits)?;
                best_of_even(
                    &EvenRows {
                        len: bits.len(),
                        width: 1,
                        total_before: |bit| ranks.ones_before(bit),
                    },
                    &goal,
                )
            },
        )?;
        Ok(best.map(|best| {
            let span = Span { start: span.start + best.from, end: span.start + best.to };
            let (total, width) = best.measures([0, 0]);
            query.pick(span, total, width)
        }))
    }

    fn excerpt(&self, rows: Range<usize>) -> Result<Self> {
        Ok(Self { start: self.start + rows.start, bits: self.slice(rows) })
    }
}

/// Each word of a bitmap, with the number of ones before it.
struct Ranks {
    words: Vec<(u64, i64)>,
}

impl Ranks {
    #[inline(always)]
    fn new(bits: &BooleanBuffer) -> Result<Self> {
        let mut words = memory::with_capacity(bits.len() / 64 + 1)?;
        let mut ones = 0;
        for word in bits.bit_chunks().iter_padded() {
            words.push((word, ones));
            ones += i64::from(word.count_ones());
        }
        Ok(Self { words })
    }

    #[inline(always)]
    fn ones_before(&self, bit: usize) -> i64 {
        let (word, ones) = self.words[bit / 64];
        ones + i64::from((word & ((1 << (bit % 64)) - 1)).count_ones())
    }
}
