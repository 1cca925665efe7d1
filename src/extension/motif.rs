//! The callback of `max_density_motif` and `max_density_motifs`.

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::functions::Function;
use super::logical_type::LogicalType;
use super::{output, scalar};
use crate::error::Result;
use crate::input::{Limits, Motif};
use crate::memory;
use crate::search::Tuning;
use crate::stream::{Answer, search_sequence};

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(
    connection: ffi::duckdb_connection,
    function: &'static Function,
) -> ffi::duckdb_state {
    let (text, any) = (LogicalType::text(), LogicalType::any());
    let type_of = |argument| if Limits::NAMES.contains(&argument) { &any } else { &text };
    let parameters: Vec<_> = function.arguments().map(type_of).collect();
    let result = output::result_type(function);
    // SAFETY: `execute` expects these types, and `function` is static and only ever read.
    unsafe {
        scalar::register(connection, function.name, &parameters, &result, execute, |scalar| {
            ffi::duckdb_scalar_function_set_extra_info(scalar, function.as_extra_info(), None);
        })
    }
}

unsafe extern "C-unwind" fn execute(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: the extra info is the `Function` of `register`. The chunk is flat and outlives the
    // call, and `result` has room for each of its rows.
    unsafe {
        let function = &*ffi::duckdb_scalar_function_get_extra_info(info).cast::<Function>();
        let chunk = Chunk::new(input);
        match function.guard(|| search_each_row(function, &chunk)) {
            Ok(lists) => output::write(function, result, 0, &lists),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}

fn search_each_row(function: &Function, chunk: &Chunk) -> Result<Vec<Option<Vec<Answer>>>> {
    let mut lists = memory::with_capacity(chunk.len)?;
    if chunk.len == 0 {
        return Ok(lists);
    }
    let (sequences, motifs) = (chunk.vector(0), chunk.vector(1));
    let limits = chunk.columns(function.arguments().enumerate().skip(2))?;
    let mut limits = Limits::new(&limits, function.form.shape(), Tuning::default());
    let mut latest: Option<(&[u8], Motif)> = None;
    for row in 0..chunk.len {
        let (Some(sequence), Some(text)) = (sequences.bytes(row), motifs.bytes(row)) else {
            lists.push(None);
            continue;
        };
        let (_, motif) = match latest.take() {
            Some(parsed) if parsed.0 == text => latest.insert(parsed),
            _ => latest.insert((text, Motif::parse(&String::from_utf8_lossy(text))?)),
        };
        lists.push(Some(search_sequence(sequence, motif, &limits.request(row)?.query)?));
    }
    Ok(lists)
}
