//! The native functions behind the joins of intervals.

mod cells;
mod chromosomes;
mod columns;
mod genes;
mod lookup;
mod refuse;
mod summary;

use libduckdb_sys as ffi;

use super::scalar;
use crate::intervals::sample::Sample;

const OUT_OF_MEMORY: &str = "max_density: out of memory. Genes are held outside memory_limit. Pass fewer, or lower that limit.";

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        vec![
            scalar::register(connection, c"max_density_internal_chromosome_key", chromosomes::KEY),
            scalar::register(connection, c"max_density_internal_alias", chromosomes::ALIAS),
            summary::register::<Sample>(connection, c"max_density_internal_grid"),
            scalar::register(connection, c"max_density_internal_cells", cells::CELLS),
            summary::register::<genes::Indexer>(connection, c"max_density_internal_gene_index"),
            scalar::register(connection, c"max_density_internal_annotate", genes::ANNOTATE),
            scalar::register(connection, c"max_density_internal_refuse", refuse::Refuse),
        ]
    }
}
