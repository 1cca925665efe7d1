//! What a callback knows of the function that it serves.

use std::ffi::{CStr, CString, c_void};

use super::guard;
use crate::error::Result;
use crate::input::Form;

pub struct Function {
    pub name: &'static CStr,
    pub form: Form,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Takes `wmin` and `wmax`, and returns the best.
    Singular,
    /// Takes `k` and `min_density` too, and returns a list.
    Plural,
    /// Takes any limits packed in one, and returns a list. Its errors bear this name.
    Internal(&'static str),
}

pub const fn singular(name: &'static CStr, form: Form) -> Function {
    Function { name, form, kind: Kind::Singular }
}

pub const fn plural(name: &'static CStr, form: Form) -> Function {
    Function { name, form, kind: Kind::Plural }
}

pub const fn internal(name: &'static CStr, form: Form, known_as: &'static str) -> Function {
    Function { name, form, kind: Kind::Internal(known_as) }
}

impl Function {
    /// What DuckDB hands back to the callbacks.
    pub fn as_extra_info(&'static self) -> *mut c_void {
        std::ptr::from_ref(self).cast_mut().cast()
    }

    /// Runs the body of a callback, and gives a failure this function's name.
    pub fn guard<T>(&self, body: impl FnOnce() -> Result<T>) -> std::result::Result<T, CString> {
        guard::catch(|| {
            body().map_err(|error| match self.kind {
                Kind::Internal(known_as) => format!("{known_as}: {error:#}"),
                _ => format!("{}: {error}", self.name.to_string_lossy()),
            })
        })
    }
}
