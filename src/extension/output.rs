//! A function's result: a LIST of STRUCTs, or for a singular the first of them.

use std::ffi::{CStr, c_void};
use std::marker::PhantomData;
use std::ptr;

use libduckdb_sys as ffi;

use super::function::{Function, Kind};
use super::host::call;
use super::logical_type::LogicalType;
use super::vector::set_null;
use crate::extents::Extent;
use crate::pileup::Pile;
use crate::search::{Answer, Width};
use crate::track::Shape;

const MAX_FIELDS: usize = 9;

pub enum Field {
    Whole(i64),
    Real(f64),
    Null,
}

/// What a STRUCT is made from. Its fields are BIGINT or DOUBLE, as its columns say.
pub trait Record {
    const FIELDS: usize;

    fn columns(shape: Shape) -> Vec<(&'static CStr, LogicalType)>;
    fn fields(&self) -> impl IntoIterator<Item = Field>;
}

impl Record for Answer {
    const FIELDS: usize = 5;

    fn columns(shape: Shape) -> Vec<(&'static CStr, LogicalType)> {
        let (bigint, double) = (LogicalType::bigint, LogicalType::double);
        let (from, to) =
            if shape == Shape::Runs { (c"start", c"end") } else { (c"first", c"last") };
        let width = if shape == Shape::Weighted { double() } else { bigint() };
        vec![
            (from, bigint()),
            (to, bigint()),
            (c"total", double()),
            (c"width", width),
            (c"density", double()),
        ]
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        let Self { from, to, total, width, density } = *self;
        let width = match width {
            Width::Real(real) => Field::Real(real),
            Width::Whole(whole) => Field::Whole(whole),
        };
        [Field::Whole(from), Field::Whole(to), Field::Real(total), width, Field::Real(density)]
    }
}

impl Record for Extent {
    const FIELDS: usize = Answer::FIELDS + 1;

    fn columns(shape: Shape) -> Vec<(&'static CStr, LogicalType)> {
        Answer::columns(shape).into_iter().chain([(c"score", LogicalType::double())]).collect()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        self.segment.fields().into_iter().chain([Field::Real(self.score)])
    }
}

impl Record for Pile {
    const FIELDS: usize = 3;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        let bigint = LogicalType::bigint;
        vec![(c"start", bigint()), (c"end", bigint()), (c"value", LogicalType::double())]
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        let value = if self.value.is_nan() { Field::Null } else { Field::Real(self.value) };
        [Field::Whole(self.span.start), Field::Whole(self.span.end), value]
    }
}

pub fn result_type<R: Record>(function: &Function) -> LogicalType {
    let record = LogicalType::structure(&R::columns(function.form.shape()));
    if function.kind == Kind::Singular { record } else { record.list() }
}

/// Writes a list to each row from `first_row` on. `None` is NULL, as is a singular's empty list.
///
/// # Safety
///
/// `result` must be a flat vector of `function`'s result type, with room for these rows.
pub unsafe fn write<R: Record>(
    function: &Function,
    result: ffi::duckdb_vector,
    first_row: usize,
    lists: &[Option<Vec<R>>],
) {
    // SAFETY: the caller's promise. A LIST vector stores one entry a row, and its child is written
    // only up to the size that was reserved.
    unsafe {
        if function.kind == Kind::Singular {
            let structs = Structs::new(result);
            for (row, list) in (first_row..).zip(lists) {
                structs.write(row, list.as_ref().and_then(|list| list.first()));
            }
            return;
        }
        let mut offset = call!(duckdb_list_vector_get_size(result));
        let size = offset + lists.iter().flatten().map(|list| list.len() as u64).sum::<u64>();
        call!(duckdb_list_vector_reserve(result, size));
        call!(duckdb_list_vector_set_size(result, size));
        let structs = Structs::new(call!(duckdb_list_vector_get_child(result)));
        let entries = call!(duckdb_vector_get_data(result)).cast::<ffi::duckdb_list_entry>();
        for (row, list) in (first_row..).zip(lists) {
            let records = list.as_deref().unwrap_or_default();
            for (place, record) in (offset as usize..).zip(records) {
                structs.write(place, Some(record));
            }
            if list.is_none() {
                set_null(result, [row]);
            }
            entries.add(row).write(ffi::duckdb_list_entry { offset, length: records.len() as u64 });
            offset += records.len() as u64;
        }
    }
}

/// A vector of STRUCTs, with each field's vector and data.
struct Structs<R> {
    vector: ffi::duckdb_vector,
    fields: [(ffi::duckdb_vector, *mut c_void); MAX_FIELDS],
    records: PhantomData<R>,
}

impl<R: Record> Structs<R> {
    unsafe fn new(vector: ffi::duckdb_vector) -> Self {
        let mut fields = [(ptr::null_mut(), ptr::null_mut()); MAX_FIELDS];
        for (index, slot) in (0..).zip(&mut fields[..R::FIELDS]) {
            // SAFETY: the STRUCT has this many fields.
            unsafe {
                let field = call!(duckdb_struct_vector_get_child(vector, index));
                *slot = (field, call!(duckdb_vector_get_data(field)));
            }
        }
        Self { vector, fields, records: PhantomData }
    }

    #[inline(always)]
    unsafe fn write(&self, row: usize, record: Option<&R>) {
        // SAFETY: the fields have the record's types, and room for the row.
        unsafe {
            let Some(record) = record else {
                self.fields[..R::FIELDS].iter().for_each(|&(field, _)| set_null(field, [row]));
                return set_null(self.vector, [row]);
            };
            for (value, &(field, data)) in record.fields().into_iter().zip(&self.fields) {
                match value {
                    Field::Whole(whole) => data.cast::<i64>().add(row).write(whole),
                    Field::Real(real) => data.cast::<f64>().add(row).write(real),
                    Field::Null => set_null(field, [row]),
                }
            }
        }
    }
}
