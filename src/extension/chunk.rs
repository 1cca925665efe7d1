//! A callback's arguments. A flat DuckDB vector of numbers has Arrow's layout, validity included,
//! so it is viewed as an Arrow array and not copied.

use std::ptr::NonNull;
use std::slice;
use std::sync::Arc;

use arrow::array::{ArrayRef, Decimal256Array, Int8Array, PrimitiveArray};
use arrow::buffer::{BooleanBuffer, Buffer, NullBuffer};
use arrow::datatypes::{self as types, ArrowPrimitiveType, i256};
use duckdb::core::LogicalTypeId;
use libduckdb_sys as ffi;
use pulp::Arch;

use super::host::call;
use super::logical_type::LogicalType;
use super::vector::string_bytes;
use crate::error::{Error, Result, Rule};
use crate::input::Column;
use crate::simd::vectorised;

const MAX_ARGUMENTS: usize = 10;

/// The types that are stored as strings.
const STRINGS: [ffi::duckdb_type; 3] = [
    ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR,
    ffi::DUCKDB_TYPE_DUCKDB_TYPE_BLOB,
    ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGNUM,
];

pub struct Chunk {
    raw: ffi::duckdb_data_chunk,
    pub len: usize,
    arguments: usize,
    storage: [(ffi::duckdb_type, u8); MAX_ARGUMENTS],
    /// Arrow wants an owner for foreign memory. DuckDB is the real one.
    owner: Arc<()>,
}

impl Chunk {
    /// # Safety
    ///
    /// `raw` must hold flat vectors, and outlive the chunk and every column taken from it.
    pub unsafe fn new(raw: ffi::duckdb_data_chunk) -> Self {
        let mut storage = [(ffi::DUCKDB_TYPE_DUCKDB_TYPE_INVALID, 0); MAX_ARGUMENTS];
        // SAFETY: the caller's promise.
        unsafe {
            let arguments = call!(duckdb_data_chunk_get_column_count(raw));
            for (index, slot) in (0..arguments).zip(&mut storage) {
                *slot = LogicalType::of(call!(duckdb_data_chunk_get_vector(raw, index))).storage();
            }
            let len = call!(duckdb_data_chunk_get_size(raw)) as usize;
            Self { raw, len, arguments: arguments as usize, storage, owner: Arc::new(()) }
        }
    }

    /// The numeric arguments from `first` on, as far as there are `names` and arguments.
    pub fn columns(&self, first: usize, names: &[&'static str]) -> Result<Vec<Column>> {
        let mut columns = Vec::with_capacity(names.len());
        for (index, name) in (first..self.arguments).zip(names) {
            columns.push(self.vector(index).column(name)?);
        }
        Ok(columns)
    }

    pub fn vector(&self, index: usize) -> Vector<'_> {
        // SAFETY: the chunk is live, and DuckDB answers an index out of range with null.
        let raw = unsafe { call!(duckdb_data_chunk_get_vector(self.raw, index as u64)) };
        assert!(!raw.is_null(), "no argument {index}");
        // SAFETY: the vector is live, and a validity mask has a bit for each row, in whole words.
        let mask = unsafe {
            self.view(call!(duckdb_vector_get_validity(raw)).cast(), self.len.div_ceil(64) * 8)
        };
        let storage = self.storage[index];
        let nulls = mask.map(|mask| NullBuffer::new(BooleanBuffer::new(mask, 0, self.len)));
        Vector { chunk: self, raw, storage, nulls: nulls.filter(|nulls| nulls.null_count() > 0) }
    }

    /// # Safety
    ///
    /// `data` must be null or point to `bytes` bytes of this chunk.
    unsafe fn view(&self, data: *mut u8, bytes: usize) -> Option<Buffer> {
        // SAFETY: the caller's promise, and that of `new`.
        NonNull::new(data)
            .map(|data| unsafe { Buffer::from_custom_allocation(data, bytes, self.owner.clone()) })
    }
}

pub struct Vector<'a> {
    chunk: &'a Chunk,
    raw: ffi::duckdb_vector,
    storage: (ffi::duckdb_type, u8),
    nulls: Option<NullBuffer>,
}

impl<'a> Vector<'a> {
    fn column(self, name: &'static str) -> Result<Column> {
        let (storage, scale) = self.storage;
        let refuse = |value: String, rule| Error::Argument { name, value, rule };
        let array = match storage {
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_TINYINT => self.array::<types::Int8Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_SMALLINT => self.array::<types::Int16Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_INTEGER => self.array::<types::Int32Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGINT => self.array::<types::Int64Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_HUGEINT => self.array::<types::Decimal128Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_BOOLEAN | ffi::DUCKDB_TYPE_DUCKDB_TYPE_UTINYINT => {
                self.array::<types::UInt8Type>()
            }
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_USMALLINT => self.array::<types::UInt16Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_UINTEGER => self.array::<types::UInt32Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_UBIGINT => self.array::<types::UInt64Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_FLOAT => self.array::<types::Float32Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_DOUBLE => self.array::<types::Float64Type>(),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_SQLNULL => Arc::new(Int8Array::new_null(self.chunk.len)),
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_UHUGEINT => {
                let unsigned = self.primitive::<types::Decimal128Type>();
                let widen = |bits: i128| i256::from_parts(bits.cast_unsigned(), 0);
                Arc::new(unsigned.unary::<_, types::Decimal256Type>(widen))
            }
            ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGNUM => {
                let numbers =
                    (0..self.chunk.len).map(|row| self.bytes(row).map(read_bignum).transpose());
                let numbers: std::result::Result<Decimal256Array, usize> = numbers.collect();
                Arc::new(numbers.map_err(|bytes| {
                    refuse(format!("a BIGNUM of {bytes} bytes"), Rule::Fits128Bits)
                })?)
            }
            _ => return Err(refuse(self.describe(), Rule::Number)),
        };
        Ok(Column::new(name, array, scale))
    }

