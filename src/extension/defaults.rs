//! `max_density_internal_column(caller, argument, given, otherwise, names)`: the name of the column
//! for an argument of a search. That is `given`, unless it is NULL.

use libduckdb_sys as ffi;

use super::arguments::{read_text_lists, read_texts};
use super::context::Context;
use super::host::call;
use super::logical_type::LogicalType;
use super::scalar::{Outcome, Scalar};
use super::vector::fill_strings;
use crate::input::usual_column;

pub struct ColumnName;

impl Scalar for ColumnName {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        let text = LogicalType::text;
        vec![text(), text(), text(), text(), text().list()]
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
            let vector = |index| call!(duckdb_data_chunk_get_vector(input, index));
            for (row, names) in read_text_lists(vector(4), rows).enumerate() {
                let [caller, argument, given, otherwise] =
                    [0, 1, 2, 3].map(|at| read_texts(vector(at), row..row + 1).next().flatten());
                let [caller, argument] = [caller, argument].map(Option::unwrap_or_default);
                let usual =
                    || usual_column(caller, argument, &names.unwrap_or_default(), otherwise);
                fill_strings(output, row..row + 1, given.map_or_else(usual, Ok)?.as_bytes());
            }
        }
        Ok(())
    }
}
