//! Safe views of a callback's arguments and of its result, for texts, BIGINTs, lists and STRUCTs.
//!
//! Each view checks its vector's type, and panics on a wrong one.

use std::marker::PhantomData;
use std::ops::Range;
use std::slice;

use libduckdb_sys as ffi;

use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::vector::{fill_strings, set_null, string_bytes};
use crate::track::Span;

const BIGINT: ffi::duckdb_type = ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGINT;
const LIST: ffi::duckdb_type = ffi::DUCKDB_TYPE_DUCKDB_TYPE_LIST;
const STRUCT: ffi::duckdb_type = ffi::DUCKDB_TYPE_DUCKDB_TYPE_STRUCT;
const VARCHAR: ffi::duckdb_type = ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR;

/// # Safety
///
/// `vector` must be live or null.
unsafe fn type_of(vector: ffi::duckdb_vector) -> ffi::duckdb_type {
    assert!(!vector.is_null());
    // SAFETY: the caller's promise.
    unsafe { LogicalType::of(vector) }.storage().0
}

pub struct Arguments<'a> {
    chunk: ffi::duckdb_data_chunk,
    pub rows: usize,
    callback: PhantomData<&'a ()>,
}

impl<'a> Arguments<'a> {
    /// # Safety
    ///
    /// `chunk` must hold flat vectors, and outlive `'a`.
    pub unsafe fn new(chunk: ffi::duckdb_data_chunk) -> Self {
        // SAFETY: the caller's promise.
        let rows = unsafe { call!(duckdb_data_chunk_get_size(chunk)) } as usize;
        Self { chunk, rows, callback: PhantomData }
    }

    pub fn bigints(&self, index: u64) -> impl Fn(usize) -> Option<i64> + Copy + use<'a> {
        let column = self.column(index, BIGINT);
        move |row| column(row).copied()
    }

    /// From the BIGINTs at `index` and after it.
    pub fn spans(&self, index: u64) -> impl Fn(usize) -> Option<Span> + Copy + use<'a> {
        let (starts, ends) = (self.bigints(index), self.bigints(index + 1));
        move |row| Some(Span { start: starts(row)?, end: ends(row)? })
    }

    /// The runs of `rows` that have one text, each with that text.
    pub fn text_runs(
        &self,
        index: u64,
        rows: Range<usize>,
    ) -> impl Iterator<Item = (Option<&'a str>, Range<usize>)> + use<'a> {
        let (texts, stored) = (self.texts(index), self.column::<[u64; 2]>(index, VARCHAR));
        // Equal texts are mostly stored alike, and that is far quicker to see.
        let are_alike = move |a, b| stored(a) == stored(b) || texts(a) == texts(b);
        runs_by(rows, are_alike).map(move |rows| (texts(rows.start), rows))
    }

    pub fn texts(&self, index: u64) -> impl Fn(usize) -> Option<&'a str> + Copy + use<'a> {
        let column = self.column::<ffi::duckdb_string_t>(index, VARCHAR);
        // SAFETY: the row is not NULL, and a VARCHAR holds UTF-8.
        move |row| column(row).map(|text| unsafe { str::from_utf8_unchecked(string_bytes(text)) })
    }

    /// `T` is what a vector of the type `wanted` stores.
    fn column<T: 'a>(
        &self,
        index: u64,
        wanted: ffi::duckdb_type,
    ) -> impl Fn(usize) -> Option<&'a T> + Copy + use<'a, T> {
        // SAFETY: a flat vector has a value for each row, and any mask a bit, in whole words.
        let (values, mask): (&[T], Option<&[u64]>) = unsafe {
            let vector = call!(duckdb_data_chunk_get_vector(self.chunk, index));
            assert_eq!(type_of(vector), wanted);
            let mask = call!(duckdb_vector_get_validity(vector));
            (
                slice::from_raw_parts(call!(duckdb_vector_get_data(vector)).cast(), self.rows),
                (!mask.is_null()).then(|| slice::from_raw_parts(mask, self.rows.div_ceil(64))),
            )
        };
        move |row| {
            mask.is_none_or(|mask| mask[row / 64] >> (row % 64) & 1 == 1).then(|| &values[row])
        }
    }
}

