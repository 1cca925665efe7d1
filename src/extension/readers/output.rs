//! Copies a table's rows into DuckDB's vectors.
//!
//! Each function takes a flat vector of the matching type, with room for the rows.

use std::ops::Range;

use libduckdb_sys as ffi;

use crate::extension::host::call;
use crate::extension::value::Value;
use crate::extension::vector::{fill_strings, set_null};
use crate::formats::table::{Slot, Table};

/// A constant is copied outside `memory_limit`, so it has to be short.
const MAX_CONSTANT_BYTES: usize = 4096;

pub unsafe fn write_column(
    vector: ffi::duckdb_vector,
    table: &Table,
    slot: Slot,
    rows: Range<usize>,
) {
    // SAFETY: the caller vouches for the type and the room.
    unsafe {
        match slot {
            Slot::Text(column) => write_texts(vector, rows.len(), table.texts[column].runs(rows)),
            Slot::Integer(column) => write_values(vector, &table.integers[column][rows]),
            Slot::Number(column) => {
                let numbers = &table.numbers[column][rows];
                write_values(vector, numbers);
                // Without an early exit this loop vectorises.
                if numbers.iter().fold(false, |any, number| any | number.is_nan()) {
                    set_null(vector, (0..numbers.len()).filter(|&row| numbers[row].is_nan()));
                }
            }
        }
    }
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
