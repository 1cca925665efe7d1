//! The native functions behind `sql/readers.sql`. Users call the macros there, not these.

mod columns;
mod csv_options;
mod file_system;
mod parse_line;
mod paths;
mod read_fasta;
mod verify_gzip;

use std::ffi::c_void;
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};

use libduckdb_sys as ffi;

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> [ffi::duckdb_state; 5] {
    // SAFETY: the caller's promise.
    unsafe {
        [
            csv_options::register_compression(connection),
            csv_options::register_has_pipe(connection),
            parse_line::register(connection),
            read_fasta::register(connection),
            verify_gzip::register(connection),
        ]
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