/// The longest runs of neighbouring `rows` that `are_alike`.
pub fn runs_by(
    mut rows: Range<usize>,
    are_alike: impl Fn(usize, usize) -> bool,
) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let first = rows.next()?;
        rows.start = rows.clone().find(|&row| !are_alike(first, row)).unwrap_or(rows.end);
        Some(first..rows.start)
    })
}

/// Some rows of a result. Each method takes an item for each of them, in order.
pub struct Output {
    vector: ffi::duckdb_vector,
    kind: ffi::duckdb_type,
    rows: Range<usize>,
}

impl Output {
    /// # Safety
    ///
    /// `vector` must be flat, have room for `rows`, and outlive the output.
    pub unsafe fn new(vector: ffi::duckdb_vector, rows: Range<usize>) -> Self {
        // SAFETY: the caller's promise.
        Self { vector, kind: unsafe { type_of(vector) }, rows }
    }

    /// A field of a STRUCT that has more than `index`.
    pub fn field(&self, index: u64) -> Self {
        assert_eq!(self.kind, STRUCT);
        // SAFETY: the vector is live, and its fields have as much room.
        unsafe {
            Self::new(call!(duckdb_struct_vector_get_child(self.vector, index)), self.rows.clone())
        }
    }

    pub fn bigints(&self, items: impl IntoIterator<Item = Option<i64>>) {
        assert_eq!(self.kind, BIGINT);
        // SAFETY: the vector holds BIGINTs, and has room for the rows.
        unsafe {
            let data = call!(duckdb_vector_get_data(self.vector)).cast::<i64>();
            self.write(items, |row, item| data.add(row).write(item));
        }
    }

    pub fn texts<'t>(&self, items: impl IntoIterator<Item = Option<&'t str>>) {
        assert_eq!(self.kind, VARCHAR);
        // SAFETY: the vector holds VARCHARs, and has room for the rows.
        unsafe {
            self.write(items, |row, text| fill_strings(self.vector, row..row + 1, text.as_bytes()));
        }
    }

    /// Gives one text to `rows`, of which there is at least one.
    pub fn fill(&self, rows: Range<usize>, text: Option<&str>) {
        assert!(self.rows.start <= rows.start && !rows.is_empty() && rows.end <= self.rows.end);
        assert_eq!(self.kind, VARCHAR);
        // SAFETY: the vector holds VARCHARs, and has room for the rows.
        unsafe {
            match text {
                Some(text) => fill_strings(self.vector, rows, text.as_bytes()),
                None => set_null(self.vector, rows),
            }
        }
    }

    /// Makes lists of these lengths, and returns the rows for all of their items.
    pub fn lists(&self, lengths: impl IntoIterator<Item = usize>) -> Self {
        assert_eq!(self.kind, LIST);
        // SAFETY: a LIST vector stores one entry a row, and the child gets room for the items.
        unsafe {
            let entries =
                call!(duckdb_vector_get_data(self.vector)).cast::<ffi::duckdb_list_entry>();
            let first = call!(duckdb_list_vector_get_size(self.vector));
            let mut offset = first;
            self.write(lengths.into_iter().map(Some), |row, length| {
                entries.add(row).write(ffi::duckdb_list_entry { offset, length: length as u64 });
                offset += length as u64;
            });
            assert!(call!(duckdb_list_vector_reserve(self.vector, offset)) == ffi::DuckDBSuccess);
            call!(duckdb_list_vector_set_size(self.vector, offset));
            let items = call!(duckdb_list_vector_get_child(self.vector));
            Self::new(items, first as usize..offset as usize)
        }
    }

    #[inline]
    fn write<T>(&self, items: impl IntoIterator<Item = Option<T>>, mut set: impl FnMut(usize, T)) {
        let mut items = items.into_iter();
        let mut next = || items.next().expect("an item for each row");
        let mut nulls =
            self.rows.clone().filter(|&row| next().map(|item| set(row, item)).is_none());
        if let Some(first) = nulls.next() {
            // SAFETY: the vector has room for the rows.
            unsafe { set_null(self.vector, [first].into_iter().chain(nulls)) }
        }
    }
}
