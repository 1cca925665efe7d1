//! From a function's arguments, as Arrow arrays, to checked rows and a query.

mod batch;
mod cell;
mod column;
mod limits;
mod motif;

pub use batch::Batch;
pub use column::{Column, MAX_POSITION};
pub use limits::{Limits, Request};
pub use motif::Motif;

use crate::search::Shape;

/// The kinds of input that a function can take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    OrderedRows,
    PlacedRows,
    OrderedRuns,
    Intervals,
    Events,
    Sequence,
}

impl Form {
    /// The arguments that come before the limits.
    pub fn arguments(self) -> &'static [&'static str] {
        match self {
            Self::OrderedRows => &["a", "w"],
            Self::PlacedRows => &["pos", "a", "w"],
            Self::OrderedRuns => &["value", "run_length"],
            Self::Intervals => &["start", "end", "value"],
            Self::Events => &["pos", "weight"],
            Self::Sequence => &["sequence", "motif"],
        }
    }

    /// Whether the rows come in order, and without positions.
    pub fn is_ordered(self) -> bool {
        matches!(self, Self::OrderedRows | Self::OrderedRuns)
    }

    pub fn shape(self) -> Shape {
        match self {
            Self::OrderedRows | Self::PlacedRows => Shape::Weighted,
            Self::OrderedRuns | Self::Intervals | Self::Sequence => Shape::Runs,
            Self::Events => Shape::Events,
        }
    }
}
