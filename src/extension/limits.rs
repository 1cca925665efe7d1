//! How a search's limits reach it: as arguments of their own, or packed by a scalar into one.

use std::ffi::CStr;

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::context::Context;
use super::function::{Function, Kind};
use super::logical_type::LogicalType;
use super::scalar::{self, Outcome, Scalar};
use super::vector::fill_strings;
use crate::error::{Error, Result};
use crate::input::{Ask, PLURAL, SINGULAR, Statements};
use crate::track::Tuning;

/// Begins a message in place of the limits. The search reports it, under the caller's name.
const REFUSED: &str = "refused: ";

/// The types of the arguments that follow the data.
pub fn parameters(function: &Function) -> Vec<LogicalType> {
    match function.kind {
        Kind::Singular => (0..SINGULAR).map(|_| LogicalType::any()).collect(),
        Kind::Plural => (0..PLURAL).map(|_| LogicalType::any()).collect(),
        Kind::Internal(_) | Kind::Booked(_) => vec![LogicalType::blob()],
    }
}

pub fn read<S: Ask>(function: &Function, chunk: &Chunk) -> Result<Statements> {
    let (first, arch) = (function.form.arguments().len(), Tuning::default().arch);
    if let Kind::Internal(_) | Kind::Booked(_) = function.kind {
        let packed = chunk.vector(first);
        let bytes = |row| packed.bytes(row).unwrap_or_default();
        if let Some(message) = bytes(0).strip_prefix(REFUSED.as_bytes()) {
            return Err(Error::Packed(String::from_utf8_lossy(message).into_owned()));
        }
        return Ok(Statements::of_packed(chunk.len, packed.is_one_string(arch), bytes));
    }
    Ok(Statements::of_columns(&chunk.columns(first, S::LIMITS)?, arch))
}

/// Registers the scalar that takes all the limits of `S` and packs them.
///
/// # Safety
///
/// `connection` must be open.
pub unsafe fn register_packer<S: Ask>(
    connection: ffi::duckdb_connection,
    name: &CStr,
) -> ffi::duckdb_state {
    // SAFETY: the caller's promise.
    unsafe { scalar::register(connection, name, Packer(S::LIMITS)) }
}

/// Holds the names of the limits.
struct Packer(&'static [&'static str]);

impl Scalar for Packer {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        self.0.iter().map(|_| LogicalType::any()).collect()
    }

    fn result(&self) -> LogicalType {
        LogicalType::blob()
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
            let chunk = Chunk::new(input);
            match chunk.columns(0, self.0) {
                Ok(columns) => {
                    let statements = Statements::of_columns(&columns, Tuning::default().arch);
                    for (rows, stated) in statements.runs() {
                        fill_strings(output, rows.clone(), &stated.pack());
                    }
                }
                Err(error) => {
                    fill_strings(output, 0..chunk.len, format!("{REFUSED}{error}").as_bytes())
                }
            }
        }
        Ok(())
    }
}
