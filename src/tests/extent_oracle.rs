//! The three-part definition of an extent, tried on every segment.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_rational::BigRational as Ratio;
use num_traits::{One, Signed, ToPrimitive};

use super::core_oracle::common_denominator;
use super::tracks::{Item, reshape};
use crate::extents::Extent;
use crate::search::{Answer, Width};
use crate::track::Shape;

/// All extents, by rank.
pub fn extents(
    items: &[Item],
    shape: Shape,
    min_density: &Ratio,
    max_drop: Option<&Ratio>,
    max_missing: Option<i64>,
) -> Vec<Extent> {
    let scores: Vec<_> = items.iter().map(|item| &item.total - min_density * &item.width).collect();
    let (scores, unit) = common_denominator(scores.iter());
    let least = max_drop.map(|drop| (-drop * &unit).ceil().to_integer());

    // Row `first`, column `last`: whether all prefixes, all suffixes and all parts pass.
    let mut passes = vec![vec![[true; 3]; items.len()]; items.len() + 1];
    let mut segments = Vec::new();
    for first in (0..items.len()).rev() {
        let (mut score, mut longest) = (BigInt::default(), None);
        for last in first..items.len() {
            score += &scores[last];
            let shorter = if last > first { passes[first][last - 1] } else { [true; 3] };
            let is_broken =
                last > first && items[last].follows_break(&items[last - 1], max_missing);
            let prefixes = shorter[0] && !score.is_negative() && !is_broken;
            let suffixes = passes[first + 1][last][1] && !score.is_negative();
            let parts = shorter[2]
                && passes[first + 1][last][2]
                && least.as_ref().is_none_or(|least| score >= *least);
            passes[first][last] = [prefixes, suffixes, parts];
            if prefixes && suffixes && parts {
                longest = Some((Reverse(score.clone()), first, last));
            }
        }
        segments.extend(longest);
    }
    let mut maximal = segments.clone();
    maximal.retain(|(_, first, last)| !segments.iter().any(|all| all.1 < *first && all.2 >= *last));
    maximal.sort();

    let report = |(Reverse(score), first, last): (Reverse<BigInt>, usize, usize)| {
        let total: Ratio = items[first..=last].iter().map(|item| &item.total).sum();
        let width: Ratio = items[first..=last].iter().map(|item| &item.width).sum();
        let rounded = |ratio: &Ratio| ratio.to_f64().unwrap();
        let segment = Answer {
            from: items[first].position,
            to: items[last].position,
            total: rounded(&total),
            width: Width::Real(rounded(&width)),
            density: rounded(&(total / width)),
        };
        Extent {
            segment: reshape(segment, shape),
            score: rounded(&Ratio::new(score, unit.clone())),
        }
    };
    maximal.into_iter().map(report).collect()
}

/// What a limit stands for, unless values or widths are floats.
pub fn simplest_fraction(value: f64) -> Ratio {
    fn between(low: Ratio, high: Ratio) -> Ratio {
        let whole = low.floor();
        match &whole + Ratio::one() {
            next if next < high => next,
            _ if low == whole => &whole + ((high - &whole).recip().floor() + Ratio::one()).recip(),
            _ => &whole + between((high - &whole).recip(), (low - &whole).recip()).recip(),
        }
    }
    let exactly = |value| Ratio::from_float(value).unwrap();
    let halfway = |neighbour| (exactly(value) + exactly(neighbour)) / BigInt::from(2);
    match value.fract() {
        0.0 => exactly(value),
        _ => between(halfway(value.next_down()), halfway(value.next_up())),
    }
}
