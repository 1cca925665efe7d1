//! What a callback knows of the function that it serves.

use std::ffi::CStr;

use crate::error::Error;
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
    /// The same, but it takes a store too, and returns a ticket for its results there.
    Booked(&'static str),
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

pub const fn booked(name: &'static CStr, form: Form, known_as: &'static str) -> Function {
    Function { name, form, kind: Kind::Booked(known_as) }
}

impl Function {
    pub fn returns_list(&self) -> bool {
        matches!(self.kind, Kind::Plural | Kind::Internal(_))
    }

    /// The query's message for `error`, under this function's name.
    pub fn message(&self, error: Error) -> String {
        match self.kind {
            Kind::Internal(known_as) | Kind::Booked(known_as) => format!("{known_as}: {error:#}"),
            _ => format!("{}: {error}", self.name.to_string_lossy()),
        }
    }
}
