//! How a search's limits reach it: as arguments of their own, or packed by a scalar into one.

use std::ffi::CStr;

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::function::{Function, Kind};
use super::logical_type::LogicalType;
use super::{guard, scalar, vector};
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
        Kind::Internal(_) => vec![LogicalType::blob()],
    }
}

pub fn read<S: Ask>(function: &Function, chunk: &Chunk) -> Result<Statements> {
    let (first, arch) = (function.form.arguments().len(), Tuning::default().arch);
    if let Kind::Internal(_) = function.kind {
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
    let any = LogicalType::any();
    let parameters = vec![&any; S::LIMITS.len()];
    // SAFETY: `pack` expects these types.
    unsafe {
        scalar::register(connection, name, &parameters, &LogicalType::blob(), pack::<S>, |_| ())
    }
}

unsafe extern "C-unwind" fn pack<S: Ask>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: the chunk is flat and outlives the call, and `result` has room for each of its rows.
    unsafe {
        let chunk = Chunk::new(input);
        if chunk.len == 0 {
            return;
        }
        let runs = guard::catch(|| {
            Ok::<Vec<_>, Error>(match chunk.columns(0, S::LIMITS) {
                Ok(columns) => {
                    let statements = Statements::of_columns(&columns, Tuning::default().arch);
                    let runs = statements.runs().iter();
                    runs.map(|(rows, stated)| (rows.clone(), stated.pack())).collect()
                }
                Err(error) => vec![(0..chunk.len, format!("{REFUSED}{error}").into_bytes())],
            })
        });
        match runs {
            Ok(runs) => runs
                .into_iter()
                .for_each(|(rows, bytes)| vector::fill_strings(result, rows, &bytes)),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}
