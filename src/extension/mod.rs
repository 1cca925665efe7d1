//! The edge with DuckDB's C API: the entry point, and everything that `LOAD` registers.

mod aggregate;
mod allocator;
mod catalog;
mod chunk;
mod functions;
mod guard;
mod logical_type;
mod output;
mod readers;
mod scalar;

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
    // SAFETY: the caller's handles are live, and the API is set up before its first use.
    let database = unsafe {
        require_supported_host(&host_version(info, access).ok_or("DuckDB gave no C API")?)?;
        ffi::duckdb_rs_extension_api_init(info, access, C_API_VERSION.to_str()?)?;
        let database = access.get_database.and_then(|get| get(info).as_ref());
        *database.ok_or("DuckDB gave no database")?
    };
    // SAFETY: the API is set up, and the database outlives this call.
    unsafe { readers::register(database, info, access) }?;
    // Dropped on return: a connection kept past `LOAD` would keep the user's file locked.
    // SAFETY: the database outlives this call.
    let connection = unsafe { duckdb::Connection::open_from_raw(database) }?;
    // SAFETY: as above.
    unsafe { register_functions(database) }?;
    catalog::install(&connection)
}

/// The `duckdb` crate has no aggregates, and does not lend out its connection.
unsafe fn register_functions(database: ffi::duckdb_database) -> LoadResult {
    let mut connection = std::ptr::null_mut();
    // SAFETY: the connection is used only between a successful connect and the disconnect.
    unsafe {
        if ffi::duckdb_connect(database, &mut connection) != ffi::DuckDBSuccess {
            return Err("could not connect to the database".into());
        }
        let outcome = aggregate::register(connection).and_then(|()| scalar::register(connection));
        ffi::duckdb_disconnect(&mut connection);
        outcome
    }
}

/// Reads one early entry of the host's function table, which is shorter than ours on an old host.
unsafe fn host_version(
    info: ffi::duckdb_extension_info,
    access: &ffi::duckdb_extension_access,
) -> Option<String> {
    // SAFETY: every host's table holds `duckdb_library_version`, which returns a static string.
    unsafe {
        let api = access.get_api?(info, C_API_VERSION.as_ptr()).cast::<ffi::duckdb_ext_api_v1>();
        if api.is_null() {
            return None;
        }
        let version = (*api).duckdb_library_version?();
        Some(CStr::from_ptr(version).to_string_lossy().into_owned())
    }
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
