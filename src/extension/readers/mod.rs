//! The native functions behind `sql/readers.sql`. Users call the macros there, not these.

mod columns;
mod compression;
mod file_system;
mod parse_line;
mod paths;
mod scan;

use std::ffi::{CStr, c_void};
use std::fmt::Display;
use std::ptr;

use libduckdb_sys as ffi;

use super::{C_API_VERSION, LoadResult};

/// # Safety
///
/// The C API must be set up, and the handles must be those of the running `LOAD`.
pub unsafe fn register(
    database: ffi::duckdb_database,
    info: ffi::duckdb_extension_info,
    access: &ffi::duckdb_extension_access,
) -> LoadResult {
    // SAFETY: the handles are live, and a supported host's function table is as long as ours.
    let states = unsafe {
        let get_api = access.get_api.ok_or("DuckDB gave no C API")?;
        let api = get_api(info, C_API_VERSION.as_ptr()).cast::<ffi::duckdb_ext_api_v1>();
        columns::set_up(api.as_ref().ok_or("DuckDB gave no C API")?)?;

        let mut connection = ptr::null_mut();
        let states = [
            ffi::duckdb_connect(database, &mut connection),
            compression::register(connection),
            parse_line::register(connection),
            scan::register(connection, &scan::READ_FASTA),
            scan::register(connection, &scan::VERIFY_GZIP),
        ];
        ffi::duckdb_disconnect(&mut connection);
        states
    };
    if states.contains(&ffi::DuckDBError) {
        return Err("max_density could not register its file readers".into());
    }
    Ok(())
}

fn cannot_read(file: &str, cause: impl Display) -> String {
    format!("max_density: cannot read '{file}': {cause}")
}

/// Frees a `Box<T>` that DuckDB was given to keep.
unsafe extern "C" fn drop_box<T>(boxed: *mut c_void) {
    // SAFETY: each use pairs this function with a pointer from `Box::<T>::into_raw`.
    drop(unsafe { Box::from_raw(boxed.cast::<T>()) });
}

/// An owned handle on a SQL type.
struct SqlType(ffi::duckdb_logical_type);

impl SqlType {
    fn new(id: ffi::DUCKDB_TYPE) -> Self {
        // SAFETY: DuckDB takes any id.
        Self(unsafe { ffi::duckdb_create_logical_type(id) })
    }

    fn text() -> Self {
        Self::new(ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR)
    }

    fn text_list() -> Self {
        // SAFETY: the element type lives until DuckDB has copied it.
        Self(unsafe { ffi::duckdb_create_list_type(Self::text().0) })
    }

    fn structure<const N: usize>(fields: [(&CStr, &Self); N]) -> Self {
        let mut names = fields.map(|(name, _)| name.as_ptr());
        let mut types = fields.map(|(_, sql_type)| sql_type.0);
        // SAFETY: both arrays hold `N` live entries, which DuckDB copies.
        Self(unsafe {
            ffi::duckdb_create_struct_type(types.as_mut_ptr(), names.as_mut_ptr(), N as u64)
        })
    }
}

impl Drop for SqlType {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone.
        unsafe { ffi::duckdb_destroy_logical_type(&mut self.0) }
    }
}
