//! Reads the arguments of a scalar function.

use std::ops::Range;

use libduckdb_sys as ffi;

use super::host::call;
use super::vector::string_bytes;

/// # Safety
///
/// `vector` must be a flat VARCHAR vector that holds `rows` and outlives `'a`.
pub unsafe fn read_texts<'a>(
    vector: ffi::duckdb_vector,
    rows: Range<usize>,
) -> impl Iterator<Item = Option<&'a str>> {
    // SAFETY: the vector is live.
    let (strings, validity) = unsafe {
        let strings = call!(duckdb_vector_get_data(vector)).cast::<ffi::duckdb_string_t>();
        (strings, call!(duckdb_vector_get_validity(vector)))
    };
    // SAFETY: each row is in bounds, and a VARCHAR that is not NULL holds UTF-8.
    rows.map(move |row| unsafe {
        (!is_null(validity, row)).then(|| str::from_utf8_unchecked(string_bytes(strings.add(row))))
    })
}

/// The first `rows` lists of a vector, or `None` for a list that is NULL or holds one.
///
/// # Safety
///
/// `vector` must be a flat VARCHAR[] vector of at least `rows` rows that outlives the iterator.
pub unsafe fn read_text_lists(
    vector: ffi::duckdb_vector,
    rows: usize,
) -> impl Iterator<Item = Option<Vec<String>>> {
    // SAFETY: each row is in bounds, and a list that is not NULL lies within the child vector.
    (0..rows).map(move |row| unsafe {
        if is_null(call!(duckdb_vector_get_validity(vector)), row) {
            return None;
        }
        let list = *call!(duckdb_vector_get_data(vector)).cast::<ffi::duckdb_list_entry>().add(row);
        let (start, end) = (list.offset as usize, (list.offset + list.length) as usize);
        let texts = read_texts(call!(duckdb_list_vector_get_child(vector)), start..end);
        texts.map(|text| text.map(str::to_owned)).collect()
    })
}

unsafe fn is_null(validity: *const u64, row: usize) -> bool {
    // SAFETY: a vector's mask, if it has one, has a bit for each row.
    !validity.is_null() && unsafe { *validity.add(row / 64) } & (1 << (row % 64)) == 0
}
