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
/// Broad peaks and few reads need more smoothing. The first width that is precise enough is taken.
const WIDTHS: [i64; 4] = [60, 120, 240, 480];
const PRECISION: f64 = 0.03;
const REACH: i64 = LENGTHS.end + 2 * WIDTHS[WIDTHS.len() - 1];
/// Bounds the time where every base has a read.
const ENOUGH_PAIRS: usize = 100_000_000;
/// Of the counts' noise, for a top to be believed.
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

    pub fn fragment_length(&self) -> Result<i64> {
        let [forward, reverse] = &self.ends;
        let distances = Distances::between(&distinct(forward)?, &distinct(reverse)?);
        let tops: Vec<Top> = WIDTHS.iter().filter_map(|&width| distances.top(width)).collect();
        let precise = tops.iter().find(|top| top.error <= PRECISION * top.length as f64);
        let best = precise.or_else(|| tops.iter().min_by(|a, b| a.error.total_cmp(&b.error)));
        Ok(best.map_or(DEFAULT_LENGTH, |top| top.length))
    }
}

fn distinct(ends: &[i64]) -> Result<Vec<i64>> {
    let mut ends = memory::collect(ends.iter().copied())?;
    ends.sort_unstable();
    ends.dedup();
    Ok(ends)
}

/// How many pairs of reads are each distance apart, from `-REACH` to `REACH`.
struct Distances(Vec<u32>);

struct Top {
    length: i64,
    /// Its standard error: the noise of the slope there, over the curvature.
    error: f64,
}

impl Distances {
    fn between(forward: &[i64], mut reverse: &[i64]) -> Self {
        let (mut counts, mut pairs) = (vec![0; 2 * REACH as usize + 1], 0);
        for start in forward {
            reverse = &reverse[reverse.iter().take_while(|&&end| end < start - REACH).count()..];
            for end in reverse.iter().take_while(|&&end| end <= start + REACH) {
                counts[(end - start + REACH) as usize] += 1;
                pairs += 1;
            }
            if pairs > ENOUGH_PAIRS {
                break;
            }
        }
        Self(counts)
    }

    /// The counts within `width` of `distance`, with weights that fall from 1 to 0.
    fn smoothed(&self, distance: i64, width: i64) -> f64 {
        let counts = &self.0[(REACH + distance - width) as usize..];
        let weighted =
            (-width..width).zip(counts).map(|(by, &n)| (width - by.abs()) * i64::from(n));
        weighted.sum::<i64>() as f64 / width as f64
    }

    /// The highest local top, if it stands out. Short reads make a false one at their own length,
    /// of which only a slope reaches into `LENGTHS`.
    fn top(&self, width: i64) -> Option<Top> {
        let at = |distance| self.smoothed(distance, width);
        let heights: Vec<f64> = LENGTHS.map(at).collect();
        let around = (LENGTHS.start + 1..).zip(heights.windows(3));
        let tops = around.filter(|(_, it)| it[0] < it[1] && it[1] >= it[2]);
        let (length, height) =
            tops.map(|(at, it)| (at, it[1])).max_by(|a, b| a.1.total_cmp(&b.1))?;
        // Reads that face away from each other share all but the fragments.
        let mirror = at(-length);
        let stands_out = height - mirror > MIN_DEVIATIONS * ((height + mirror) * 2.0 / 3.0).sqrt();
        let drop = 2.0 * height - at(length - width) - at(length + width);
        let error = (2.0 * height).sqrt() * width as f64 / drop;
        (stands_out && drop > 0.0).then_some(Top { length, error })
    }
}
