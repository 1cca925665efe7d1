//! The native functions of the searches. Those called `max_density_internal_*` serve the table
//! functions of `sql/`.

use std::ffi::{CStr, CString, c_void};
use std::slice;

use libduckdb_sys as ffi;

use super::aggregates::{OneChromosome, Pileup, Searching};
use super::{aggregate, dna, guard, limits};
use crate::error::Result;
use crate::input::Form;
use crate::{cores, extents};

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

const fn singular(name: &'static CStr, form: Form) -> Function {
    Function { name, form, kind: Kind::Singular }
}

const fn plural(name: &'static CStr, form: Form) -> Function {
    Function { name, form, kind: Kind::Plural }
}

const fn internal(name: &'static CStr, form: Form, known_as: &'static str) -> Function {
    Function { name, form, kind: Kind::Internal(known_as) }
}

/// Overloads are neighbours.
static CORES: [Function; 14] = [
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
    internal(c"max_density_internal_segments", Form::PlacedRows, "max_density_segments"),
    internal(c"max_density_internal_segments_rle", Form::OrderedRuns, "max_density_segments_rle"),
    internal(c"max_density_internal_regions", Form::Intervals, "max_density_regions"),
    internal(c"max_density_internal_clusters", Form::Events, "max_density_clusters"),
];

static DNA_CORES: [Function; 3] = [
    singular(c"max_density_motif", Form::Sequence),
    plural(c"max_density_motifs", Form::Sequence),
    internal(c"max_density_internal_motifs", Form::Sequence, "max_density_motifs"),
];

static EXTENTS: [Function; 3] = [
    internal(c"max_density_internal_peaks", Form::Intervals, "max_density.peaks"),
    internal(c"max_density_internal_hotspots", Form::Events, "max_density.hotspots"),
    internal(c"max_density_internal_domains", Form::PlacedRows, "max_density.domains"),
];

static DNA_EXTENTS: Function =
    internal(c"max_density_internal_islands", Form::Sequence, "max_density.islands");

static COUNTED_EXTENTS: Function = internal(
    c"max_density_internal_counted_islands",
    Form::MaskedSequence,
    "max_density.cpg_islands",
);

static PILEUP: Function =
    internal(c"max_density_internal_pileup", Form::Layers, "max_density.pileup");

static ONE_CHROMOSOME: Function =
    internal(c"max_density_internal_one_chromosome", Form::Names, "max_density");

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        let mut states = vec![
            limits::register_packer::<cores::Query>(
                connection,
                c"max_density_internal_core_limits",
            ),
            limits::register_packer::<extents::Query>(
                connection,
                c"max_density_internal_extent_limits",
            ),
            dna::register::<Searching<extents::Query>>(connection, &DNA_EXTENTS),
            dna::register::<dna::CountingBases>(connection, &COUNTED_EXTENTS),
            aggregate::register::<Pileup>(connection, slice::from_ref(&PILEUP)),
            aggregate::register::<OneChromosome>(connection, slice::from_ref(&ONE_CHROMOSOME)),
        ];
        for overloads in CORES.chunk_by(|this, that| this.name == that.name) {
            states.push(aggregate::register::<Searching<cores::Query>>(connection, overloads));
        }
        for function in EXTENTS.chunks(1) {
            states.push(aggregate::register::<Searching<extents::Query>>(connection, function));
        }
        for function in &DNA_CORES {
            states.push(dna::register::<Searching<cores::Query>>(connection, function));
        }
        states
    }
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
