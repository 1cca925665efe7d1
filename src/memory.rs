//! Allocation that fails with an error, where Rust would abort the host.
//!
//! Whatever grows with the input is reserved through this module. Small allocations cannot fail:
//! the extension's allocator serves them from an emergency reserve and reports that here, and
//! long loops [`check`] for the report.

use std::cell::Cell;
use std::collections::TryReserveError;

#[derive(Debug, PartialEq)]
pub struct OutOfMemory;

pub type Result<T> = std::result::Result<T, OutOfMemory>;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        Self
    }
}

thread_local! {
    static RAN_SHORT: Cell<bool> = const { Cell::new(false) };
}

/// Notes that this thread lives on the emergency reserve.
pub fn report_shortage() {
    RAN_SHORT.set(true);
}

/// Fails once for each shortage that was reported on this thread.
pub fn check() -> Result<()> {
    if RAN_SHORT.replace(false) { Err(OutOfMemory) } else { Ok(()) }
}

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vec = Vec::new();
    vec.try_reserve_exact(capacity)?;
    Ok(vec)
}

#[inline(always)]
pub fn push<T>(vec: &mut Vec<T>, item: T) -> Result<()> {
    vec.try_reserve(1)?;
    vec.push(item);
    Ok(())
}

#[inline(always)]
pub fn extend<T>(vec: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>) -> Result<()> {
    vec.try_reserve(items.len())?;
    vec.extend(items);
    Ok(())
}

#[inline(always)]
pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut vec = with_capacity(items.len())?;
    vec.extend(items);
    Ok(vec)
}

pub fn filled<T: Clone>(item: T, len: usize) -> Result<Vec<T>> {
    let mut vec = with_capacity(len)?;
    vec.resize(len, item);
    Ok(vec)
}
