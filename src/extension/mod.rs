//! The edge with DuckDB's C API: the entry point, and everything that `LOAD` registers.

mod aggregate;
mod allocator;
mod calling;
mod catalog;
mod chunk;
mod dna;
mod function;
mod guard;
mod intervals;
mod limits;
mod logical_type;
mod output;
mod readers;
mod registry;
mod scalar;
mod searches;
mod throwing;
mod vector;

use std::ffi::CStr;

use libduckdb_sys as ffi;

/// The oldest C API that the file's footer can name, so that an old host gets as far as our own
/// message. `tools/stamp_extension.py` writes the same version.
const C_API_VERSION: &CStr = c"v1.2.0";

type LoadResult<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// What DuckDB calls on `LOAD`.
///
/// # Safety
///
/// `info` and `access` must be the handles that DuckDB passes to an extension it is loading.
#[unsafe(no_mangle)]
unsafe extern "C" fn max_density_init_c_api(
    info: ffi::duckdb_extension_info,
    access: *const ffi::duckdb_extension_access,
) -> bool {
    // SAFETY: DuckDB keeps both handles alive for the whole call.
    unsafe {
        let access = &*access;
        let outcome = guard::catch(|| load(info, access));
        if let (Err(message), Some(set_error)) = (&outcome, access.set_error) {
            set_error(info, message.as_ptr());
        }
        outcome.is_ok()
    }
}

unsafe fn load(
    info: ffi::duckdb_extension_info,
    access: &ffi::duckdb_extension_access,
) -> LoadResult {
    // SAFETY: the caller's handles are live. An old host's function table is shorter than ours, so
    // only one early entry is read until the version is known.
    let database = unsafe {
        let api = access.get_api.map(|get| get(info, C_API_VERSION.as_ptr()));
        let api = api.filter(|api| !api.is_null()).ok_or("DuckDB gave no C API")?;
        let api = api.cast::<ffi::duckdb_ext_api_v1>();
        let version = (*api).duckdb_library_version.ok_or("DuckDB gave no version")?();
        require_supported_host(&CStr::from_ptr(version).to_string_lossy())?;
        ffi::duckdb_rs_extension_api_init(info, access, C_API_VERSION.to_str()?)?;
        throwing::set_up(&*api).ok_or("DuckDB's C API is incomplete")?;
        let database = access.get_database.and_then(|get| get(info).as_ref());
        *database.ok_or("DuckDB gave no database")?
    };
    // No connection is kept past `LOAD`: it would keep the user's file locked.
    // SAFETY: the database outlives this call.
    unsafe {
        let connection = duckdb::Connection::open_from_raw(database)?;
        // Before anything is registered, so that a refused `LOAD` can be tried again.
        catalog::require_free_name(&connection)?;
        register_functions(database)?;
        catalog::install(&connection)
    }
}

/// The `duckdb` crate has no aggregates, and does not lend out its connection.
unsafe fn register_functions(database: ffi::duckdb_database) -> LoadResult {
    let mut connection = std::ptr::null_mut();
    // SAFETY: the database is live, and DuckDB refuses a connection that failed to open.
    unsafe {
        let mut states = vec![ffi::duckdb_connect(database, &mut connection)];
        states.extend(registry::register(connection));
        states.extend(calling::register(connection));
        states.extend(intervals::register(connection));
        states.extend(readers::register(database, connection));
        ffi::duckdb_disconnect(&mut connection);
        if states.contains(&ffi::DuckDBError) {
            return Err("max_density could not register its functions".into());
        }
    }
    Ok(())
}

fn require_supported_host(version: &str) -> LoadResult {
    let major = version.trim_start_matches('v').split('.').next();
    if major.and_then(|major| major.parse::<u32>().ok()) >= Some(2) {
        return Ok(());
    }
    Err(format!(
        "max_density needs DuckDB 2.0 or later, and this is {version}. Older versions crash on an \
         extension's aggregate with ORDER BY or OVER. Upgrade DuckDB."
    )
    .into())
}
