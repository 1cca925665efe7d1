//! The native functions behind `sql/call_peaks.sql`: an aggregate that gathers each chromosome of
//! each input, and a scalar that calls peaks in all of them.

mod call;
mod gather;

use std::slice;

use libduckdb_sys as ffi;

use super::function::{Function, internal};
use super::{aggregate, scalar};
use crate::input::Form;

static GATHER: Function =
    internal(c"max_density_internal_gather", Form::Intervals, "max_density.call_peaks");

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        vec![
            aggregate::register::<gather::Gather>(connection, slice::from_ref(&GATHER)),
            scalar::register(connection, c"max_density_internal_call_peaks", call::Call(&GATHER)),
        ]
    }
}
