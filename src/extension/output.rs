//! A function's result: a STRUCT, or for a plural a LIST of them.

use libduckdb_sys as ffi;

use super::functions::Function;
use super::logical_type::LogicalType;
use super::throwing;
use crate::search::Shape;
use crate::stream::{Answer, Width};

const FIELDS: usize = 5;

pub fn result_type(function: &Function) -> LogicalType {
    let (bigint, double) = (LogicalType::bigint(), LogicalType::double());
    let (from, to, width) = match function.form.shape() {
        Shape::Weighted => (c"first", c"last", &double),
        Shape::Runs => (c"start", c"end", &bigint),
        Shape::Events => (c"first", c"last", &bigint),
    };
    let pick = LogicalType::structure::<FIELDS>([
        (from, &bigint),
        (to, &bigint),
        (c"total", &double),
        (c"width", width),
        (c"density", &double),
    ]);
    if function.plural { pick.list() } else { pick }
}

/// Writes a top list to each row from `first_row` on. `None` is NULL, and so is a singular's
/// empty list.
///
/// # Safety
///
/// `result` must be a flat vector of `function`'s result type, with room for these rows. This may
/// throw.
pub unsafe fn write(
    function: &Function,
    result: ffi::duckdb_vector,
    first_row: usize,
    lists: &[Option<Vec<Answer>>],
) {
    // SAFETY: the caller's promise.
    unsafe {
        if function.plural {
            return write_lists(result, first_row, lists);
        }
        let fields = fields(result);
        for (row, list) in (first_row..).zip(lists) {
            match list.as_deref() {
                Some([best, ..]) => write_structs(fields, row, &[*best]),
                _ => [result].iter().chain(&fields).for_each(|&vector| set_null(vector, row)),
            }
        }
    }
}

unsafe fn write_lists(result: ffi::duckdb_vector, first_row: usize, lists: &[Option<Vec<Answer>>]) {
    // SAFETY: a LIST vector stores one entry a row, and its child is written only up to the size
    // that was reserved.
    unsafe {
        let mut offset = ffi::duckdb_list_vector_get_size(result);
        let size = offset + lists.iter().flatten().map(|list| list.len() as u64).sum::<u64>();
        (throwing::calls().reserve_list)(result, size);
        ffi::duckdb_list_vector_set_size(result, size);
        let fields = fields(ffi::duckdb_list_vector_get_child(result));
        let entries = ffi::duckdb_vector_get_data(result).cast::<ffi::duckdb_list_entry>();
        for (row, list) in (first_row..).zip(lists) {
            match list {
                Some(answers) => write_structs(fields, offset as usize, answers),
                None => set_null(result, row),
            }
            let length = list.as_ref().map_or(0, Vec::len) as u64;
            entries.add(row).write(ffi::duckdb_list_entry { offset, length });
            offset += length;
        }
    }
}

unsafe fn write_structs(
    fields: [ffi::duckdb_vector; FIELDS],
    first_row: usize,
    answers: &[Answer],
) {
    // SAFETY: the fields have the types of `result_type`, and room for these rows.
    unsafe {
        let [from, to, total, width, density] =
            fields.map(|field| ffi::duckdb_vector_get_data(field));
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

unsafe fn set_null(vector: ffi::duckdb_vector, row: usize) {
    // SAFETY: the mask exists once it has been made writable, and has a bit for the row.
    unsafe {
        (throwing::calls().make_validity_writable)(vector);
        ffi::duckdb_validity_set_row_invalid(ffi::duckdb_vector_get_validity(vector), row as u64);
    }
}
