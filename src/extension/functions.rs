//! The search functions that SQL sees.

use std::ffi::{CStr, CString, c_void};

use super::guard;
use crate::error::Result;
use crate::input::{Form, Limits};

pub struct Function {
    pub name: &'static CStr,
    pub form: Form,
    /// A plural takes `k` and `min_density` too, and returns a list.
    pub plural: bool,
}

const fn singular(name: &'static CStr, form: Form) -> Function {
    Function { name, form, plural: false }
}

const fn plural(name: &'static CStr, form: Form) -> Function {
    Function { name, form, plural: true }
}

/// Overloads are neighbours.
pub static AGGREGATES: [Function; 10] = [
    singular(c"max_density_segment", Form::OrderedRows),
    singular(c"max_density_segment", Form::PlacedRows),
    singular(c"max_density_segment_rle", Form::OrderedRuns),
    singular(c"max_density_region", Form::Intervals),
    singular(c"max_density_cluster", Form::Events),
    plural(c"max_density_segments", Form::OrderedRows),
    plural(c"max_density_segments", Form::PlacedRows),
    plural(c"max_density_segments_rle", Form::OrderedRuns),
    plural(c"max_density_regions", Form::Intervals),
    plural(c"max_density_clusters", Form::Events),
];

pub static SCALARS: [Function; 2] =
    [singular(c"max_density_motif", Form::Sequence), plural(c"max_density_motifs", Form::Sequence)];

impl Function {
    pub fn arguments(&self) -> impl Iterator<Item = &'static str> {
        let limits = Limits::NAMES.into_iter().take(if self.plural { 4 } else { 2 });
        self.form.arguments().iter().copied().chain(limits)
    }

    /// What DuckDB hands back to the callbacks.
    pub fn as_extra_info(&'static self) -> *mut c_void {
        std::ptr::from_ref(self).cast_mut().cast()
    }

    /// Runs the body of a callback, and gives a failure this function's name.
    pub fn guard<T>(&self, body: impl FnOnce() -> Result<T>) -> std::result::Result<T, CString> {
        guard::catch(|| body().map_err(|error| format!("{}: {error}", self.name.to_string_lossy())))
    }
}
