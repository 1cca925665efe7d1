//! Random inputs that lean towards what is hard: ties, extremes, and widths near the bounds.

use std::sync::Arc;

use arrow::array::{Decimal128Array, Float64Array, Int32Array, Int64Array};
use fastrand::Rng;
use num_rational::BigRational as Ratio;

use crate::input::Column;

/// A column of one of the kinds of SQL number.
#[derive(Clone, Debug)]
pub enum Data {
    Integer(Vec<Option<i32>>),
    Bigint(Vec<Option<i64>>),
    Decimal(Vec<Option<i128>>, u8),
    Double(Vec<Option<f64>>),
}

impl Data {
    pub fn bigints(values: impl IntoIterator<Item = i64>) -> Self {
        Self::Bigint(values.into_iter().map(Some).collect())
    }

    pub fn doubles(values: impl IntoIterator<Item = f64>) -> Self {
        Self::Double(values.into_iter().map(Some).collect())
    }

    pub fn ratio(&self, row: usize) -> Option<Ratio> {
        match self {
            Self::Integer(values) => Some(Ratio::from_integer(values[row]?.into())),
            Self::Bigint(values) => Some(Ratio::from_integer(values[row]?.into())),
            Self::Decimal(digits, scale) => {
                Some(Ratio::new(digits[row]?.into(), 10_i128.pow((*scale).into()).into()))
            }
            Self::Double(values) => Ratio::from_float(values[row]?),
        }
    }

    pub fn column(&self, rows: &[usize]) -> Column {
        fn pick<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
            rows.iter().map(|&row| values[row]).collect()
        }
        match self {
            Self::Integer(values) => {
                Column::new("x", Arc::new(Int32Array::from(pick(values, rows))), 0)
            }
            Self::Bigint(values) => {
                Column::new("x", Arc::new(Int64Array::from(pick(values, rows))), 0)
            }
            Self::Decimal(digits, scale) => {
                Column::new("x", Arc::new(Decimal128Array::from(pick(digits, rows))), *scale)
            }
            Self::Double(values) => {
                Column::new("x", Arc::new(Float64Array::from(pick(values, rows))), 0)
            }
        }
    }

    pub fn with_some_nulls(mut self, rng: &mut Rng) -> Self {
        fn punch<T>(values: &mut [Option<T>], rng: &mut Rng) {
            values.iter_mut().filter(|_| rng.u8(..25) == 0).for_each(|value| *value = None);
        }
        match &mut self {
            _ if rng.u8(..4) > 0 => {}
            Self::Integer(values) => punch(values, rng),
            Self::Bigint(values) => punch(values, rng),
            Self::Decimal(digits, _) => punch(digits, rng),
            Self::Double(values) => punch(values, rng),
        }
        self
    }
}

pub fn values(len: usize, signed: bool, rng: &mut Rng) -> Data {
    let (pattern, period) = (rng.u8(..8), rng.i64(2..12));
    let shift = if signed && rng.bool() { rng.i64(0..8) } else { 0 };
    let small: Vec<i64> = (0..len as i64)
        .map(|row| match pattern {
            0 => rng.i64(0..2),
            1 => rng.i64(0..4),
            2 => row / period + rng.i64(0..2),
            3 => (len as i64 - row) / period + rng.i64(0..2),
            4 => row % period,
            5 => i64::from(rng.u8(..20) == 0) * period,
            6 => period,
            _ => rng.i64(0..1000),
        } - shift)
        .collect();
    let kind = rng.u8(..15);
    let small = small.into_iter();
    match kind {
        0 => Data::bigints(
            small.map(|value| if value < 0 { i64::MIN - value } else { i64::MAX - value }),
        ),
        1 => Data::bigints(small.map(|value| value * ((1 << 44) + 1))),
        2 => Data::Decimal(small.map(|value| Some(value.into())).collect(), rng.u8(1..38)),
        3 => Data::Decimal(small.map(|value| Some(i128::MAX / 3 + i128::from(value))).collect(), 0),
        4 | 5 => Data::doubles(small.map(|value| value as f64 / 10.0)),
        6 => Data::doubles(small.map(|value| value as f64 * power_of_ten(rng.i32(-320..=300)))),
        7 => {
            let scale = [5e-324, 1e-308, 1e303][rng.usize(..3)];
            Data::doubles(small.map(|value| value as f64 * scale))
        }
        8 => {
            let outlier = if signed { -1e18 } else { 1e18 };
            Data::doubles(small.map(|value| if rng.u8(..30) == 0 { outlier } else { value as f64 }))
        }
        12 => Data::doubles(small.map(|value| value as f64 + 1e-30)),
        9..=11 => Data::Integer(small.map(|value| value.try_into().ok()).collect()),
        _ => Data::bigints(small),
    }
}

fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap()
}

/// Whole widths of a few units, some of them wider than most bounds.
pub fn lengths(len: usize, rng: &mut Rng) -> Vec<i64> {
    let (pattern, most) = (rng.u8(..5), rng.i64(2..6));
    let length = |_| match pattern {
        0 => 1,
        1 => most,
        2 if rng.u8(..12) == 0 => rng.i64(1..60),
        2 => 1,
        _ => rng.i64(1..=most),
    };
    (0..len).map(length).collect()
}

/// Widths, and the size of the unit that they were drawn in.
pub fn widths(len: usize, rng: &mut Rng) -> (Data, f64) {
    let lengths = lengths(len, rng).into_iter();
    match rng.u8(..10) {
        0 => (Data::Decimal(lengths.map(|width| Some(i128::from(width) * 25)).collect(), 2), 0.25),
        1 => (Data::bigints(lengths.map(|width| (width << 56) + rng.i64(-1..=1))), 2f64.powi(56)),
        2 => (
            Data::doubles(
                lengths.map(|width| if rng.u8(..9) == 0 { 1e-300 } else { width as f64 }),
            ),
            1.0,
        ),
        3 | 4 => {
            let unit = [0.1, 0.1, 1e-320, 1e300][rng.usize(..4)];
            (Data::doubles(lengths.map(|width| width as f64 * unit)), unit)
        }
        _ => (Data::bigints(lengths), 1.0),
    }
}

/// The limits of a search for cores.
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub wmin: f64,
    pub wmax: Option<f64>,
    pub k: Option<usize>,
    pub min_density: Option<f64>,
    pub max_missing: Option<i64>,
}

impl Limits {
    /// Bounds of up to `most` units, and no end to the list yet.
    pub fn random(most: u32, unit: f64, rng: &mut Rng) -> Self {
        let wmin = f64::from(rng.u32(0..=most)) + if rng.u8(..8) == 0 { 0.5 } else { 0.0 };
        let wmax = match rng.u8(..6) {
            0 => None,
            1 => Some(wmin),
            2 => Some(wmin + f64::from(rng.u32(0..=2 * most))),
            _ => Some(wmin + f64::from(rng.u32(0..=wmin as u32))),
        };
        Self { wmin: wmin * unit, wmax: wmax.map(|wmax| wmax * unit), ..Self::default() }
    }

    /// Ways to end a list whose densities are these. A threshold sits right at one of them.
    pub fn endings(self, densities: &[f64], rng: &mut Rng) -> [Self; 3] {
        let density = rng.choice(densities).copied().unwrap_or(0.0);
        let min_density = Some(if rng.bool() { density } else { density.next_up() });
        let some_k = Some(rng.usize(1..20)).filter(|_| rng.bool());
        [
            Self { k: Some(1), ..self },
            Self { k: Some(rng.usize(2..6)), ..self },
            Self { k: some_k, min_density, ..self },
        ]
    }

    pub fn stated(self) -> [Option<f64>; 5] {
        let [k, max_missing] = [self.k.map(|k| k as f64), self.max_missing.map(|most| most as f64)];
        [Some(self.wmin), self.wmax, k, self.min_density, max_missing]
    }
}
