//! Estimates the length of the fragments behind single reads.
//!
//! Around a bound site, forward reads pile up to the left and reverse reads to the right, one
//! fragment's length apart. So that is the commonest distance from a forward read's 5' end to a
//! reverse read's (the cross-correlation of Kharchenko and others, 2008).

use std::ops::Range;

use crate::memory::{self, Result};

/// Where the strands show no length.
const DEFAULT_LENGTH: i64 = 200;
const LENGTHS: Range<i64> = 50..800;
const SMOOTHING: i64 = 60;
const REACH: i64 = LENGTHS.end + SMOOTHING;
const MIN_DEVIATIONS: f64 = 5.0;

/// The 5' ends of reads, on one line for all chromosomes.
#[derive(Default)]
pub struct Strands {
    ends: [Vec<i64>; 2],
}

impl Strands {
    pub fn len(&self) -> usize {
        self.ends.iter().map(Vec::len).sum()
    }

    pub fn add(&mut self, chromosome: usize, read: &Range<i64>, is_reverse: bool) -> Result<()> {
        let end = if is_reverse { read.end } else { read.start };
        let end = ((chromosome as i64) << 33) + end;
        let ends = &mut self.ends[usize::from(is_reverse)];
        if ends.last() == Some(&end) { Ok(()) } else { memory::push(ends, end) }
    }

    pub fn fragment_length(&self) -> crate::formats::Result<i64> {
        let [forward, reverse] = &self.ends;
        let counts = distances(&distinct(forward)?, &distinct(reverse)?);
        let smoothed = |length: i64| -> f64 {
            let weighted =
                |by: i64| (SMOOTHING - by.abs()) as f64 * counts[(REACH + length + by) as usize];
            (-SMOOTHING..SMOOTHING).map(weighted).sum::<f64>() / SMOOTHING as f64
        };
        let best = LENGTHS.max_by(|&a, &b| smoothed(a).total_cmp(&smoothed(b)));
        let stands_out = |&length: &i64| {
            let (peak, mirror) = (smoothed(length), smoothed(-length));
            length > LENGTHS.start && peak - mirror > MIN_DEVIATIONS * (peak + mirror).sqrt()
        };
        Ok(best.filter(stands_out).unwrap_or(DEFAULT_LENGTH))
    }
}

fn distinct(ends: &[i64]) -> Result<Vec<i64>> {
    let mut ends = memory::collect(ends.iter().copied())?;
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

/// How often one of `to` lies at each distance from one of `from`, from `-REACH` on.
fn distances(from: &[i64], mut to: &[i64]) -> Vec<f64> {
    let mut counts = vec![0_u32; 2 * REACH as usize + 1];
    for origin in from {
        to = &to[to.iter().take_while(|&&end| end < origin - REACH).count()..];
        for end in to.iter().take_while(|&&end| end <= origin + REACH) {
            counts[(end - origin + REACH) as usize] += 1;
        }
    }
    counts.into_iter().map(f64::from).collect()
}
