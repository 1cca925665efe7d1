//! The native functions behind `annotate`, `overlaps`, `merge`, `clip` and `low_coverage`.

mod cells;
mod chromosomes;
mod columns;
mod genes;
mod kept;
mod lookup;
mod refuse;
mod summary;
mod sweeps;
mod targets;

use libduckdb_sys as ffi;

use self::sweeps::{Clip, Merge, Sweeping};
use super::function::{Function, booked, internal};
use super::gather::Gather;
use super::{aggregate, booking, scalar};
use crate::input::Form;
use crate::intervals::gathered::Gathered;
use crate::intervals::sample::Sample;
use crate::intervals::targets::Targets;

static GATHER: [Function; 1] =
    [internal(c"max_density_internal_gather_intervals", Form::Intervals, "max_density")];
static MERGE: Function =
    booked(c"max_density_internal_merge", Form::Intervals, "max_density.merge");
static CLIP: Function = booked(c"max_density_internal_clip", Form::Intervals, "max_density");

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        let mut states = vec![
            scalar::register(connection, c"max_density_internal_chromosome_key", chromosomes::KEY),
            scalar::register(connection, c"max_density_internal_alias", chromosomes::ALIAS),
            summary::register::<Sample>(connection, c"max_density_internal_grid"),
            scalar::register(connection, c"max_density_internal_cells", cells::CELLS),
            summary::register::<genes::Indexer>(connection, c"max_density_internal_gene_index"),
            scalar::register(connection, c"max_density_internal_annotate", genes::ANNOTATE),
            summary::register::<Targets>(connection, c"max_density_internal_targets"),
            scalar::register(connection, c"max_density_internal_target_name", targets::NAME),
            aggregate::register::<Gather<Gathered>>(connection, &GATHER),
            scalar::register(connection, c"max_density_internal_refuse", refuse::Refuse),
        ];
        states.extend(booking::register::<Sweeping<Merge>>(connection, &MERGE));
        states.extend(booking::register::<Sweeping<Clip>>(connection, &CLIP));
        states
    }
}
