//! The calls into DuckDB that allocate, and so throw a C++ exception when memory or
//! `memory_limit` runs out.
//!
//! `libduckdb-sys` declares that they cannot unwind, which turns the exception into an abort. Here
//! they have their true signatures, so it passes through our frames and becomes the query's
//! error. That takes two things of a callback: it is `extern "C-unwind"`, and it makes these calls
//! outside `guard::catch`, since Rust aborts when it catches a foreign exception.

use std::ffi::c_char;
use std::mem;
use std::sync::OnceLock;

use libduckdb_sys::{self as ffi, duckdb_client_context as Context, duckdb_vector as Vector};

pub struct Calls {
    pub assign_text: unsafe extern "C-unwind" fn(Vector, u64, *const c_char, u64),
    pub catalog: unsafe extern "C-unwind" fn(Context, *const c_char) -> ffi::duckdb_catalog,
    pub catalog_entry: unsafe extern "C-unwind" fn(
        ffi::duckdb_catalog,
        Context,
        ffi::duckdb_catalog_entry_type,
        *const c_char,
        *const c_char,
    ) -> ffi::duckdb_catalog_entry,
    pub column_type: unsafe extern "C-unwind" fn(Vector) -> ffi::duckdb_logical_type,
    pub make_constant: unsafe extern "C-unwind" fn(Vector, ffi::duckdb_value),
    pub make_validity_writable: unsafe extern "C-unwind" fn(Vector),
    pub reserve_list: unsafe extern "C-unwind" fn(Vector, u64) -> ffi::duckdb_state,
}

static CALLS: OnceLock<Calls> = OnceLock::new();

/// `None` if the host lacks one of the calls.
pub fn set_up(api: &ffi::duckdb_ext_api_v1) -> Option<&'static Calls> {
    // SAFETY: each field has the signature of the entry that it is made from.
    let calls = unsafe {
        Calls {
            assign_text: change_abi(api.duckdb_unsafe_vector_assign_string_element_len? as _),
            catalog: change_abi(api.duckdb_client_context_get_catalog? as _),
            catalog_entry: change_abi(api.duckdb_catalog_get_entry? as _),
            column_type: change_abi(api.duckdb_vector_get_column_type? as _),
            make_constant: change_abi(api.duckdb_vector_reference_value? as _),
            make_validity_writable: change_abi(api.duckdb_vector_ensure_validity_writable? as _),
            reserve_list: change_abi(api.duckdb_list_vector_reserve? as _),
        }
    };
    Some(CALLS.get_or_init(|| calls))
}

pub fn calls() -> &'static Calls {
    CALLS.wait()
}

/// Turns a `"C"` function into a `"C-unwind"` one, or back to hand a callback to DuckDB, which
/// calls it from C++.
///
/// # Safety
///
/// `F` must be a pointer to a function with the same arguments and result as `function`.
pub unsafe fn change_abi<F>(function: *const ()) -> F {
    // SAFETY: the two ABIs differ only in that one allows unwinding.
    unsafe { mem::transmute_copy(&function) }
}
