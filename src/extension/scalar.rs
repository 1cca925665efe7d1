//! One set of callbacks for every scalar function.

use std::ffi::{CStr, c_void};
use std::ptr::{self, NonNull};

use libduckdb_sys as ffi;

use super::context::Context;
use super::guard;
use super::host::{self, call, release};
use super::logical_type::LogicalType;
use super::owned::{drop_box, into_raw};

/// The error is the query's message.
pub type Outcome = Result<(), String>;
pub type Copier<State> = fn(&State) -> State;

/// A function that also sees NULL arguments.
pub trait Scalar: Sync + Sized + 'static {
    /// What one thread keeps while it runs one query. DuckDB frees it however the query ends.
    type State;

    /// Whether DuckDB must call it anew each time, even with constant arguments.
    const IS_VOLATILE: bool = false;

    /// If set, `start` runs when a query is bound. Its plan keeps that state, and each thread gets
    /// such a copy.
    const COPY_STATE: Option<Copier<Self::State>> = None;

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
        if S::COPY_STATE.is_some() {
            call!(duckdb_scalar_function_set_bind(function, host::callback(bind::<S> as _)));
        }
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

unsafe extern "C-unwind" fn bind<S: Scalar>(info: ffi::duckdb_bind_info) {
    // SAFETY: `register` set the extra info. The state belongs to a plan of a live connection, and
    // is copied and freed as what it is.
    unsafe {
        let set_error = |message| call!(duckdb_scalar_function_bind_set_error(info, message));
        guard::callback::<String>(set_error, || {
            let scalar = &*call!(duckdb_scalar_function_bind_get_extra_info(info)).cast::<S>();
            let context = |out| call!(duckdb_scalar_function_get_client_context(info, out));
            let state = into_raw(scalar.start(Context::new(context)));
            call!(duckdb_scalar_function_set_bind_data(info, state, Some(drop_box::<S::State>)));
            call!(duckdb_scalar_function_set_bind_data_copy(info, Some(copy_state::<S>)));
            Ok(())
        });
    }
}

unsafe extern "C" fn copy_state<S: Scalar>(state: *mut c_void) -> *mut c_void {
    // SAFETY: `bind` made the state.
    S::COPY_STATE.map_or(ptr::null_mut(), |copy| into_raw(copy(unsafe { &*state.cast() })))
}

unsafe extern "C-unwind" fn init<S: Scalar>(info: ffi::duckdb_init_info) {
    // SAFETY: `register` set the extra info. The state belongs to one query of a live connection,
    // and is freed as what it is.
    unsafe {
        let set_error = |message| call!(duckdb_scalar_function_init_set_error(info, message));
        guard::callback::<String>(set_error, || {
            let scalar = &*call!(duckdb_scalar_function_init_get_extra_info(info)).cast::<S>();
            let context = |out| call!(duckdb_scalar_function_init_get_client_context(info, out));
            let state = match S::COPY_STATE {
                Some(_) => copy_state::<S>(call!(duckdb_scalar_function_init_get_bind_data(info))),
                None => into_raw(scalar.start(Context::new(context))),
            };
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
