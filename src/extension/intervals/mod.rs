//! The native functions behind the joins of intervals.

mod chromosomes;
mod refuse;

use libduckdb_sys as ffi;

use super::scalar;

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        vec![
            scalar::register(connection, c"max_density_internal_chromosome_key", chromosomes::Key),
            scalar::register(connection, c"max_density_internal_refuse", refuse::Refuse),
        ]
    }
}
