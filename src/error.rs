//! What can go wrong in a search. Each message gives the argument, its value and the fix; the
//! FFI edge puts the function's name in front.

use std::fmt::{self, Display, Formatter};

use crate::memory::OutOfMemory;
use crate::search::Refusal;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, PartialEq)]
pub enum Error {
    /// An argument has a value that it must not have.
    Argument {
        name: &'static str,
        value: String,
        rule: Rule,
    },
    Changes {
        name: &'static str,
        from: String,
        to: String,
    },
    MinAboveMax {
        wmin: String,
        wmax: String,
    },
    EndBeforeStart {
        start: i64,
        end: i64,
    },
    Endless,
    Unordered,
    Repeat {
        position: i64,
    },
    Overlap {
        position: i64,
    },
    TooLong,
    TooWide,
    Motif {
        motif: String,
        fault: String,
    },
    TooManyPicks,
    OutOfMemory,
}

/// What an argument must be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Number,
    Fits128Bits,
    Finite,
    Position,
    Width,
    Length,
    Weight,
    LowerBound,
    UpperBound,
    Count,
    Threshold,
}

impl Rule {
    fn demand_and_fix(self) -> (&'static str, &'static str) {
        match self {
            Self::Number => ("a number", "Cast it to a numeric type"),
            Self::Fits128Bits => ("within ±2^128", "Cast it to DOUBLE"),
            Self::Finite => ("finite", "Filter such rows out with isfinite(), or make them NULL"),
            Self::Position => {
                ("a whole number within ±2^62", "Round or rescale it, or filter such rows out")
            }
            Self::Width => ("above zero", "Filter such rows out, or make them NULL"),
            Self::Length => ("0 or more", "Give every run its length, or filter such rows out"),
            Self::Weight => ("0 or more", "Filter such rows out, or use max_density_region"),
            Self::LowerBound => ("a finite number, 0 or more", "Pass 0 for no lower bound"),
            Self::UpperBound => ("a number that is at least wmin", "Pass NULL for no upper bound"),
            Self::Count => ("a whole number, 1 or more", "Pass NULL to stop at min_density alone"),
            Self::Threshold => ("a number", "Pass NULL to stop at k alone"),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument { name, value, rule } => {
                let (demand, fix) = rule.demand_and_fix();
                write!(f, "{name} must be {demand}, but it is {value}. {fix}.")
            }
            Self::Changes { name, from, to } => write!(
                f,
                "{name} changes within a group, from {from} to {to}. Pass a constant, or add it \
                 to GROUP BY."
            ),
            Self::MinAboveMax { wmin, wmax } => write!(
                f,
                "wmin ({wmin}) is greater than wmax ({wmax}). Swap them, or pass NULL as wmax for \
                 no upper bound."
            ),
            Self::EndBeforeStart { start, end } => write!(
                f,
                "end ({end}) is less than start ({start}). Pass start first, or filter such rows out."
            ),
            Self::Endless => write!(f, "k and min_density are both NULL. Give at least one."),
            Self::Unordered => write!(
                f,
                "the rows arrived in several unordered parts. Write ORDER BY inside the call, \
                 after the last argument: (..., wmax ORDER BY pos). Sorting a subquery does not help. \
                 In a window frame with EXCLUDE, also add a second sort key."
            ),
            Self::Repeat { position } => write!(
                f,
                "pos {position} is repeated. If the rows are from several chromosomes or samples, \
                 add GROUP BY chrom; otherwise sum the rows of each pos first."
            ),
            Self::Overlap { position } => write!(
                f,
                "rows overlap at position {position}: one has its start before another's end. If \
                 they are from several chromosomes or samples, add GROUP BY chrom."
            ),
            Self::TooLong => write!(f, "run_length adds up to more than 2^62. Use larger units."),
            Self::TooWide => {
                write!(f, "a pick's width does not fit a BIGINT. Pass a smaller wmin.")
            }
            Self::Motif { motif, fault } => write!(
                f,
                "motif '{motif}' {fault}. Write up to 1024 characters of IUPAC letters and [...] \
                 classes, with | between alternatives, such as '[GC]' or 'TTAGGG|CCCTAA'."
            ),
            Self::TooManyPicks => write!(
                f,
                "the top list would hold more than 10,000,000 picks in one group. Lower k or raise \
                 min_density."
            ),
            Self::OutOfMemory => write!(
                f,
                "out of memory. Rows with gaps are held in memory that memory_limit does not count. \
                 Search fewer rows at a time, close the gaps, or ask for fewer picks."
            ),
        }
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::OutOfMemory
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::TooManyPicks => Self::TooManyPicks,
            Refusal::OutOfMemory => Self::OutOfMemory,
        }
    }
}
