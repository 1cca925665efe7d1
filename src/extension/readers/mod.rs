//! The native functions behind `sql/readers.sql`. Users call the macros there, not these.

mod arguments;
mod context;
mod file_system;
mod files;
mod glob;
mod listing;
mod output;
mod path_table;
mod progress;
mod request;
mod table_function;
mod value;

use std::ffi::c_void;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use libduckdb_sys as ffi;

/// # Safety
///
/// `connection` must be open, and belong to `database`.
pub unsafe fn register(
    database: ffi::duckdb_database,
    connection: ffi::duckdb_connection,
) -> [ffi::duckdb_state; 3] {
    let listings = Arc::default();
    // SAFETY: the caller's promise.
    unsafe {
        [
            table_function::register(connection, &listings),
            listing::register(connection, &listings),
            path_table::register(database, connection),
        ]
    }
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
