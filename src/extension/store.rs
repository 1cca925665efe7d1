//! `max_density_internal_store()`, which opens a store for the query and gives its handle.
//!
//! An aggregate has no client context, and is not told when its query ends. A scalar is bound with
//! the context, and what it makes then is freed with the plan, however the query ends. So a macro
//! passes this one to each aggregate that may spill. It is volatile, or it would be folded away.

use std::sync::Arc;

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::context::Context;
use super::host::call;
use super::logical_type::LogicalType;
use super::scalar::{self, Outcome, Scalar};
use crate::error::{Error, Result};
use crate::spill::{Database, Lease, Settings, Store};
use crate::track::Tuning;

/// The store that an argument names.
pub fn of_argument(chunk: &Chunk, index: usize) -> Result<Arc<Store>> {
    Store::with_handle(*chunk.vector(index).bigints().first().ok_or(Error::NoStore)?)
}

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> ffi::duckdb_state {
    // SAFETY: the caller's promise.
    unsafe { scalar::register(connection, c"max_density_internal_store", Opener(Arc::default())) }
}

struct Opener(Arc<Database>);

impl Scalar for Opener {
    type State = Arc<Lease>;

    const IS_VOLATILE: bool = true;
    const COPY_STATE: Option<fn(&Arc<Lease>) -> Arc<Lease>> = Some(Arc::clone);

    fn parameters(&self) -> Vec<LogicalType> {
        Vec::new()
    }

    fn result(&self) -> LogicalType {
        LogicalType::bigint()
    }

    fn start(&self, context: Context) -> Arc<Lease> {
        let settings = Settings::read(|name| context.setting(name));
        Arc::new(Lease::new(settings, Tuning::default(), Arc::clone(&self.0)))
    }

    unsafe fn execute(
        &self,
        lease: &mut Arc<Lease>,
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        let handles = unsafe {
            let len = call!(duckdb_data_chunk_get_size(input)) as usize;
            std::slice::from_raw_parts_mut(call!(duckdb_vector_get_data(output)).cast(), len)
        };
        handles.fill(lease.0.handle);
        Ok(())
    }
}
