//! The integers that the kernel runs on: 64 bits, 128 bits, or as many as it takes.

use std::fmt::Debug;

use arrow::datatypes::i256;
use num_bigint::BigInt;

use crate::memory::{self, Result};

/// Sums stay two bits short of the type's size, so that no difference or product overflows.
pub trait Integer: Clone + Debug + Ord + From<i64> + Into<BigInt> {
    /// Holds the product of two sums.
    type Product: Clone + Ord + std::ops::Sub<Output = Self::Product>;

    /// `value * 2^shift`, which must fit.
    fn shifted(value: i128, shift: u32) -> Self;
    fn from_big(value: BigInt) -> Option<Self>;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    /// A product that is known to fit.
    fn times(&self, other: &Self) -> Self;
    fn cross(&self, other: &Self) -> Self::Product;

    /// Stops a loop that stores these numbers from draining the emergency reserve.
    #[inline(always)]
    fn check_memory() -> Result<()> {
        Ok(())
    }
}

macro_rules! fixed_size_integer {
    ($integer:ty, $product:ty, $multiply:expr) => {
        impl Integer for $integer {
            type Product = $product;

            #[inline(always)]
            fn shifted(value: i128, shift: u32) -> Self {
                (value as Self) << shift
            }

            fn from_big(value: BigInt) -> Option<Self> {
                value.try_into().ok()
            }

            #[inline(always)]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline(always)]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline(always)]
            fn times(&self, other: &Self) -> Self {
                self * other
            }

            #[inline(always)]
            fn cross(&self, other: &Self) -> $product {
                $multiply(*self, *other)
            }
        }
    };
}

fixed_size_integer!(i64, i128, |this, that| i128::from(this) * i128::from(that));
fixed_size_integer!(i128, i256, widening_multiply);

/// The second factor is a width, which nearly always fits 64 bits even where totals do not.
#[inline(always)]
fn widening_multiply(total: i128, width: i128) -> i256 {
    let Ok(width) = u64::try_from(width) else {
        return i256::from(total).wrapping_mul(i256::from(width));
    };
    let low = u128::from(total as u64) * u128::from(width);
    let high = (total >> 64) * i128::from(width) + (low >> 64).cast_signed();
    i256::from_parts(high.cast_unsigned() << 64 | u128::from(low as u64), high >> 64)
}

impl Integer for BigInt {
    type Product = Self;

    fn shifted(value: i128, shift: u32) -> Self {
        Self::from(value) << shift
    }

    fn from_big(value: BigInt) -> Option<Self> {
        Some(value)
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn cross(&self, other: &Self) -> Self {
        self * other
    }

    fn check_memory() -> Result<()> {
        memory::check()
    }
}
