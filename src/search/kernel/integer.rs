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
                $multiply(<$product>::from(*self), <$product>::from(*other))
            }
        }
    };
}

fixed_size_integer!(i64, i128, i128::wrapping_mul);
fixed_size_integer!(i128, i256, i256::wrapping_mul);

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
