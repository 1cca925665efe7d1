//! Arithmetic without rounding.

mod exact;
mod fraction;
mod integer;

pub use exact::{Exact, bit_length, decompose};
pub use fraction::simplest_fraction;
pub(crate) use integer::with_integers;
pub use integer::{Integer, Sum};
