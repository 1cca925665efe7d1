//! Reads and fills DuckDB's flat vectors.

use std::array;
use std::ops::Range;

use libduckdb_sys as ffi;

use crate::extension::string::{self, INLINE_BYTES};
use crate::extension::throwing;

/// # Safety
///
/// `input` must be a chunk of `N` flat VARCHAR vectors that outlives `'a`.
pub unsafe fn read_text_arguments<'a, const N: usize>(
    input: ffi::duckdb_data_chunk,
) -> [impl Iterator<Item = Option<&'a str>>; N] {
    // SAFETY: each vector is as long as the chunk.
    array::from_fn(|index| unsafe {
        let rows = ffi::duckdb_data_chunk_get_size(input) as usize;
        read_texts(ffi::duckdb_data_chunk_get_vector(input, index as u64), 0..rows)
    })
}

/// # Safety
///
/// `vector` must be a flat VARCHAR vector that holds `rows` and outlives `'a`.
unsafe fn read_texts<'a>(
    vector: ffi::duckdb_vector,
    rows: Range<usize>,
) -> impl Iterator<Item = Option<&'a str>> {
    // SAFETY: the vector is live.
    let (strings, validity) = unsafe {
        let strings = ffi::duckdb_vector_get_data(vector).cast::<ffi::duckdb_string_t>();
        (strings, ffi::duckdb_vector_get_validity(vector))
    };
    // SAFETY: each row is in bounds, and a VARCHAR that is not NULL holds UTF-8.
    rows.map(move |row| unsafe {
        (!is_null(validity, row)).then(|| str::from_utf8_unchecked(string::bytes(strings.add(row))))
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
        if is_null(ffi::duckdb_vector_get_validity(vector), row) {
            return None;
        }
        let list = *ffi::duckdb_vector_get_data(vector).cast::<ffi::duckdb_list_entry>().add(row);
        let (start, end) = (list.offset as usize, (list.offset + list.length) as usize);
        let texts = read_texts(ffi::duckdb_list_vector_get_child(vector), start..end);
        texts.map(|text| text.map(str::to_owned)).collect()
    })
}

unsafe fn is_null(validity: *const u64, row: usize) -> bool {
    // SAFETY: a vector's mask, if it has one, has a bit for each row.
    !validity.is_null() && unsafe { *validity.add(row / 64) } & (1 << (row % 64)) == 0
}

/// # Safety
///
/// `vector` must be a flat vector of `T` with room for all the values. This may throw.
pub unsafe fn write_values<T>(vector: ffi::duckdb_vector, values: impl Iterator<Item = Option<T>>) {
    // SAFETY: the caller vouches for the type and the room.
    unsafe {
        let data = ffi::duckdb_vector_get_data(vector).cast::<T>();
        write_rows(vector, values, |row, value| data.add(row).write(value));
    }
}

/// # Safety
///
/// `vector` must be a flat VARCHAR vector with room for all the texts, each under 4 GiB.
/// This may throw.
pub unsafe fn write_texts<'a>(
    vector: ffi::duckdb_vector,
    texts: impl Iterator<Item = Option<&'a str>>,
) {
    let assign = throwing::calls().assign_text;
    // SAFETY: the caller vouches for the type and the room, and a `str` is UTF-8.
    unsafe {
        let strings = ffi::duckdb_vector_get_data(vector).cast::<[u8; 4 + INLINE_BYTES]>();
        write_rows(vector, texts, |row, text| {
            if text.len() > INLINE_BYTES {
                return assign(vector, row as u64, text.as_ptr().cast(), text.len() as u64);
            }
            let string = &mut *strings.add(row);
            string.fill(0);
            string[..4].copy_from_slice(&(text.len() as u32).to_ne_bytes());
            string[4..][..text.len()].copy_from_slice(text.as_bytes());
        });
    }
}

unsafe fn write_rows<T>(
    vector: ffi::duckdb_vector,
    values: impl Iterator<Item = Option<T>>,
    mut write: impl FnMut(usize, T),
) {
    let mut validity = None;
    for (row, value) in values.enumerate() {
        match value {
            Some(value) => write(row, value),
            // SAFETY: a writable mask has a bit for each row that the vector has room for.
            None => unsafe {
                let mask = validity.get_or_insert_with(|| {
                    (throwing::calls().make_validity_writable)(vector);
                    ffi::duckdb_vector_get_validity(vector)
                });
                *mask.add(row / 64) &= !(1 << (row % 64));
            },
        }
    }
}
