//! The genomics file formats, read in safe Rust that knows nothing of DuckDB.
//!
//! A [`scan`] deals files out to threads. Each file has a [`Reader`], which cuts it into batches
//! that any thread can turn into the rows of a [`Table`]. Text files get their bytes from `source`,
//! and all but FASTA their lines from `text`.

mod attributes;
mod bigwig;
mod error;
mod fasta;
mod genotypes;
mod gff;
mod maf;
pub mod registry;
pub mod scan;
mod source;
pub mod table;
mod tabular;
mod text;
mod variants;
mod vcf;
mod wig;

use std::io::{Read, Seek};

pub use error::{Error, Result};
use source::Piece;
use table::Table;
pub use tabular::ValueColumn;

/// An open file. Only bigWig seeks, so any other format may come through a pipe.
pub trait Input: Read + Seek + Send {}

impl<T: Read + Seek + Send> Input for T {}

/// A file that several threads read at once.
trait Reader: Send + Sync {
    /// Takes the next part of the file into `piece`. `None` once nothing is left to take.
    fn next_batch(&self, piece: &mut Piece) -> Result<Option<Box<dyn Batch>>>;
}

/// A part of a file that can be parsed without the rest.
trait Batch: Send {
    /// Adds rows until `table` is full, and tells whether there may be more. `bytes` are those of
    /// the piece that the batch was taken into.
    fn fill(&mut self, bytes: &[u8], table: &mut Table) -> Result<bool>;
}
