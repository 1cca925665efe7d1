//! One set of callbacks for every aggregate. DuckDB's slot for a state holds our [`State`].

use std::slice;

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::functions::Function;
use super::logical_type::LogicalType;
use super::output;
use super::throwing::change_abi;
use crate::error::Result;
use crate::memory;
use crate::search::{Tuning, simd};
use crate::stream::{State, Update};

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(
    connection: ffi::duckdb_connection,
    overloads: &'static [Function],
) -> ffi::duckdb_state {
    // SAFETY: DuckDB copies what it is handed, and each handle is destroyed once.
    unsafe {
        let mut set = ffi::duckdb_create_aggregate_function_set(overloads[0].name.as_ptr());
        for function in overloads {
            let mut aggregate = describe(function);
            ffi::duckdb_add_aggregate_function_to_set(set, aggregate);
            ffi::duckdb_destroy_aggregate_function(&mut aggregate);
        }
        let state = ffi::duckdb_register_aggregate_function_set(connection, set);
        ffi::duckdb_destroy_aggregate_function_set(&mut set);
        state
    }
}

fn describe(function: &'static Function) -> ffi::duckdb_aggregate_function {
    let any = LogicalType::any();
    // SAFETY: the handle is new, and `function` is static and only ever read.
    unsafe {
        let aggregate = ffi::duckdb_create_aggregate_function();
        ffi::duckdb_aggregate_function_set_name(aggregate, function.name.as_ptr());
        function
            .arguments()
            .for_each(|_| ffi::duckdb_aggregate_function_add_parameter(aggregate, any.raw()));
        ffi::duckdb_aggregate_function_set_return_type(
            aggregate,
            output::result_type(function).raw(),
        );
        ffi::duckdb_aggregate_function_set_special_handling(aggregate);
        ffi::duckdb_aggregate_function_set_extra_info(aggregate, function.as_extra_info(), None);
        ffi::duckdb_aggregate_function_set_functions(
            aggregate,
            Some(state_size),
            Some(init),
            Some(change_abi(update as _)),
            Some(combine),
            Some(change_abi(finalize as _)),
        );
        ffi::duckdb_aggregate_function_set_destructor(aggregate, Some(destroy));
        aggregate
    }
}

extern "C" fn state_size(_: ffi::duckdb_function_info) -> u64 {
    size_of::<State>() as u64
}

unsafe extern "C" fn init(_: ffi::duckdb_function_info, slot: ffi::duckdb_aggregate_state) {
    // SAFETY: the slot has `state_size` bytes, and DuckDB aligns it for a pointer.
    unsafe { slot.cast::<State>().write(None) }
}

unsafe extern "C-unwind" fn update(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    slots: *mut ffi::duckdb_aggregate_state,
) {
    // SAFETY: the chunk is flat and outlives the call, and there is a slot for each of its rows.
    unsafe {
        let chunk = Chunk::new(input);
        run(info, slots, chunk.len as u64, |function, slots| {
            let columns = chunk.columns(function.arguments().enumerate())?;
            let tuning = Tuning::default();
            let mut update = Update::new(function.form, &columns, tuning)?;

            if simd::all(tuning.arch, slots, |slot| slot == slots[0]) {
                return update.apply(&mut *slots[0], 0..slots.len());
            }
            let mut first = 0;
            for group in slots.chunk_by(|this, that| this == that) {
                update.apply(&mut *group[0], first..first + group.len())?;
                memory::check()?;
                first += group.len();
            }
            Ok(())
        });
    }
}

unsafe extern "C" fn combine(
    info: ffi::duckdb_function_info,
    sources: *mut ffi::duckdb_aggregate_state,
    targets: *mut ffi::duckdb_aggregate_state,
    count: u64,
) {
    // SAFETY: there are `count` of each. Other threads may read a source, but none touches a target.
    unsafe {
        run(info, targets, count, |_, targets| {
            for (&source, &target) in states(sources, count).iter().zip(targets) {
                if let Some(group) = &*source {
                    group.merge_into(&mut *target)?;
                    memory::check()?;
                }
            }
            Ok(())
        });
    }
}

unsafe extern "C-unwind" fn finalize(
    info: ffi::duckdb_function_info,
    slots: *mut ffi::duckdb_aggregate_state,
    result: ffi::duckdb_vector,
    count: u64,
    offset: u64,
) {
    // SAFETY: there are `count` slots, and `result` has room for as many rows from `offset` on.
    unsafe {
        let lists = run(info, slots, count, |_, slots| {
            let mut lists = memory::with_capacity(slots.len())?;
            for &slot in slots {
                lists.push(Some((*slot).as_ref().map_or(Ok(Vec::new()), |group| group.answers())?));
            }
            Ok(lists)
        });
        if let Some(lists) = lists {
            output::write(function_of(info), result, offset as usize, &lists);
        }
    }
}

unsafe extern "C" fn destroy(slots: *mut ffi::duckdb_aggregate_state, count: u64) {
    // SAFETY: there are `count` slots, each of which `init` has seen.
    unsafe { states(slots, count).iter().for_each(|&slot| *slot = None) }
}

unsafe fn states<'a>(slots: *mut ffi::duckdb_aggregate_state, count: u64) -> &'a [*mut State] {
    // SAFETY: the caller has `count` slots there.
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(slots.cast(), count as usize) } }
}

/// Runs a callback on at least one state. A failure ends the query, and DuckDB does not always
/// destroy the states that it was working on, so they are emptied here.
unsafe fn run<T>(
    info: ffi::duckdb_function_info,
    slots: *mut ffi::duckdb_aggregate_state,
    count: u64,
    body: impl FnOnce(&Function, &[*mut State]) -> Result<T>,
) -> Option<T> {
    if count == 0 {
        return None;
    }
    // SAFETY: `info` is the callback's, and the slots are this thread's.
    unsafe {
        let function = function_of(info);
        let outcome = function.guard(|| body(function, states(slots, count)));
        if let Err(message) = &outcome {
            destroy(slots, count);
            ffi::duckdb_aggregate_function_set_error(info, message.as_ptr());
        }
        outcome.ok()
    }
}

unsafe fn function_of(info: ffi::duckdb_function_info) -> &'static Function {
    // SAFETY: `describe` set the extra info.
    unsafe { &*ffi::duckdb_aggregate_function_get_extra_info(info).cast() }
}
