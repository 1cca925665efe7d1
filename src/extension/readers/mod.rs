//! The native functions behind `sql/readers.sql`. Users call the macros there, not these.

mod columns;
mod compression;
mod file_system;
mod parse_line;
mod paths;
mod read_fasta;
mod verify_gzip;

use std::ffi::{CStr, c_void};
use std::fmt::Display;
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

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
            read_fasta::register(connection),
            verify_gzip::register(connection),
        ];
        ffi::duckdb_disconnect(&mut connection);
        states
    };
    if states.contains(&ffi::DuckDBError) {
        return Err("max_density could not register its file readers".into());
    }
    Ok(())
}

/// Registers a scalar function that also sees NULL arguments. `set_up` gives it its callbacks.
unsafe fn register_scalar(
    connection: ffi::duckdb_connection,
    name: &CStr,
    parameters: &[&SqlType],
    result: &SqlType,
    set_up: impl FnOnce(ffi::duckdb_scalar_function),
) -> ffi::duckdb_state {
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = ffi::duckdb_create_scalar_function();
        ffi::duckdb_scalar_function_set_name(function, name.as_ptr());
        for parameter in parameters {
            ffi::duckdb_scalar_function_add_parameter(function, parameter.0);
        }
        ffi::duckdb_scalar_function_set_return_type(function, result.0);
        ffi::duckdb_scalar_function_set_special_handling(function);
        set_up(function);
        let state = ffi::duckdb_register_scalar_function(connection, function);
        ffi::duckdb_destroy_scalar_function(&mut function);
        state
    }
}

fn cannot_read(file: &str, cause: impl Display) -> String {
    format!("max_density: cannot read '{file}': {cause}")
}

/// A panic fails its own query, so what it left behind is never relied on.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Boxes a value for DuckDB to keep, and to free with `drop_box::<T>`.
fn into_raw<T>(value: T) -> *mut c_void {
    Box::into_raw(Box::new(value)).cast()
}

unsafe extern "C" fn drop_box<T>(boxed: *mut c_void) {
    // SAFETY: each use pairs this function with a pointer from `into_raw::<T>`.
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
