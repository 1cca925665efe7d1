//! The definition of cores: list every feasible segment, rank them, and take them greedily.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_rational::BigRational as Ratio;
use num_traits::{One, ToPrimitive, Zero};

use super::cases::Limits;
use super::tracks::{Item, reshape, with_zeros};
use crate::search::{Answer, Width};
use crate::track::Shape;

/// A fraction that is never reduced: that would take most of the time.
#[derive(Clone)]
struct Fraction(BigInt, BigInt);

impl Fraction {
    fn rounded(&self) -> f64 {
        Ratio::new_raw(self.0.clone(), self.1.clone()).to_f64().unwrap()
    }
}

struct Segment {
    first: i64,
    last: i64,
    total: Fraction,
    width: Fraction,
}

impl Segment {
    fn density(&self) -> Fraction {
        Fraction(&self.total.0 * &self.width.1, &self.total.1 * &self.width.0)
    }
}

pub fn picks(items: &[Item], shape: Shape, limits: Limits) -> Vec<Answer> {
    let gaps_are_zeros = shape == Shape::Runs && limits.max_missing.is_none();
    let items = if gaps_are_zeros { &with_zeros(items) } else { items };
    let (totals, total_unit) = common_denominator(items.iter().map(|item| &item.total));
    let (widths, width_unit) = common_denominator(items.iter().map(|item| &item.width));
    let stored = |bound: f64| Ratio::from_float(bound).unwrap() * &width_unit;
    let wmin = stored(limits.wmin).ceil().to_integer();
    let wmax = limits.wmax.map(|wmax| stored(wmax).floor().to_integer());
    let mut feasible = Vec::new();
    for from in 0..items.len() {
        let (mut total, mut width) = (BigInt::zero(), BigInt::zero());
        for to in from..items.len() {
            let (first, last) = (items[from].position, items[to].position);
            total += &totals[to];
            width = match shape {
                Shape::Events => BigInt::from(last - first + 1).max(wmin.clone()),
                _ => width + &widths[to],
            };
            let is_broken =
                to > from && items[to].follows_break(&items[to - 1], limits.max_missing);
            if is_broken || wmax.as_ref().is_some_and(|wmax| width > *wmax) {
                break;
            }
            if width >= wmin {
                let total = Fraction(total.clone(), total_unit.clone());
                let width = Fraction(width.clone(), width_unit.clone());
                feasible.push(Segment { first, last, total, width });
            }
        }
    }
    greedy(feasible, limits).into_iter().map(|pick| reshape(pick, shape)).collect()
}

fn greedy(mut feasible: Vec<Segment>, limits: Limits) -> Vec<Answer> {
    // All totals share a denominator, and so do all widths.
    feasible.sort_by(|this, that| {
        let denser = (&that.total.0 * &this.width.0).cmp(&(&this.total.0 * &that.width.0));
        denser.then((this.last, Reverse(this.first)).cmp(&(that.last, Reverse(that.first))))
    });
    let mut picks: Vec<Answer> = Vec::new();
    for segment in feasible {
        if picks.iter().any(|pick| pick.from <= segment.last && segment.first <= pick.to) {
            continue;
        }
        let density = segment.density().rounded();
        if Some(picks.len()) == limits.k || limits.min_density.is_some_and(|least| density < least)
        {
            break;
        }
        let (total, width) = (segment.total.rounded(), Width::Real(segment.width.rounded()));
        picks.push(Answer { from: segment.first, to: segment.last, total, width, density });
    }
    picks
}

pub fn common_denominator<'a>(
    ratios: impl Iterator<Item = &'a Ratio> + Clone,
) -> (Vec<BigInt>, BigInt) {
    let denominator = ratios.clone().fold(BigInt::one(), |common, ratio| {
        if (&common % ratio.denom()).is_zero() {
            common
        } else {
            (ratio * &common).denom() * common
        }
    });
    (ratios.map(|ratio| ratio.numer() * (&denominator / ratio.denom())).collect(), denominator)
}
