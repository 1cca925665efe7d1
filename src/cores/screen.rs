//! Rules out, in floating point, nearly everything that cannot reach a given density.
//!
//! A stretch's *excess* is its total minus the density times its width, and a segment reaches
//! the density exactly when its excess is not negative. A track sums itself up in small blocks,
//! with vector instructions, and the screen looks at those alone. A segment that ends in a block
//! stays a suspect only if all of these can hold:
//!
//! 1. The blocks it covers, plus the most that its two end blocks can add, have no deficit.
//! 2. Some row within reach is above the density.
//! 3. The runs or events within reach hold enough to fill `wmin` at that density.
//!
//! The first does the work on dense tracks, and the others where one row is about as wide as a
//! segment. Every test leaves a margin for rounding, so the screen never drops a pick.

use std::ops::Range;

use super::Query;
use super::searchable::{Block, Searchable};
use crate::memory::{self, Result};
use crate::track::Shape;

pub const MAX_BLOCK_ROWS: usize = 256;
const MIN_BLOCK_RUNS: usize = 32;

/// How closely to look. The number divides the size of a block.
#[derive(Clone, Copy)]
pub enum Grain {
    Coarse = 1,
    Fine = 8,
}

/// The parts of `rows` that hold every pick whose reported density is `density` or more.
pub fn suspects(
    track: &impl Searchable,
    rows: Range<usize>,
    density: f64,
    grain: Grain,
    query: &Query,
) -> Result<Vec<Range<usize>>> {
    let density = safely_below(density, query);
    if !density.is_finite() {
        return Ok(vec![rows]);
    }
    let size =
        block_size(track.reach_after(rows.start, query) - rows.start, grain, query.layout.shape);
    let blocks = track.blocks(rows.clone(), size, density, query)?;
    let mut suspects = suspect_blocks(blocks, density, query)?;
    let row = |block: usize| (rows.start + block * size).min(rows.end);
    suspects.iter_mut().for_each(|blocks| *blocks = row(blocks.start)..row(blocks.end));
    Ok(suspects)
}

/// The two end blocks loosen the bound by about their size, so they must stay small beside the
/// noise in a segment, which grows with the square root of its rows. An event's bound is looser.
/// Runs are short in a peak and long around it, so the reach at one place says little of the next.
fn block_size(reach: usize, grain: Grain, shape: Shape) -> usize {
    let size = (reach as f64).powf(0.6) as usize;
    let size = match shape {
        Shape::Weighted => size,
        Shape::Runs => size.max(MIN_BLOCK_RUNS),
        Shape::Events => size / 4,
    };
    1 << (size.min(MAX_BLOCK_ROWS) / grain as usize).max(2).ilog2()
}

/// A density in stored units that lies clearly below all that are reported as `density`.
fn safely_below(density: f64, query: &Query) -> f64 {
    let stored = density.next_down() * query.layout.value_unit.over(&query.layout.width_unit);
    stored - stored.abs() * 1e-12 - f64::MIN_POSITIVE
}

fn suspect_blocks(
    mut blocks: Vec<Block>,
    density: f64,
    query: &Query,
) -> Result<Vec<Range<usize>>> {
    let Some(limits) = accumulate(&mut blocks, density, query) else {
        return Ok(Vec::from_iter(Some(0..blocks.len())));
    };
    let before = |block: usize| block.checked_sub(1).map_or(Block::default(), |last| blocks[last]);

    let mut suspects: Vec<Range<usize>> = Vec::new();
    let mut starts = Lowest::default();
    // A segment that ends in the current block starts in `oldest..admitted`.
    let (mut oldest, mut admitted, mut past_last_gain) = (0, 0, 0);
    let (mut previous, mut before_admitted) = (Block::default(), Block::default());
    for (index, block) in blocks.iter().enumerate() {
        while admitted <= index && block.width - before_admitted.width >= limits.min_width {
            before_admitted = blocks[admitted];
            starts.admit(before_admitted.excess - before_admitted.gain);
            admitted += 1;
        }
        while previous.width - blocks[oldest].width > limits.max_width {
            oldest += 1;
        }
        starts.expire(oldest, admitted);
        past_last_gain = if block.gain > 0.0 { index + 1 } else { past_last_gain };

        if previous.excess + block.gain + limits.margin >= starts.lowest()
            && past_last_gain > oldest
            && block.mass - before(oldest).mass >= limits.min_mass
        {
            match suspects.last_mut() {
                Some(last) if last.end >= oldest => last.end = index + 1,
                _ => memory::push(&mut suspects, oldest..index + 1)?,
            }
        }
        previous = *block;
    }
    Ok(suspects)
}

/// The thresholds of the three tests, each eased by the most that rounding can amount to.
struct Limits {
    min_width: f64,
    max_width: f64,
    min_mass: f64,
    margin: f64,
}

/// Turns each block's width, excess and mass into running sums. `None` if they overflow.
fn accumulate(blocks: &mut [Block], density: f64, query: &Query) -> Option<Limits> {
    let (mut sum, mut widest) = (Block::default(), 0.0);
    for block in blocks.iter_mut() {
        widest = if block.width > widest { block.width } else { widest };
        sum = Block {
            width: sum.width + block.width,
            excess: sum.excess + block.excess,
            gain: sum.gain + block.gain,
            mass: sum.mass + block.mass,
        };
        *block = Block { gain: block.gain, ..sum };
    }
    // No term passes through more additions than there are blocks, plus rows in a block, and each
    // addition errs by half an epsilon of `magnitude` at most, which bounds all absolute values.
    let rounding = 4.0 * f64::EPSILON * (blocks.len() + MAX_BLOCK_ROWS) as f64;
    let magnitude = 2.0 * sum.gain - sum.excess + 2.0 * density.abs() * sum.width;
    let margin = rounding * magnitude + f64::MIN_POSITIVE;
    let slack = rounding * sum.width + f64::MIN_POSITIVE;

    let bounds = &query.bounds;
    (4.0 * (magnitude + sum.width)).is_finite().then(|| Limits {
        min_width: bounds.rough_min - slack,
        max_width: bounds.rough_max.min(2.0 * bounds.rough_min + widest) + slack,
        min_mass: if query.layout.shape == Shape::Weighted {
            0.0
        } else {
            density.max(0.0) * bounds.rough_min - margin
        },
        margin,
    })
}

/// A lower bound on the least of a sliding range of numbers. It forgets them a generation at a
/// time, which unlike an exact queue takes no branch that the data decides.
struct Lowest {
    older: f64,
    newer: f64,
    newer_begins: usize,
}

impl Default for Lowest {
    fn default() -> Self {
        Self { older: f64::INFINITY, newer: f64::INFINITY, newer_begins: 0 }
    }
}

impl Lowest {
    fn admit(&mut self, value: f64) {
        self.newer = if value < self.newer { value } else { self.newer };
    }

    fn expire(&mut self, oldest: usize, admitted: usize) {
        if oldest >= self.newer_begins {
            *self = Self { older: self.newer, newer: f64::INFINITY, newer_begins: admitted };
        }
    }

    fn lowest(&self) -> f64 {
        if self.older < self.newer { self.older } else { self.newer }
    }
}
