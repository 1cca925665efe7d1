//! The edge with DuckDB's C API: the entry point, and everything that `LOAD` registers.

mod aggregate;
mod allocator;
mod arguments;
mod booking;
mod calling;
mod catalog;
mod chunk;
mod connection;
mod context;
mod defaults;
mod dna;
mod file_system;
mod function;
mod gather;
mod guard;
mod host;
mod intervals;
mod limits;
mod logical_type;
mod output;
mod owned;
mod readers;
mod registry;
mod scalar;
mod searches;
mod store;
mod value;
mod vector;

use std::ffi::CStr;

use libduckdb_sys as ffi;

use self::connection::Connection;
use crate::lock;

/// The oldest C API that the file's footer can name, so that an old host gets as far as our own
/// message. `tools/stamp_extension.py` writes the same version.
const C_API_VERSION: &CStr = c"v1.2.0";

/// What DuckDB calls on `LOAD`.
///
/// # Safety
///
/// `info` and `access` must be the handles that DuckDB passes to an extension it is loading.
#[unsafe(no_mangle)]
unsafe extern "C-unwind" fn max_density_init_c_api(
    info: ffi::duckdb_extension_info,
    access: *const ffi::duckdb_extension_access,
) -> bool {
    let mut is_loaded = false;
    // SAFETY: DuckDB keeps both handles alive for the whole call.
    unsafe {
        let access = &*access;
        let set_error = |message| access.set_error.into_iter().for_each(|set| set(info, message));
        guard::callback(set_error, || load(info, access).map(|()| is_loaded = true));
    }
    is_loaded
}

unsafe fn load(
    info: ffi::duckdb_extension_info,
    access: &ffi::duckdb_extension_access,
) -> Result<(), String> {
    // SAFETY: the caller's handles are live. An old host's function table is shorter than ours, so
    // only one early entry is read until the version is known.
    let database = unsafe {
        let api = access.get_api.map(|get| get(info, C_API_VERSION.as_ptr()));
        let api = api.filter(|api| !api.is_null()).ok_or("DuckDB gave no C API")?;
        let api = api.cast::<ffi::duckdb_ext_api_v1>();
        let version = (*api).duckdb_library_version.ok_or("DuckDB gave no version")?();
        require_supported_host(&CStr::from_ptr(version).to_string_lossy())?;
        host::set_up(&*api);
        let database = access.get_database.and_then(|get| get(info).as_ref());
        *database.ok_or("DuckDB gave no database")?
    };
    // No connection is kept past `LOAD`: it would keep the user's file locked.
    // SAFETY: the database outlives this call, and the connection is its own.
    unsafe {
        let connection = Connection::open(database)?;
        // Before anything is registered, so that a refused `LOAD` can be tried again.
        catalog::require_free_name(&connection)?;
        let mut states = registry::register(connection.raw());
        states.extend(calling::register(connection.raw()));
        states.extend(intervals::register(connection.raw()));
        states.extend(readers::register(database, connection.raw()));
        if states.contains(&ffi::DuckDBError) {
            return Err("max_density could not register its functions".into());
        }
        catalog::install(&connection)
    }
}

fn require_supported_host(version: &str) -> Result<(), String> {
    let major = version.trim_start_matches('v').split('.').next();
    if major.and_then(|major| major.parse::<u32>().ok()) >= Some(2) {
        return Ok(());
    }
    Err(format!(
        "max_density needs DuckDB 2.0 or later, and this is {version}. Older versions crash on an \
         extension's aggregate with ORDER BY or OVER. Upgrade DuckDB."
    ))
}
