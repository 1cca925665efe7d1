//! The native functions behind `sql/call_peaks.sql`: one aggregate gathers each chromosome of
//! each input, and another calls peaks in all of them.

mod call;
mod gather;

use std::slice;

use libduckdb_sys as ffi;

use super::function::{Function, booked, internal};
use super::{aggregate, booking};
use crate::input::Form;

const KNOWN_AS: &str = "max_density.call_peaks";
static GATHER: Function = internal(c"max_density_internal_gather", Form::Intervals, KNOWN_AS);
static CALL: Function = booked(c"max_density_internal_call_peaks", Form::Intervals, KNOWN_AS);

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        let gather = aggregate::register::<gather::Gather>(connection, slice::from_ref(&GATHER));
        [gather].into_iter().chain(booking::register::<call::Call>(connection, &CALL)).collect()
    }
}
