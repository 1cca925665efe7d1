//! The connection on which `LOAD` sets everything up.

use std::ffi::{CStr, CString};
use std::{mem, ptr};

use libduckdb_sys as ffi;

use super::host::{call, release};

pub struct Connection(ffi::duckdb_connection);

impl Connection {
    /// # Safety
    ///
    /// `database` must outlive the result.
    pub unsafe fn open(database: ffi::duckdb_database) -> Result<Self, String> {
        let mut connection = Self(ptr::null_mut());
        // SAFETY: the caller's promise.
        match unsafe { call!(duckdb_connect(database, &mut connection.0)) } {
            ffi::DuckDBError => Err("max_density could not connect to the database".into()),
            _ => Ok(connection),
        }
    }

    /// Runs statements, and tells whether the last one returned a row.
    pub fn run(&self, sql: &str) -> Result<bool, String> {
        let sql = CString::new(sql).map_err(|error| error.to_string())?;
        // SAFETY: the connection is open. DuckDB fills in the result even for an error, whose
        // message is copied before the result is destroyed.
        unsafe {
            let mut result = mem::zeroed();
            call!(duckdb_query(self.0, sql.as_ptr(), &mut result));
            let outcome = match call!(duckdb_result_error(&mut result)).as_ref() {
                Some(message) => Err(CStr::from_ptr(message).to_string_lossy().into_owned()),
                None => Ok(call!(duckdb_row_count(&mut result)) > 0),
            };
            release!(duckdb_destroy_result(&mut result));
            outcome
        }
    }

    pub fn raw(&self) -> ffi::duckdb_connection {
        self.0
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone.
        unsafe { release!(duckdb_disconnect(&mut self.0)) }
    }
}
