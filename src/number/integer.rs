//! The integers that the searches run on: 64, 128 or 256 bits, or as many as it takes.

use std::fmt::Debug;
use std::ops::Sub;

use arrow::datatypes::i256;
use dashu_int::IBig;
use dashu_int::ops::BitTest;

use crate::memory::{self, Result};

/// A number that adds up without rounding. Its default is zero.
pub trait Sum: Clone + Debug + Default + Ord {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
}

/// Sums stay two bits short of the type's size, so that no difference or product overflows.
pub trait Integer: Sum + From<i64> {
    /// Holds the product of a total and a width.
    type Product: Clone + Ord + Sub<Output = Self::Product>;

    /// `value * 2^shift`, which must fit.
    fn shifted(value: i128, shift: u32) -> Self;
    fn from_big(value: IBig) -> Option<Self>;
    fn into_big(self) -> IBig;
    /// A product that is known to fit.
    fn times(&self, other: &Self) -> Self;
    fn cross(&self, width: &Self) -> Self::Product;

    /// Stops a loop that stores these numbers from draining the emergency reserve.
    #[inline(always)]
    fn check_memory() -> Result<()> {
        Ok(())
    }
}

/// Evaluates `$body` with `$integer` as the narrowest type for totals and widths of so many bits.
macro_rules! with_integers {
    ($total_bits:expr, $width_bits:expr, $integer:ident => $body:expr) => {
        match ($total_bits, $width_bits) {
            (..=61, ..=61) => with_integers!(@ $integer = i64, $body),
            (..=125, ..=125) => with_integers!(@ $integer = i128, $body),
            (..=189, ..=61) => with_integers!(@ $integer = arrow::datatypes::i256, $body),
            _ => with_integers!(@ $integer = dashu_int::IBig, $body),
        }
    };
    (@ $integer:ident = $type:ty, $body:expr) => {{
        type $integer = $type;
        $body
    }};
}

pub(crate) use with_integers;

macro_rules! primitive_integer {
    ($integer:ty, $product:ty, $multiply:expr) => {
        impl Sum for $integer {
            #[inline(always)]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            #[inline(always)]
            fn minus(&self, other: &Self) -> Self {
                self - other
            }
        }

        impl Integer for $integer {
            type Product = $product;

            #[inline(always)]
            fn shifted(value: i128, shift: u32) -> Self {
                (value as Self) << shift
            }

            #[inline]
            fn from_big(value: IBig) -> Option<Self> {
                value.try_into().ok()
            }

            #[inline]
            fn into_big(self) -> IBig {
                self.into()
            }

            #[inline(always)]
            fn times(&self, other: &Self) -> Self {
                self * other
            }

            #[inline(always)]
            fn cross(&self, width: &Self) -> $product {
                $multiply(*self, *width)
            }
        }
    };
}

primitive_integer!(i64, i128, |total, width| i128::from(total) * i128::from(width));
primitive_integer!(i128, i256, widening_multiply);

/// A width nearly always fits 64 bits, even where totals do not.
#[inline(always)]
fn widening_multiply(total: i128, width: i128) -> i256 {
    let Ok(width) = u64::try_from(width) else {
        return i256::from(total).wrapping_mul(i256::from(width));
    };
    let low = u128::from(total as u64) * u128::from(width);
    let high = (total >> 64) * i128::from(width) + (low >> 64).cast_signed();
    i256::from_parts(high.cast_unsigned() << 64 | u128::from(low as u64), high >> 64)
}

impl Sum for i256 {
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self.wrapping_add(*other)
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        self.wrapping_sub(*other)
    }
}

/// Its own product, since totals leave 64 bits free for a width.
impl Integer for i256 {
    type Product = Self;

    #[inline(always)]
    fn shifted(value: i128, shift: u32) -> Self {
        Self::from(value) << shift as u8
    }

    fn from_big(value: IBig) -> Option<Self> {
        let high = (value.bit_len() < 192).then(|| i128::try_from(&value >> 128).ok())??;
        Some(Self::from_parts((value & IBig::from(u128::MAX)).try_into().ok()?, high))
    }

    fn into_big(self) -> IBig {
        let (low, high) = self.to_parts();
        (IBig::from(high) << 128) + low
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self.wrapping_mul(*other)
    }

    #[inline(always)]
    fn cross(&self, width: &Self) -> Self {
        self.wrapping_mul(Self::from_parts((width.as_i128() as u64).into(), 0))
    }
}

impl Sum for IBig {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

impl Integer for IBig {
    type Product = Self;

    fn shifted(value: i128, shift: u32) -> Self {
        Self::from(value) << shift as usize
    }

    fn from_big(value: IBig) -> Option<Self> {
        Some(value)
    }

    fn into_big(self) -> IBig {
        self
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn cross(&self, width: &Self) -> Self {
        self * width
    }

    fn check_memory() -> Result<()> {
        memory::check()
    }
}
