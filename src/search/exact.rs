//! Numbers of the form `mantissa * 2^exponent`. Every integer and every finite double is one,
//! and so is every sum and product of them.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::float::FloatCore;
use num_traits::{One, ToPrimitive, Zero};

#[derive(Clone, Debug)]
pub struct Exact {
    mantissa: BigInt,
    exponent: i32,
}

impl Exact {
    pub fn new(mantissa: impl Into<BigInt>, exponent: i32) -> Self {
        Self { mantissa: mantissa.into(), exponent }
    }

    pub fn whole(value: impl Into<BigInt>) -> Self {
        Self::new(value, 0)
    }

    pub fn from_double(value: f64) -> Self {
        let (mantissa, exponent) = decompose(value);
        Self::new(mantissa, exponent)
    }

    pub fn times(&self, other: &Self) -> Self {
        if other.exponent == 0 && other.mantissa.is_one() {
            return self.clone();
        }
        Self::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }

    /// How many steps of `2^exponent` fit in the number, rounded down.
    pub fn floor_steps(&self, exponent: i32) -> BigInt {
        let shift = self.exponent.abs_diff(exponent);
        if self.exponent >= exponent { &self.mantissa << shift } else { &self.mantissa >> shift }
    }

    /// How many steps of `2^exponent` it takes to reach the number.
    pub fn ceil_steps(&self, exponent: i32) -> BigInt {
        -Self::new(-&self.mantissa, self.exponent).floor_steps(exponent)
    }

    /// The double nearest to `self / divisor`.
    pub fn over(&self, divisor: &Self) -> f64 {
        if let (Some(dividend), Some(divisor)) = (self.as_double(), divisor.as_double()) {
            return dividend / divisor;
        }
        let step = self.exponent.min(divisor.exponent);
        let quotient = BigRational::new_raw(self.floor_steps(step), divisor.floor_steps(step));
        quotient.to_f64().expect("a ratio of integers is a number")
    }

    /// The number as a double, when it plainly is one.
    fn as_double(&self) -> Option<f64> {
        let fits = self.mantissa.bits() <= 53 && self.exponent.abs() < 900;
        fits.then(|| Some(self.mantissa.to_i64()? as f64 * 2f64.powi(self.exponent)))?
    }
}

/// A finite double as `(mantissa, exponent)`, with an odd mantissa unless it is zero.
#[inline(always)]
pub fn decompose(value: f64) -> (i64, i32) {
    let (mantissa, exponent, sign) = value.integer_decode();
    if mantissa.is_zero() {
        return (0, 0);
    }
    let zeros = mantissa.trailing_zeros();
    ((mantissa >> zeros).cast_signed() * i64::from(sign), i32::from(exponent) + zeros.cast_signed())
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.exponent == other.exponent {
            return self.mantissa.cmp(&other.mantissa);
        }
        let step = self.exponent.min(other.exponent);
        self.floor_steps(step).cmp(&other.floor_steps(step))
    }
}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Exact {}
