//! Scalar functions that keep no state, and so need no `unsafe` of their own.

use libduckdb_sys as ffi;

use super::OUT_OF_MEMORY;
use super::columns::{Arguments, Output};
use crate::extension::context::Context;
use crate::extension::logical_type::LogicalType;
use crate::extension::scalar::{Outcome, Scalar};
use crate::memory::Result;

pub struct Lookup {
    pub parameters: fn() -> Vec<LogicalType>,
    pub result: fn() -> LogicalType,
    pub execute: fn(&Arguments, Output) -> Result<()>,
}

impl Scalar for Lookup {
    type State = ();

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
        (self.execute)(&arguments, output).map_err(|_| OUT_OF_MEMORY.into())
    }
}
