//! Turns errors and panics into messages, so that neither crosses into DuckDB.

use std::ffi::CString;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::memory;

pub const OUT_OF_MEMORY: &str = "max_density: out of memory";

/// Runs the body of a callback. A failure comes back as a message that DuckDB can take.
pub fn catch<T, E: Display>(body: impl FnOnce() -> Result<T, E>) -> Result<T, CString> {
    let outcome = catch_unwind(AssertUnwindSafe(body));
    let ran_short = memory::check().is_err();
    let message = match outcome {
        Ok(Ok(_)) if ran_short => OUT_OF_MEMORY.to_owned(),
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error.to_string(),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str);
            let cause = cause.or(panic.downcast_ref::<&str>().copied());
            format!("max_density: internal error, please report it: {}", cause.unwrap_or("panic"))
        }
    };
    Err(CString::new(message.replace('\0', "\\0")).unwrap_or_default())
}
