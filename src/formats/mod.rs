//! The genomics file formats, read in safe Rust that knows nothing of DuckDB.
//!
//! A [`scan`] deals files out to threads. Each file has a [`Reader`], which cuts it into batches
//! that any thread can turn into the rows of a [`Table`]. Text files get their bytes from `source`,
//! and all but FASTA their lines from `text`.

pub mod attributes;
mod bam;
mod bigwig;
mod error;
mod fasta;
pub mod format;
mod genotypes;
mod gff;
mod maf;
pub mod path;
pub mod region;
pub mod registry;
pub mod scan;
pub mod source;
pub mod table;
mod tabular;
mod text;
mod variants;
mod vcf;
mod wig;

pub use error::{Error, Result};
