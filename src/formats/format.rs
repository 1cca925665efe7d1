//! What every format provides, and what it is told.

use super::error::Result;
use super::region::Region;
use super::source::{Piece, Source};
use super::table::Slot::{self, Integer, Number, Text};
use super::table::Table;

pub struct Format {
    /// As in `read_<name>`.
    pub name: &'static str,
    /// The first text is always `chrom`, and never missing.
    pub columns: &'static [(&'static str, Slot)],
    /// Typical of a file without gzip, for guessing its rows from its size.
    pub bytes_per_row: u64,
    pub endings: &'static [&'static str],
    pub open: Open,
}

type Open = fn(Source, &Options) -> Result<Box<dyn Reader>>;

pub const CHROM: (&str, Slot) = ("chrom", Text(0));
pub const START: (&str, Slot) = ("start", Integer(0));
pub const END: (&str, Slot) = ("end", Integer(1));
pub const POS: (&str, Slot) = ("pos", Integer(2));
pub const VALUE: (&str, Slot) = ("value", Number(0));
pub const SCORE: (&str, Slot) = ("score", Number(0));

/// The optional arguments of the readers. A format heeds those that its `read_` function takes.
#[derive(Clone, Default)]
pub struct Options {
    pub value: Option<ValueColumn>,
    pub region: Option<Region>,
    pub extra: bool,
    /// `None` is the format's own rule.
    pub one_based: Option<bool>,
    pub fragments: bool,
    pub extend: Option<u32>,
    pub min_mapq: u8,
}

/// The column that holds a track's values.
#[derive(Clone)]
pub enum ValueColumn {
    /// Counted from 1.
    Number(usize),
    Name(String),
}

/// A file that several threads read at once.
pub trait Reader: Send + Sync {
    /// Takes the next part of the file into `piece`. `None` once nothing is left to take.
    fn next_batch(&self, piece: &mut Piece) -> Result<Option<Box<dyn Batch>>>;
}

/// A part of a file that can be parsed without the rest.
pub trait Batch: Send {
    /// Adds rows until `table` is full, and tells whether there may be more. `bytes` are those of
    /// the piece that the batch was taken into.
    fn fill(&mut self, bytes: &[u8], table: &mut Table) -> Result<bool>;
}
