//! Aggregates that make one object of a whole table, such as an index, and keep it in the store.
//!
//! They differ from those of `aggregate`, whose result is a list of numbers for each group: a state
//! is used up when it is merged, and the result is written through [`Output`].

use std::ffi::CStr;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, slice};

use libduckdb_sys as ffi;

use super::columns::{Arguments, Output, runs_by};
use super::kept;
use crate::error::Result;
use crate::extension::guard;
use crate::extension::host::{self, call, release};
use crate::extension::logical_type::LogicalType;

/// Aligned like a pointer. The default holds no rows and owns nothing.
pub trait Summary: Default + Send {
    /// All but the last, which is the store.
    fn parameters() -> Vec<LogicalType>;
    fn update(&mut self, arguments: &Arguments, rows: Range<usize>) -> Result<()>;
    fn absorb(&mut self, other: Self) -> Result<()>;
    fn finish(self, store: Option<i64>, output: Output) -> Result<()>;

    fn result() -> LogicalType {
        kept::receipt_type()
    }
}

#[derive(Default)]
struct State<S> {
    summary: S,
    store: Option<i64>,
}

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register<S: Summary>(
    connection: ffi::duckdb_connection,
    name: &CStr,
) -> ffi::duckdb_state {
    // SAFETY: the function is live until it is destroyed here, and DuckDB copies what it is given.
    unsafe {
        let mut function = call!(duckdb_create_aggregate_function());
        call!(duckdb_aggregate_function_set_name(function, name.as_ptr()));
        for parameter in S::parameters().into_iter().chain([LogicalType::bigint()]) {
            call!(duckdb_aggregate_function_add_parameter(function, parameter.raw()));
        }
        call!(duckdb_aggregate_function_set_return_type(function, S::result().raw()));
        call!(duckdb_aggregate_function_set_special_handling(function));
        call!(duckdb_aggregate_function_set_functions(
            function,
            Some(state_size::<S>),
            Some(init::<S>),
            host::callback(update::<S> as _),
            host::callback(combine::<S> as _),
            host::callback(finalize::<S> as _),
        ));
        call!(duckdb_aggregate_function_set_destructor(function, Some(destroy::<S>)));
        let state = call!(duckdb_register_aggregate_function(connection, function));
        release!(duckdb_destroy_aggregate_function(&mut function));
        state
    }
}

type Slots = *mut ffi::duckdb_aggregate_state;

extern "C" fn state_size<S>(_: ffi::duckdb_function_info) -> u64 {
    size_of::<Mutex<State<S>>>() as u64
}

unsafe extern "C" fn init<S: Summary>(
    _: ffi::duckdb_function_info,
    slot: ffi::duckdb_aggregate_state,
) {
    // SAFETY: the slot has `state_size` bytes, and DuckDB aligns it for a pointer.
    unsafe { slot.cast::<Mutex<State<S>>>().write(Mutex::default()) }
}

unsafe extern "C-unwind" fn update<S: Summary>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    slots: Slots,
) {
    // SAFETY: the chunk is flat and outlives the call, and there is a slot for each of its rows.
    unsafe {
        run(info, || {
            let arguments = Arguments::new(input);
            let stores = arguments.bigints(call!(duckdb_data_chunk_get_column_count(input)) - 1);
            runs_by(0..arguments.rows, |a, b| *slots.add(a) == *slots.add(b)).try_for_each(|rows| {
                let mut state = state::<S>(*slots.add(rows.start));
                state.store = stores(rows.start);
                state.summary.update(&arguments, rows)
            })
        });
    }
}

unsafe extern "C-unwind" fn combine<S: Summary>(
    info: ffi::duckdb_function_info,
    sources: Slots,
    targets: Slots,
    count: u64,
) {
    // SAFETY: there are `count` of each.
    unsafe {
        run(info, || {
            (0..count as usize).try_for_each(|index| {
                let source = mem::take(&mut *state::<S>(*sources.add(index)));
                let mut target = state::<S>(*targets.add(index));
                target.store = target.store.or(source.store);
                target.summary.absorb(source.summary)
            })
        });
    }
}

unsafe extern "C-unwind" fn finalize<S: Summary>(
    info: ffi::duckdb_function_info,
    slots: Slots,
    result: ffi::duckdb_vector,
    count: u64,
    offset: u64,
) {
    // SAFETY: there are `count` slots, and `result` has room for as many rows from `offset` on.
    unsafe {
        run(info, || {
            (offset as usize..).zip(0..count as usize).try_for_each(|(row, index)| {
                let State { summary, store } = mem::take(&mut *state::<S>(*slots.add(index)));
                summary.finish(store, Output::new(result, row..row + 1))
            })
        });
    }
}

unsafe extern "C" fn destroy<S: Summary>(slots: Slots, count: u64) {
    if count > 0 {
        // SAFETY: there are `count` slots, each of which `init` has seen.
        unsafe {
            for &slot in slice::from_raw_parts(slots, count as usize) {
                *state::<S>(slot) = State::default();
            }
        }
    }
}

/// # Safety
///
/// `init` must have seen `slot`, which must outlive `'a`.
unsafe fn state<'a, S>(slot: ffi::duckdb_aggregate_state) -> MutexGuard<'a, State<S>> {
    // SAFETY: the caller's promise.
    unsafe { &*slot.cast::<Mutex<State<S>>>() }.lock().unwrap_or_else(PoisonError::into_inner)
}

/// # Safety
///
/// Only a callback may call it, with its own `info`.
unsafe fn run(info: ffi::duckdb_function_info, body: impl FnOnce() -> Result<()>) {
    // SAFETY: the caller's promise.
    unsafe {
        let set_error = |message| call!(duckdb_aggregate_function_set_error(info, message));
        guard::callback(set_error, || body().map_err(|error| format!("max_density: {error:#}")));
    }
}
