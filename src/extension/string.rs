//! How DuckDB stores a string in a vector.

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
