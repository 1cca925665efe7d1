//! A function's result: a STRUCT, or for a plural a LIST of them.

use libduckdb_sys::{
    self as ffi, DUCKDB_TYPE_DUCKDB_TYPE_BIGINT as BIGINT, DUCKDB_TYPE_DUCKDB_TYPE_DOUBLE as DOUBLE,
};

use super::functions::Function;
use super::logical_type::LogicalType;
use crate::error::{Error, Result};
use crate::memory;
use crate::search::Shape;
use crate::stream::{Answer, Width};

const FIELDS: usize = 5;

pub fn result_type(function: &Function) -> LogicalType {
    let (from, to, width) = match function.form.shape() {
        Shape::Weighted => (c"first", c"last", DOUBLE),
        Shape::Runs => (c"start", c"end", BIGINT),
        Shape::Events => (c"first", c"last", BIGINT),
    };
    let names = [from, to, c"total", c"width", c"density"];
    let pick = LogicalType::record::<FIELDS>(names, [BIGINT, BIGINT, DOUBLE, width, DOUBLE]);
    if function.plural { pick.list() } else { pick }
}

/// Writes one row of the result. `None` is NULL, and so is a singular's empty list.
///
/// # Safety
///
/// `result` must be a flat vector of `function`'s result type, with room for `row`.
pub unsafe fn write(
    function: &Function,
    result: ffi::duckdb_vector,
    row: usize,
    answers: Option<&[Answer]>,
) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe {
        match (function.plural, answers) {
            (true, Some(answers)) => return write_list(result, row, answers),
            (true, None) => {
                set_entry(result, row, 0, 0);
                set_null(result, row);
            }
            (false, Some([best, ..])) => write_structs(result, row, &[*best]),
            (false, _) => {
                set_null(result, row);
                fields(result).into_iter().for_each(|field| set_null(field, row));
            }
        }
    }
    Ok(())
}

unsafe fn write_list(list: ffi::duckdb_vector, row: usize, answers: &[Answer]) -> Result<()> {
    // SAFETY: the child vector is written only up to the size that was reserved.
    unsafe {
        let offset = ffi::duckdb_list_vector_get_size(list);
        let size = offset + answers.len() as u64;
        if size.next_power_of_two() > offset.next_power_of_two() {
            // DuckDB throws if it cannot grow the list, and that must not unwind through us.
            std::hint::black_box(memory::with_capacity::<Answer>(
                size.next_power_of_two() as usize
            )?);
        }
        if ffi::duckdb_list_vector_reserve(list, size) != ffi::DuckDBSuccess
            || ffi::duckdb_list_vector_set_size(list, size) != ffi::DuckDBSuccess
        {
            return Err(Error::OutOfMemory);
        }
        write_structs(ffi::duckdb_list_vector_get_child(list), offset as usize, answers);
        set_entry(list, row, offset, size - offset);
    }
    Ok(())
}

unsafe fn write_structs(structs: ffi::duckdb_vector, first_row: usize, answers: &[Answer]) {
    // SAFETY: the fields have the types of `result_type`, and room for these rows.
    unsafe {
        let [from, to, total, width, density] =
            fields(structs).map(|field| ffi::duckdb_vector_get_data(field));
        for (row, answer) in (first_row..).zip(answers) {
            from.cast::<i64>().add(row).write(answer.from);
            to.cast::<i64>().add(row).write(answer.to);
            total.cast::<f64>().add(row).write(answer.total);
            match answer.width {
                Width::Real(real) => width.cast::<f64>().add(row).write(real),
                Width::Whole(whole) => width.cast::<i64>().add(row).write(whole),
            }
            density.cast::<f64>().add(row).write(answer.density);
        }
    }
}

unsafe fn fields(structs: ffi::duckdb_vector) -> [ffi::duckdb_vector; FIELDS] {
    // SAFETY: the STRUCT has this many fields.
    std::array::from_fn(|field| unsafe {
        ffi::duckdb_struct_vector_get_child(structs, field as u64)
    })
}

unsafe fn set_entry(list: ffi::duckdb_vector, row: usize, offset: u64, length: u64) {
    // SAFETY: a LIST vector stores one entry a row.
    unsafe {
        let entries = ffi::duckdb_vector_get_data(list).cast::<ffi::duckdb_list_entry>();
        entries.add(row).write(ffi::duckdb_list_entry { offset, length });
    }
}

unsafe fn set_null(vector: ffi::duckdb_vector, row: usize) {
    // SAFETY: the mask exists once it has been made writable, and has a bit for the row.
    unsafe {
        ffi::duckdb_vector_ensure_validity_writable(vector);
        ffi::duckdb_validity_set_row_invalid(ffi::duckdb_vector_get_validity(vector), row as u64);
    }
}
