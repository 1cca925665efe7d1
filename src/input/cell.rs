//! One number of any SQL type.

use std::fmt::{self, Display, Formatter};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::FromPrimitive;

use crate::search::{Exact, Number};

/// How a column's stored numbers are to be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Floating,
    /// An integer with this many digits after the decimal point.
    Fixed(u8),
}

impl Notation {
    pub const WHOLE: Self = Self::Fixed(0);

    /// How the number 1 is stored.
    pub fn unit(self) -> i128 {
        match self {
            Self::Floating => 1,
            Self::Fixed(scale) => 10_i128.pow(scale.into()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    pub stored: Number,
    pub notation: Notation,
}

impl Cell {
    /// `None` for NaN and the infinities.
    pub fn to_ratio(self) -> Option<BigRational> {
        match self.notation {
            Notation::Floating => BigRational::from_float(self.stored.rough),
            Notation::Fixed(_) => {
                Some(BigRational::new(self.digits(), self.notation.unit().into()))
            }
        }
    }

    /// The nearest double.
    pub fn to_double(self) -> f64 {
        match self.notation {
            Notation::Floating => self.stored.rough,
            Notation::Fixed(_) => {
                Exact::whole(self.digits()).over(&Exact::whole(self.notation.unit()))
            }
        }
    }

    fn digits(self) -> BigInt {
        BigInt::from_f64(self.stored.rough).unwrap_or_default() + self.stored.rest
    }
}

impl Display for Cell {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.notation {
            Notation::Floating => write!(f, "{:?}", self.stored.rough),
            Notation::WHOLE => write!(f, "{}", self.digits()),
            Notation::Fixed(scale) => {
                let (digits, scale) = (self.digits(), usize::from(scale));
                let sign = if self.stored.rough < 0.0 { "-" } else { "" };
                let digits = format!("{:0>1$}", digits.magnitude().to_string(), scale + 1);
                let (whole, fraction) = digits.split_at(digits.len() - scale);
                write!(f, "{sign}{whole}.{fraction}")
            }
        }
    }
}

/// A value as an error message shows it.
pub fn show(cell: Option<Cell>) -> String {
    cell.map_or_else(|| "NULL".to_owned(), |cell| cell.to_string())
}
