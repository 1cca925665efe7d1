//! The definition, spelled out: list every feasible segment, rank them, and take them greedily.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational as Ratio;
use num_traits::{One, ToPrimitive, Zero};

use crate::stream::{Answer, Width};

#[derive(Clone, Debug)]
pub struct Ask {
    pub wmin: Ratio,
    pub wmax: Option<Ratio>,
    pub k: Option<usize>,
    pub min_density: Option<f64>,
}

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

/// `rows` are `(pos, a, w)`, in order.
pub fn segments(rows: &[(i64, Ratio, Ratio)], ask: &Ask) -> Vec<Answer> {
    let (values, value_unit) = common_denominator(rows.iter().map(|row| &row.1));
    let (widths, width_unit) = common_denominator(rows.iter().map(|row| &row.2));
    let wmin = (&ask.wmin * &width_unit).ceil().to_integer();
    let wmax = ask.wmax.as_ref().map(|wmax| (wmax * &width_unit).floor().to_integer());
    let mut feasible = Vec::new();
    for first in 0..rows.len() {
        let (mut total, mut width) = (BigInt::zero(), BigInt::zero());
        for last in first..rows.len() {
            total += &values[last];
            width += &widths[last];
            if wmax.as_ref().is_some_and(|wmax| width > *wmax) {
                break;
            }
            if width >= wmin {
                let total = Fraction(total.clone(), value_unit.clone());
                let width = Fraction(width.clone(), width_unit.clone());
                feasible.push(Segment { first: rows[first].0, last: rows[last].0, total, width });
            }
        }
    }
    greedy(feasible, ask)
}

/// `values` are those of the units from `start` on.
pub fn units(start: i64, values: Vec<Ratio>, ask: &Ask) -> Vec<Answer> {
    let rows: Vec<_> =
        (start..).zip(values).map(|(pos, value)| (pos, value, Ratio::one())).collect();
    let half_open = |answer: Answer| Answer { to: answer.to + 1, ..whole_width(answer) };
    segments(&rows, ask).into_iter().map(half_open).collect()
}

pub fn clusters(events: &[(i64, Ratio)], ask: &Ask) -> Vec<Answer> {
    let (weights, unit) = common_denominator(events.iter().map(|event| &event.1));
    let mut at: BTreeMap<i64, BigInt> = BTreeMap::new();
    for (event, weight) in events.iter().zip(weights).filter(|(_, weight)| !weight.is_zero()) {
        *at.entry(event.0).or_default() += weight;
    }
    let wmin = ask.wmin.ceil().to_integer();
    let wmax = ask.wmax.as_ref().map(|wmax| wmax.floor().to_integer());
    let mut feasible = Vec::new();
    for &first in at.keys() {
        let mut total = BigInt::zero();
        for (&last, weight) in at.range(first..) {
            total += weight;
            let width = (BigInt::from(last) - first + BigInt::one()).max(wmin.clone());
            if wmax.as_ref().is_some_and(|wmax| width > *wmax) {
                break;
            }
            let (total, width) =
                (Fraction(total.clone(), unit.clone()), Fraction(width, BigInt::one()));
            feasible.push(Segment { first, last, total, width });
        }
    }
    greedy(feasible, ask).into_iter().map(whole_width).collect()
}

fn greedy(mut feasible: Vec<Segment>, ask: &Ask) -> Vec<Answer> {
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
        if Some(picks.len()) == ask.k || ask.min_density.is_some_and(|least| density < least) {
            break;
        }
        let (total, width) = (segment.total.rounded(), Width::Real(segment.width.rounded()));
        picks.push(Answer { from: segment.first, to: segment.last, total, width, density });
    }
    picks
}

fn common_denominator<'a>(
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

fn whole_width(answer: Answer) -> Answer {
    let Width::Real(width) = answer.width else { return answer };
    Answer { width: Width::Whole(width as i64), ..answer }
}
