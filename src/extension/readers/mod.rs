//! The native functions behind `sql/readers.sql`. Users call the macros there, not these.

mod files;
mod glob;
mod listing;
mod output;
mod path_table;
mod progress;
mod request;
mod table_function;
mod table_name;
mod way;

use std::sync::Arc;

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
        path_table::register(database);
        [
            table_function::register(connection, &listings),
            listing::register(connection, &listings),
            table_name::register(connection),
        ]
    }
}
