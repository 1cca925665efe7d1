//! An error that can be raised while a query is bound, as in `COLUMNS`. DuckDB's `error` cannot.

use libduckdb_sys as ffi;

use crate::extension::chunk::Chunk;
use crate::extension::context::Context;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{Outcome, Scalar};

/// `(message)`: fails, in place of a list of column names.
pub struct Refuse;

impl Scalar for Refuse {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        vec![LogicalType::text()]
    }

    fn result(&self) -> LogicalType {
        LogicalType::text().list()
    }

    fn start(&self, _: Context) {}

    unsafe fn execute(
        &self,
        _: &mut (),
        input: ffi::duckdb_data_chunk,
        _: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        let chunk = unsafe { Chunk::new(input) };
        Err(String::from_utf8_lossy(chunk.vector(0).bytes(0).unwrap_or_default()).into())
    }
}
