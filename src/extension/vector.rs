//! How DuckDB stores strings and NULLs in a vector.

use std::ops::Range;
use std::slice;

use libduckdb_sys as ffi;

use super::host::call;

/// A string this short is stored in its vector, after a four-byte length.
const INLINE_BYTES: usize = 12;

/// # Safety
///
/// `string` must be a row that is not NULL, of a vector that outlives `'a`.
#[inline]
pub unsafe fn string_bytes<'a>(string: *const ffi::duckdb_string_t) -> &'a [u8] {
    // SAFETY: both layouts begin with the length, which tells them apart.
    unsafe {
        let string = &(*string).value;
        let length = string.inlined.length as usize;
        let data = if length <= INLINE_BYTES {
            string.inlined.inlined.as_ptr()
        } else {
            string.pointer.ptr
        };
        slice::from_raw_parts(data.cast(), length)
    }
}

/// Gives all of `rows`, at least one, the same string.
///
/// # Safety
///
/// `vector` must be a flat vector of strings with room for `rows`. For a VARCHAR, `bytes` must be
/// UTF-8.
#[inline]
pub unsafe fn fill_strings(vector: ffi::duckdb_vector, rows: Range<usize>, bytes: &[u8]) {
    // SAFETY: the caller's promise. The copies point into the vector's own heap.
    unsafe {
        let strings = call!(duckdb_vector_get_data(vector)).cast::<[u8; 4 + INLINE_BYTES]>();
        let first = strings.add(rows.start);
        if bytes.len() > INLINE_BYTES {
            let (row, text, length) =
                (rows.start as u64, bytes.as_ptr().cast(), bytes.len() as u64);
            call!(duckdb_unsafe_vector_assign_string_element_len(vector, row, text, length));
        } else {
            let string = &mut *first;
            string.fill(0);
            string[..4].copy_from_slice(&(bytes.len() as u32).to_ne_bytes());
            string[4..][..bytes.len()].copy_from_slice(bytes);
        }
        rows.skip(1).for_each(|row| *strings.add(row) = *first);
    }
}

/// # Safety
///
/// `vector` must be flat, with room for `rows`.
pub unsafe fn set_null(vector: ffi::duckdb_vector, rows: impl IntoIterator<Item = usize>) {
    // SAFETY: a writable mask has a bit for each row that the vector has room for.
    unsafe {
        call!(duckdb_vector_ensure_validity_writable(vector));
        let mask = call!(duckdb_vector_get_validity(vector));
        rows.into_iter().for_each(|row| *mask.add(row / 64) &= !(1 << (row % 64)));
    }
}
