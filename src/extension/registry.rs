//! The native functions of the searches. Those called `max_density_internal_*` serve the table
//! functions of `sql/`.

use std::slice;

use libduckdb_sys as ffi;

use super::function::{Function, booked, internal, plural, singular};
use super::searches::{OneChromosome, Pileup, Searching};
use super::{aggregate, booking, defaults, dna, limits, scalar, store};
use crate::input::Form;
use crate::{cores, extents};

/// Overloads are neighbours.
static CORES: [Function; 10] = [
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

static BOOKED_CORES: [Function; 5] = [
    booked(c"max_density_internal_segments", Form::PlacedRows, "max_density_segments"),
    booked(c"max_density_internal_segments_rle", Form::KeyedRuns, "max_density_segments_rle"),
    booked(c"max_density_internal_regions", Form::Intervals, "max_density_regions"),
    booked(c"max_density_internal_clusters", Form::Events, "max_density_clusters"),
    booked(c"max_density_internal_focal_clusters", Form::Events, "max_density.kataegis"),
];

static DNA_CORES: [Function; 3] = [
    singular(c"max_density_motif", Form::Sequence),
    plural(c"max_density_motifs", Form::Sequence),
    internal(c"max_density_internal_motifs", Form::Sequence, "max_density_motifs"),
];

static EXTENTS: [Function; 4] = [
    booked(c"max_density_internal_peaks", Form::Intervals, "max_density.peaks"),
    booked(c"max_density_internal_hotspots", Form::Events, "max_density.hotspots"),
    booked(c"max_density_internal_domains", Form::PlacedRows, "max_density.domains"),
    booked(c"max_density_internal_focal_hotspots", Form::Events, "max_density.kataegis"),
];

static DNA_EXTENTS: Function =
    internal(c"max_density_internal_islands", Form::Sequence, "max_density.islands");

static COUNTED_EXTENTS: Function = internal(
    c"max_density_internal_counted_islands",
    Form::MaskedSequence,
    "max_density.cpg_islands",
);

static PILEUP: Function =
    booked(c"max_density_internal_pileup", Form::Layers, "max_density.pileup");

static ONE_CHROMOSOME: Function =
    internal(c"max_density_internal_one_chromosome", Form::Names, "max_density");

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        let mut states = vec![
            store::register(connection),
            limits::register_packer::<cores::Query>(
                connection,
                c"max_density_internal_core_limits",
            ),
            limits::register_packer::<extents::Query>(
                connection,
                c"max_density_internal_extent_limits",
            ),
            scalar::register(connection, c"max_density_internal_column", defaults::ColumnName),
            dna::register::<Searching<extents::Query>>(connection, &DNA_EXTENTS),
            dna::register::<dna::CountingBases>(connection, &COUNTED_EXTENTS),
            aggregate::register::<OneChromosome>(connection, slice::from_ref(&ONE_CHROMOSOME)),
        ];
        for overloads in CORES.chunk_by(|this, that| this.name == that.name) {
            states.push(aggregate::register::<Searching<cores::Query>>(connection, overloads));
        }
        for function in &BOOKED_CORES {
            states.extend(booking::register::<Searching<cores::Query>>(connection, function));
        }
        for function in &EXTENTS {
            states.extend(booking::register::<Searching<extents::Query>>(connection, function));
        }
        states.extend(booking::register::<Pileup>(connection, &PILEUP));
        for function in &DNA_CORES {
            states.push(dna::register::<Searching<cores::Query>>(connection, function));
        }
        states
    }
}
