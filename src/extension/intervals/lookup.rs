//! Scalar functions that keep no state, and so need no `unsafe` of their own.

use libduckdb_sys as ffi;

use super::columns::{Arguments, Output};
use crate::error::Result;
use crate::extension::context::Context;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{Outcome, Scalar};

/// Unless it `IS_VOLATILE`, DuckDB copies it into a filter on its result, and so calls it twice.
pub struct Lookup<const IS_VOLATILE: bool = false> {
    pub parameters: fn() -> Vec<LogicalType>,
    pub result: fn() -> LogicalType,
    pub execute: fn(&Arguments, Output) -> Result<()>,
}

impl<const IS_VOLATILE: bool> Scalar for Lookup<IS_VOLATILE> {
    type State = ();

    const IS_VOLATILE: bool = IS_VOLATILE;

    fn parameters(&self) -> Vec<LogicalType> {
        (self.parameters)()
    }

    fn result(&self) -> LogicalType {
        (self.result)()
    }

    fn start(&self, _: Context) {}

    unsafe fn execute(
        &self,
        _: &mut (),
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        let (arguments, output) = unsafe {
            let arguments = Arguments::new(input);
            let output = Output::new(output, 0..arguments.rows);
            (arguments, output)
        };
        (self.execute)(&arguments, output).map_err(|error| format!("max_density: {error:#}"))
    }
}
