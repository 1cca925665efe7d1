//! The native functions behind `sql/call_peaks.sql`.

use libduckdb_sys as ffi;

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(_connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    Vec::new()
}
