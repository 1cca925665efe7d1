//! The callbacks of `max_density_motif` and `max_density_motifs`.

use libduckdb_sys as ffi;

use super::LoadResult;
use super::chunk::Chunk;
use super::functions::{Function, SCALARS};
use super::logical_type::LogicalType;
use super::output;
use crate::error::Result;
use crate::input::{Limits, Motif};
use crate::search::Tuning;
use crate::stream::{Answer, search_sequence};

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> LoadResult {
    let text = LogicalType::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR);
    let any = LogicalType::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_ANY);
    for function in &SCALARS {
        // SAFETY: DuckDB copies what it is handed, and `function` is static and only ever read.
        let registered = unsafe {
            let mut scalar = ffi::duckdb_create_scalar_function();
            ffi::duckdb_scalar_function_set_name(scalar, function.name.as_ptr());
            for argument in function.arguments() {
                let kind = if Limits::NAMES.contains(&argument) { &any } else { &text };
                ffi::duckdb_scalar_function_add_parameter(scalar, kind.raw());
            }
            ffi::duckdb_scalar_function_set_return_type(
                scalar,
                output::result_type(function).raw(),
            );
            ffi::duckdb_scalar_function_set_special_handling(scalar);
            ffi::duckdb_scalar_function_set_extra_info(
                scalar,
                std::ptr::from_ref(function).cast_mut().cast(),
                None,
            );
            ffi::duckdb_scalar_function_set_function(scalar, Some(invoke));
            let registered = ffi::duckdb_register_scalar_function(connection, scalar);
            ffi::duckdb_destroy_scalar_function(&mut scalar);
            registered
        };
        if registered != ffi::DuckDBSuccess {
            return Err(format!("could not register {:?}", function.name).into());
        }
    }
    Ok(())
}

unsafe extern "C" fn invoke(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: the extra info is the `Function` of `register`. The chunk is flat and outlives the
    // call, and `result` has room for each of its rows.
    unsafe {
        let function = &*ffi::duckdb_scalar_function_get_extra_info(info).cast::<Function>();
        let write =
            |row: usize, answers: Option<&[Answer]>| output::write(function, result, row, answers);
        if let Err(message) =
            function.guard(|| search_each_row(function, &Chunk::new(input), write))
        {
            ffi::duckdb_scalar_function_set_error(info, message.as_ptr());
        }
    }
}

fn search_each_row(
    function: &Function,
    chunk: &Chunk,
    write: impl Fn(usize, Option<&[Answer]>) -> Result<()>,
) -> Result<()> {
    if chunk.len == 0 {
        return Ok(());
    }
    let (sequences, motifs) = (chunk.vector(0), chunk.vector(1));
    let limits = function
        .arguments()
        .enumerate()
        .skip(2)
        .map(|(index, name)| chunk.vector(index).column(name));
    let limits = limits.collect::<Result<Vec<_>>>()?;
    let mut limits = Limits::new(&limits, function.form.shape(), Tuning::default());
    let mut latest: Option<(&[u8], Motif)> = None;
    for row in 0..chunk.len {
        let (Some(sequence), Some(text)) = (sequences.bytes(row), motifs.bytes(row)) else {
            write(row, None)?;
            continue;
        };
        let (_, motif) = match latest.take() {
            Some(parsed) if parsed.0 == text => latest.insert(parsed),
            _ => latest.insert((text, Motif::parse(&String::from_utf8_lossy(text))?)),
        };
        write(row, Some(&search_sequence(sequence, motif, &limits.request(row)?.query)?))?;
    }
    Ok(())
}
