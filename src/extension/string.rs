//! How DuckDB stores a string in a vector.

use std::ops::Range;
use std::slice;

use libduckdb_sys as ffi;

/// A string this short is stored in its vector, after a four-byte length.
pub const INLINE_BYTES: usize = 12;

/// # Safety
///
/// `string` must be a row that is not NULL, of a vector that outlives `'a`.
#[inline]
pub unsafe fn bytes<'a>(string: *const ffi::duckdb_string_t) -> &'a [u8] {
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
/// UTF-8. This may throw.
pub unsafe fn fill(vector: ffi::duckdb_vector, rows: Range<usize>, bytes: &[u8]) {
    let assign = super::throwing::calls().assign_text;
    // SAFETY: the caller's promise. The copies point into the vector's own heap.
    unsafe {
        assign(vector, rows.start as u64, bytes.as_ptr().cast(), bytes.len() as u64);
        let strings = ffi::duckdb_vector_get_data(vector).cast::<ffi::duckdb_string_t>();
        let first = strings.add(rows.start).read();
        rows.skip(1).for_each(|row| strings.add(row).write(first));
    }
}
