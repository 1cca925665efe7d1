//! `crate::chromosome` for SQL.

use libduckdb_sys as ffi;

use crate::chromosome;
use crate::extension::arguments::read_texts;
use crate::extension::context::Context;
use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{Outcome, Scalar};
use crate::extension::vector::{fill_strings, set_null};

/// `(name)`: its key.
pub struct Key;

impl Scalar for Key {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        vec![LogicalType::text()]
    }

    fn result(&self) -> LogicalType {
        LogicalType::text()
    }

    fn start(&self, _: Context) {}

    unsafe fn execute(
        &self,
        _: &mut (),
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        unsafe {
            let rows = call!(duckdb_data_chunk_get_size(input)) as usize;
            let names = read_texts(call!(duckdb_data_chunk_get_vector(input, 0)), 0..rows);
            let mut row = 0;
            for run in names.collect::<Vec<_>>().chunk_by(PartialEq::eq) {
                let rows = row..row + run.len();
                row = rows.end;
                match run[0] {
                    Some(name) => fill_strings(output, rows, chromosome::key(name).as_bytes()),
                    None => set_null(output, rows),
                }
            }
        }
        Ok(())
    }
}
