//! One callback for both searches of a DNA string.

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::functions::Function;
use super::logical_type::LogicalType;
use super::output::Record;
use super::{limits, output, scalar};
use crate::error::Result;
use crate::input::{Ask, Input, Limits, Motif};
use crate::memory;
use crate::track::Tuning;

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register<S: Ask<Answer: Record>>(
    connection: ffi::duckdb_connection,
    function: &'static Function,
) -> ffi::duckdb_state {
    let (text, limits) = (LogicalType::text(), limits::parameters(function));
    let parameters: Vec<_> = [&text, &text].into_iter().chain(&limits).collect();
    let result = output::result_type::<S::Answer>(function);
    // SAFETY: `search` expects these types, and `function` is static and only ever read.
    unsafe {
        scalar::register(connection, function.name, &parameters, &result, search::<S>, |scalar| {
            ffi::duckdb_scalar_function_set_extra_info(scalar, function.as_extra_info(), None);
        })
    }
}

unsafe extern "C-unwind" fn search<S: Ask<Answer: Record>>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: the extra info is the `Function` of `register`. The chunk is flat and outlives
    // the call, and `result` has room for each of its rows.
    unsafe {
        let function = &*ffi::duckdb_scalar_function_get_extra_info(info).cast::<Function>();
        let chunk = Chunk::new(input);
        match function.guard(|| search_each_row::<S>(function, &chunk)) {
            Ok(lists) => output::write(function, result, 0, &lists),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}

fn search_each_row<S: Ask>(
    function: &Function,
    chunk: &Chunk,
) -> Result<Vec<Option<Vec<S::Answer>>>> {
    let mut lists = memory::with_capacity(chunk.len)?;
    if chunk.len == 0 {
        return Ok(lists);
    }
    let (sequences, motifs) = (chunk.vector(0), chunk.vector(1));
    let statements = limits::read::<S>(function, chunk)?;
    let mut limits = Limits::<S>::new(statements, Input::of_dna(Tuning::default()));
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
        let query = &limits.request(row)?.query;
        lists.push(Some(query.answers_for_bits(&motif.track(sequence, query.layout())?)?));
    }
    Ok(lists)
}
