//! A function's result: a LIST of STRUCTs, or for a singular the first of them.

use std::ffi::{CStr, c_void};
use std::marker::PhantomData;
use std::ops::Range;
use std::{ptr, slice};

use libduckdb_sys as ffi;

use super::function::Function;
use super::host::call;
use super::logical_type::LogicalType;
use super::vector::set_null;
use crate::extents::Extent;
use crate::pileup::Pile;
use crate::search::{Answer, Width};
use crate::spill::Cells;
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

/// A result and its place in its group, from 1.
pub struct Ranked<R>(pub R, pub i64);

impl<R: Record> Record for Ranked<R> {
    const FIELDS: usize = R::FIELDS + 1;

    fn columns(shape: Shape) -> Vec<(&'static CStr, LogicalType)> {
        R::columns(shape).into_iter().chain([(c"rank", LogicalType::bigint())]).collect()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        self.0.fields().into_iter().chain([Field::Whole(self.1)])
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
    if function.returns_list() { record.list() } else { record }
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
        if !function.returns_list() {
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

/// A vector of lists of STRUCTs, to be filled column by column.
pub struct Lists {
    fields: Vec<(ffi::duckdb_vector, *mut c_void)>,
    unwritten: Range<usize>,
}

impl Lists {
    /// # Safety
    ///
    /// `result` must be a flat vector of lists of STRUCTs of `fields` numbers of 8 bytes. It must
    /// have room for a row for each of `lengths`, and outlive this.
    pub unsafe fn new(
        result: ffi::duckdb_vector,
        fields: usize,
        lengths: impl Iterator<Item = u64>,
    ) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            let first = call!(duckdb_list_vector_get_size(result));
            let entries = call!(duckdb_vector_get_data(result)).cast::<ffi::duckdb_list_entry>();
            let size = lengths.enumerate().fold(first, |offset, (row, length)| {
                entries.add(row).write(ffi::duckdb_list_entry { offset, length });
                offset + length
            });
            call!(duckdb_list_vector_reserve(result, size));
            call!(duckdb_list_vector_set_size(result, size));
            let structs = call!(duckdb_list_vector_get_child(result));
            let fields = (0..fields as u64).map(|index| {
                let field = call!(duckdb_struct_vector_get_child(structs, index));
                (field, call!(duckdb_vector_get_data(field)))
            });
            Self { fields: fields.collect(), unwritten: first as usize..size as usize }
        }
    }

    /// Goes on with `rows` of `columns`.
    pub fn append(&mut self, columns: &[Cells], rows: Range<usize>) {
        assert!(rows.len() <= self.unwritten.len(), "the lists are full");
        let (first, len) = (self.unwritten.start, rows.len());
        for (column, &(field, data)) in columns.iter().zip(&self.fields) {
            // SAFETY: `new` reserved the rows that are unwritten, of 8 bytes each.
            unsafe {
                match column {
                    Cells::Whole(all) => {
                        slice::from_raw_parts_mut(data.cast::<i64>().add(first), len)
                            .copy_from_slice(&all[rows.clone()])
                    }
                    Cells::Real(all) => {
                        let reals = slice::from_raw_parts_mut(data.cast::<f64>().add(first), len);
                        reals.copy_from_slice(&all[rows.clone()]);
                        if reals.iter().fold(false, |any, real| any | real.is_nan()) {
                            let nulls = (first..).zip(reals).filter(|(_, real)| real.is_nan());
                            set_null(field, nulls.map(|(row, _)| row));
                        }
                    }
                }
            }
        }
        self.unwritten.start += len;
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
