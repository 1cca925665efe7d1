//! From an extent's area to its surprise, and from all the surprises to a false discovery rate.

use crate::memory::{self, Result};

/// Real reads cluster more than random ones do. A p-value is taken e to this power times larger.
const HEAVY_TAIL: f64 = 4.0;

/// Below this ratio the formula's terms cancel, and the start of its series is more exact.
const CLOSE: f64 = 1.00001;

/// As `max_density.surprise`: a Poisson count is this high with a chance of at most e^-surprise.
pub fn surprise(observed: f64, expected: f64) -> f64 {
    let (excess, ratio) = (observed - expected, observed / expected);
    if excess <= 0.0 {
        0.0
    } else if ratio < CLOSE {
        excess / (4.0 * expected + 2.0 * observed) * excess * 3.0
    } else {
        observed * ratio.ln() - observed + expected
    }
}

/// The surprise that chance is expected to reach once in so many `tests`.
pub fn least_surprise(tests: f64) -> f64 {
    tests.ln() + HEAVY_TAIL
}

/// The q-values of Benjamini and Hochberg: of the r most surprising extents, chance is expected to
/// give e^(least - surprise), and q is the least such share of any top list that holds an extent.
pub struct Discoveries {
    /// Surprise and q, from the most surprising on.
    ranked: Vec<(f64, f64)>,
}

impl Discoveries {
    pub fn among(surprises: impl Iterator<Item = f64>, tests: f64) -> Result<Self> {
        let mut ranked = Vec::new();
        for surprise in surprises {
            memory::push(&mut ranked, (surprise, 0.0))?;
        }
        ranked.sort_unstable_by(|this, that| that.0.total_cmp(&this.0));
        let (least, mut lowest) = (least_surprise(tests), f64::INFINITY);
        for (index, (surprise, q)) in ranked.iter_mut().enumerate().rev() {
            lowest = lowest.min((least - *surprise).exp() / (index + 1) as f64);
            // Never 0, which is no rate to ask for and has no logarithm.
            *q = lowest.max(f64::MIN_POSITIVE);
        }
        Ok(Self { ranked })
    }

    /// `surprise` must be one of theirs.
    pub fn q(&self, surprise: f64) -> f64 {
        self.ranked[self.ranked.partition_point(|&(other, _)| other > surprise)].1
    }
}
