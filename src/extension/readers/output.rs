//! Copies a table's rows into DuckDB's vectors.
//!
//! Each function takes a flat vector of the matching type, with room for the rows.

use std::ops::Range;

use libduckdb_sys as ffi;

use crate::extension::host::call;
use crate::extension::value::Value;
use crate::extension::vector::{fill_strings, set_null};
use crate::formats::Result;
use crate::formats::table::{Column, MISSING, Pairs, Table, Type};
use crate::memory::OutOfMemory;

/// A constant is copied outside `memory_limit`, so it has to be short.
const MAX_CONSTANT_BYTES: usize = 4096;

pub unsafe fn write_column(
    vector: ffi::duckdb_vector,
    table: &Table,
    column: Column,
    rows: Range<usize>,
) -> Result<()> {
    let cells = table.cells(column);
    // SAFETY: the caller vouches for the type and the room.
    unsafe {
        match column.of_type {
            Type::Text => write_texts(vector, rows.len(), cells.texts.runs(rows)),
            Type::Integer => write_values(vector, &cells.integers[rows]),
            Type::Count => {
                write_values(vector, &cells.integers[rows.clone()]);
                write_nulls(vector, &cells.integers[rows], |count| count == MISSING);
            }
            Type::Flag => {
                let flags = cells.integers[rows.clone()].iter().map(|&flag| flag == 1);
                write_values(vector, &flags.collect::<Vec<_>>());
                write_nulls(vector, &cells.integers[rows], |flag| flag == MISSING);
            }
            Type::Number => {
                write_values(vector, &cells.numbers[rows.clone()]);
                write_nulls(vector, &cells.numbers[rows], f64::is_nan);
            }
            Type::Map => write_maps(vector, cells.texts.runs(rows))?,
        }
    }
    Ok(())
}

unsafe fn write_nulls<T: Copy>(
    vector: ffi::duckdb_vector,
    values: &[T],
    is_null: impl Fn(T) -> bool,
) {
    // Without an early exit this loop vectorises.
    if values.iter().fold(false, |any, &value| any | is_null(value)) {
        // SAFETY: the caller vouches for the room.
        unsafe { set_null(vector, (0..values.len()).filter(|&row| is_null(values[row]))) }
    }
}

/// A map is a list of keys with their values. The rows of a run share one list.
unsafe fn write_maps<'a>(
    vector: ffi::duckdb_vector,
    runs: impl Iterator<Item = (Option<&'a str>, usize)>,
) -> Result<()> {
    let runs: Vec<_> = runs.map(|(text, rows)| (text.unwrap_or_default(), rows)).collect();
    let size = runs.iter().map(|(text, _)| Pairs::read(text).count() as u64).sum();
    // SAFETY: the caller vouches for the type and the room, and that for the pairs is reserved.
    unsafe {
        if call!(duckdb_list_vector_reserve(vector, size)) != ffi::DuckDBSuccess {
            return Err(OutOfMemory.into());
        }
        let pairs = call!(duckdb_list_vector_get_child(vector));
        let [keys, values] = [0, 1].map(|at| call!(duckdb_struct_vector_get_child(pairs, at)));
        let (mut lists, mut written) = (Vec::new(), 0);
        for (text, rows) in runs {
            let offset = written as u64;
            for (key, value) in Pairs::read(text) {
                fill_strings(keys, written..written + 1, key.as_bytes());
                match value {
                    Some(value) => fill_strings(values, written..written + 1, value.as_bytes()),
                    None => set_null(values, [written]),
                }
                written += 1;
            }
            let list = ffi::duckdb_list_entry { offset, length: written as u64 - offset };
            lists.resize(lists.len() + rows, list);
        }
        call!(duckdb_list_vector_set_size(vector, size));
        write_values(vector, &lists);
    }
    Ok(())
}

unsafe fn write_values<T: Copy>(vector: ffi::duckdb_vector, values: &[T]) {
    // SAFETY: the caller vouches for the type and the room.
    unsafe {
        let data = call!(duckdb_vector_get_data(vector)).cast::<T>();
        data.copy_from_nonoverlapping(values.as_ptr(), values.len());
    }
}

/// Writes `rows` texts of under 4 GiB each, given as runs of equal ones with their lengths.
pub unsafe fn write_texts<'a>(
    vector: ffi::duckdb_vector,
    rows: usize,
    runs: impl IntoIterator<Item = (Option<&'a str>, usize)>,
) {
    // SAFETY: the caller vouches for the type and the room, and a `str` is UTF-8.
    unsafe {
        let mut row = 0;
        for (text, length) in runs {
            match text {
                None => set_null(vector, row..row + length),
                // DuckDB groups and filters by a constant once, and not row by row.
                Some(text) if length == rows && rows > 1 && text.len() <= MAX_CONSTANT_BYTES => {
                    call!(duckdb_vector_reference_value(vector, Value::of_text(text).raw()));
                }
                Some(text) => fill_strings(vector, row..row + length, text.as_bytes()),
            }
            row += length;
        }
    }
}
