//! One set of callbacks for every scalar function.

use std::ffi::CStr;
use std::ptr::NonNull;

use libduckdb_sys as ffi;

use super::context::Context;
use super::guard;
use super::host::{self, call, release};
use super::logical_type::LogicalType;
use super::owned::{drop_box, into_raw};

/// The error is the query's message.
pub type Outcome = Result<(), String>;

/// A function that also sees NULL arguments.
pub trait Scalar: Sync + Sized + 'static {
    /// What one thread keeps while it runs one query. DuckDB frees it however the query ends.
    type State;

    /// Whether DuckDB must call it anew each time, even with constant arguments.
    const IS_VOLATILE: bool = false;

    fn parameters(&self) -> Vec<LogicalType>;
    fn result(&self) -> LogicalType;
    fn start(&self, context: Context) -> Self::State;

    /// # Safety
    ///
    /// `input` must hold flat vectors of the types of `parameters`, with at least one row. `output`
    /// must be a flat vector of the type of `result`, with room for as many.
    unsafe fn execute(
        &self,
        state: &mut Self::State,
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome;
}

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register<S: Scalar>(
    connection: ffi::duckdb_connection,
    name: &CStr,
    scalar: S,
) -> ffi::duckdb_state {
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = call!(duckdb_create_scalar_function());
        call!(duckdb_scalar_function_set_name(function, name.as_ptr()));
        for parameter in scalar.parameters() {
            call!(duckdb_scalar_function_add_parameter(function, parameter.raw()));
        }
        call!(duckdb_scalar_function_set_return_type(function, scalar.result().raw()));
        call!(duckdb_scalar_function_set_special_handling(function));
        if S::IS_VOLATILE {
            call!(duckdb_scalar_function_set_volatile(function));
        }
        call!(duckdb_scalar_function_set_extra_info(
            function,
            into_raw(scalar),
            Some(drop_box::<S>)
        ));
        // Asking for a context fails where DuckDB has none, so a function without state does not.
        if size_of::<S::State>() > 0 {
            call!(duckdb_scalar_function_set_init(function, host::callback(init::<S> as _)));
        }
        call!(duckdb_scalar_function_set_function(function, host::callback(execute::<S> as _)));
        let state = call!(duckdb_register_scalar_function(connection, function));
        release!(duckdb_destroy_scalar_function(&mut function));
        state
    }
}

unsafe extern "C-unwind" fn init<S: Scalar>(info: ffi::duckdb_init_info) {
    // SAFETY: `register` set the extra info. The state belongs to one query of a live connection,
    // and is freed as what it is.
    unsafe {
        let set_error = |message| call!(duckdb_scalar_function_init_set_error(info, message));
        guard::callback::<String>(set_error, || {
            let scalar = &*call!(duckdb_scalar_function_init_get_extra_info(info)).cast::<S>();
            let context = |out| call!(duckdb_scalar_function_init_get_client_context(info, out));
            let state = into_raw(scalar.start(Context::new(context)));
            call!(duckdb_scalar_function_init_set_state(info, state, Some(drop_box::<S::State>)));
            Ok(())
        });
    }
}

unsafe extern "C-unwind" fn execute<S: Scalar>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    output: ffi::duckdb_vector,
) {
    // SAFETY: `register` set the extra info and the types, and `init` any state that has a size,
    // which is this thread's alone. DuckDB flattens the vectors.
    unsafe {
        let set_error = |message| call!(duckdb_scalar_function_set_error(info, message));
        guard::callback(set_error, || {
            if call!(duckdb_data_chunk_get_size(input)) == 0 {
                return Ok(());
            }
            let scalar = &*call!(duckdb_scalar_function_get_extra_info(info)).cast::<S>();
            let state = NonNull::new(call!(duckdb_scalar_function_get_state(info)).cast());
            scalar.execute(state.unwrap_or(NonNull::dangling()).as_mut(), input, output)
        });
    }
}