    /// A row of a vector of strings.
    pub fn bytes(&self, row: usize) -> Option<&'a [u8]> {
        // SAFETY: the row exists and holds a string, which lives as long as the chunk.
        (self.is_valid(row) && STRINGS.contains(&self.storage.0)).then(|| unsafe {
            string_bytes(
                call!(duckdb_vector_get_data(self.raw)).cast::<ffi::duckdb_string_t>().add(row),
            )
        })
    }

    /// The rows of a BIGINT vector, or none if any is NULL.
    pub fn bigints(&self) -> &'a [i64] {
        if self.nulls.is_some() || self.storage.0 != ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGINT {
            return &[];
        }
        // SAFETY: a flat vector holds a value for each row of its chunk.
        unsafe {
            slice::from_raw_parts(call!(duckdb_vector_get_data(self.raw)).cast(), self.chunk.len)
        }
    }

    /// Whether all rows refer to the very same string, as those of a constant do.
    pub fn is_one_string(&self, arch: Arch) -> bool {
        if self.nulls.is_some() || !STRINGS.contains(&self.storage.0) {
            return false;
        }
        // SAFETY: a flat vector holds a string of two words for each row of its chunk.
        let strings: &[[u64; 2]] = unsafe {
            slice::from_raw_parts(call!(duckdb_vector_get_data(self.raw)).cast(), self.chunk.len)
        };
        let words = strings.as_flattened();
        vectorised(
            arch,
            #[inline(always)]
            || words.iter().zip(&words[2..]).fold(0, |any, (this, next)| any | this ^ next) == 0,
        )
    }

    /// A row of a DOUBLE vector.
    pub fn double(&self, row: usize) -> Option<f64> {
        (self.is_valid(row) && self.storage.0 == ffi::DUCKDB_TYPE_DUCKDB_TYPE_DOUBLE)
            .then(|| self.primitive::<types::Float64Type>().value(row))
    }

    /// Whether a row of a BOOLEAN vector is false, as opposed to true or NULL.
    pub fn is_false(&self, row: usize) -> bool {
        self.is_valid(row) && self.primitive::<types::UInt8Type>().value(row) == 0
    }

    fn is_valid(&self, row: usize) -> bool {
        row < self.chunk.len && self.nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row))
    }

    fn describe(&self) -> String {
        let is_text = self.storage.0 == ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR;
        match (0..self.chunk.len).find_map(|row| self.bytes(row)).filter(|_| is_text) {
            Some(text) => {
                format!("the VARCHAR '{}'", String::from_utf8_lossy(&text[..text.len().min(40)]))
            }
            None => {
                let name = format!("{:?}", LogicalTypeId::from(self.storage.0));
                format!("of type {}", name.to_uppercase())
            }
        }
    }

    fn array<T: ArrowPrimitiveType>(&self) -> ArrayRef {
        Arc::new(self.primitive::<T>())
    }

    /// `T` has the size of what the vector stores.
    fn primitive<T: ArrowPrimitiveType>(&self) -> PrimitiveArray<T> {
        let bytes = self.chunk.len * size_of::<T::Native>();
        // SAFETY: a flat vector holds a value for each row of its chunk.
        let view =
            unsafe { self.chunk.view(call!(duckdb_vector_get_data(self.raw)).cast(), bytes) };
        let mut values = view.expect("a vector of numbers has data");
        // DuckDB aligns 128-bit integers less strictly than Arrow does.
        if values.as_ptr().align_offset(align_of::<T::Native>()) != 0 {
            values = Buffer::from(values.as_slice());
        }
        PrimitiveArray::new(values.into(), self.nulls.clone())
    }
}

/// A BIGNUM is three bytes of header and a big-endian magnitude, all inverted if it is negative.
/// The error is the size of one that is too large.
fn read_bignum(bytes: &[u8]) -> std::result::Result<i256, usize> {
    let (header, digits) = bytes.split_at(3);
    if digits.len() > size_of::<u128>() {
        return Err(digits.len());
    }
    let negative = header[0] & 0x80 == 0;
    let digits = digits.iter().map(|&digit| if negative { !digit } else { digit });
    let magnitude = i256::from_parts(digits.fold(0, |sum, digit| sum << 8 | u128::from(digit)), 0);
    Ok(if negative { -magnitude } else { magnitude })
}
