//! The two ways that input is held: rows of numbers, and one bit a base.

mod bits;
mod blocks;
mod grid;
mod numbers;
mod rows;
mod series;
mod values;
mod window;

use std::ops::Range;

pub use bits::Bits;
pub use numbers::{Number, Numbers};
pub use rows::Rows;
pub use series::Series;
pub use values::Values;

use super::screen::Block;
use super::{Pick, Query, Span};
use crate::memory::Result;

/// Consecutive input in order of position, with nothing missing in between.
pub trait Track: Sized {
    fn len(&self) -> usize;

    /// The positions that `rows` cover.
    fn span(&self, rows: Range<usize>, query: &Query) -> Span;

    /// The row that covers `position`, or the last of the events there.
    fn row_at(&self, position: i64) -> usize;

    /// The first row of any pick that includes `row` or a later one.
    fn reach_before(&self, row: usize, query: &Query) -> usize;

    /// One past the last row of any pick that includes a row before `row`.
    fn reach_after(&self, row: usize, query: &Query) -> usize;

    /// Sums up `rows` for the screen, `size` at a time. `size` is a power of two.
    fn blocks(
        &self,
        rows: Range<usize>,
        size: usize,
        density: f64,
        query: &Query,
    ) -> Result<Vec<Block>>;

    /// A made-up pick that no segment of `rows` outranks, where one comes cheap.
    fn ceiling(&self, rows: Range<usize>, query: &Query) -> Option<Pick>;

    /// The best segment within `span`, exactly. If that is less dense than `floor`, any segment.
    fn best(&self, span: Span, floor: Option<&Pick>, query: &Query) -> Result<Option<Pick>>;

    fn excerpt(&self, rows: Range<usize>) -> Result<Self>;
}
