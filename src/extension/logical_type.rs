//! An owned DuckDB type. The `duckdb` crate has one too, but keeps the handle to itself.

use std::ffi::CStr;

use libduckdb_sys as ffi;

use super::host::{call, release};

pub struct LogicalType(ffi::duckdb_logical_type);

impl LogicalType {
    fn new(id: ffi::duckdb_type) -> Self {
        // SAFETY: any id is allowed.
        Self(unsafe { call!(duckdb_create_logical_type(id)) })
    }

    pub fn text() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR)
    }

    pub fn blob() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_BLOB)
    }

    pub fn boolean() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_BOOLEAN)
    }

    pub fn bigint() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGINT)
    }

    pub fn double() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_DOUBLE)
    }

    /// As a parameter, this lets numbers arrive uncast, so that nothing is rounded on the way in.
    pub fn any() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_ANY)
    }

    pub fn structure(fields: &[(&CStr, Self)]) -> Self {
        let (mut names, mut types): (Vec<_>, Vec<_>) =
            fields.iter().map(|(name, field)| (name.as_ptr(), field.0)).unzip();
        let count = fields.len() as u64;
        // SAFETY: both arrays hold `count` live entries, which DuckDB copies.
        Self(unsafe {
            call!(duckdb_create_struct_type(types.as_mut_ptr(), names.as_mut_ptr(), count))
        })
    }

    pub fn map_to(&self, value: &Self) -> Self {
        // SAFETY: both handles are live.
        Self(unsafe { call!(duckdb_create_map_type(self.0, value.0)) })
    }

    pub fn list(&self) -> Self {
        // SAFETY: the handle is live.
        Self(unsafe { call!(duckdb_create_list_type(self.0)) })
    }

    /// # Safety
    ///
    /// `vector` must be live.
    pub unsafe fn of(vector: ffi::duckdb_vector) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { call!(duckdb_vector_get_column_type(vector)) })
    }

    /// The type that the values are stored as, and a DECIMAL's scale.
    pub fn storage(&self) -> (ffi::duckdb_type, u8) {
        // SAFETY: the handle is live.
        unsafe {
            match call!(duckdb_get_type_id(self.0)) {
                ffi::DUCKDB_TYPE_DUCKDB_TYPE_DECIMAL => (
                    call!(duckdb_decimal_internal_type(self.0)),
                    call!(duckdb_decimal_scale(self.0)),
                ),
                id => (id, 0),
            }
        }
    }

    pub fn raw(&self) -> ffi::duckdb_logical_type {
        self.0
    }
}

impl Drop for LogicalType {
    fn drop(&mut self) {
        // SAFETY: we own the handle.
        unsafe { release!(duckdb_destroy_logical_type(&mut self.0)) }
    }
}
