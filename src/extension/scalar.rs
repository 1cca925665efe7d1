//! Registers scalar functions.

use std::ffi::CStr;

use libduckdb_sys as ffi;

use super::logical_type::LogicalType;
use super::throwing::change_abi;

pub type Callback = unsafe extern "C-unwind" fn(
    ffi::duckdb_function_info,
    ffi::duckdb_data_chunk,
    ffi::duckdb_vector,
);

/// Registers a function that also sees NULL arguments. `set_up` gives it any further settings.
///
/// # Safety
///
/// `connection` must be open, and `execute` must expect these types.
pub unsafe fn register(
    connection: ffi::duckdb_connection,
    name: &CStr,
    parameters: &[&LogicalType],
    result: &LogicalType,
    execute: Callback,
    set_up: impl FnOnce(ffi::duckdb_scalar_function),
) -> ffi::duckdb_state {
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = ffi::duckdb_create_scalar_function();
        ffi::duckdb_scalar_function_set_name(function, name.as_ptr());
        for parameter in parameters {
            ffi::duckdb_scalar_function_add_parameter(function, parameter.raw());
        }
        ffi::duckdb_scalar_function_set_return_type(function, result.raw());
        ffi::duckdb_scalar_function_set_special_handling(function);
        ffi::duckdb_scalar_function_set_function(function, Some(change_abi(execute as _)));
        set_up(function);
        let state = ffi::duckdb_register_scalar_function(connection, function);
        ffi::duckdb_destroy_scalar_function(&mut function);
        state
    }
}
