//! The scalar that calls the peaks of every sample, once all the inputs are gathered.

use std::ffi::CStr;
use std::sync::Arc;

use libduckdb_sys as ffi;

use crate::calling::{Caller, Mark, Options, Part, Peak};
use crate::error::Result;
use crate::extension::chunk::Chunk;
use crate::extension::context::Context;
use crate::extension::function::Function;
use crate::extension::host::call;
use crate::extension::logical_type::LogicalType;
use crate::extension::output::{self, Field, Record};
use crate::extension::scalar::{Outcome, Scalar};
use crate::extension::store;
use crate::memory;
use crate::spill::Store;
use crate::track::Shape;

/// `(track, control, exclude, broad, fdr, store)`: the peaks. It takes one row.
///
/// Each input is a list of `{sample, store, number}`, one for each [`Part`], in order of sample and
/// chromosome. `control` is NULL if there is none.
pub struct Call(pub &'static Function);

const TRACK: usize = 0;
const CONTROL: usize = 1;
const EXCLUDE: usize = 2;
const BROAD: usize = 3;
const FDR: usize = 4;
const STORE: usize = 5;

/// A part, the number that it is kept under, and that of its sample.
struct Listed {
    sample: i64,
    number: i64,
    part: Arc<Part>,
}

impl Scalar for Call {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        let fields = [c"sample", c"store", c"number"].map(|name| (name, LogicalType::bigint()));
        let parts = || LogicalType::structure(&fields).list();
        let (broad, fdr) = (LogicalType::boolean(), LogicalType::double());
        vec![parts(), parts(), parts(), broad, fdr, LogicalType::bigint()]
    }

    fn result(&self) -> LogicalType {
        output::result_type::<Found>(self.0)
    }

    fn start(&self, _: Context) {}

    unsafe fn execute(
        &self,
        _: &mut (),
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        unsafe {
            let rows = call!(duckdb_data_chunk_get_size(input)) as usize;
            let lists = (0..rows).map(|row| call_row(input, row).map(Some));
            let lists: Result<Vec<_>> = lists.collect();
            output::write(self.0, output, 0, &lists.map_err(|error| self.0.message(error))?);
        }
        Ok(())
    }
}

/// # Safety
///
/// `input` must hold flat vectors of the types of [`Call::parameters`], and have this `row`.
unsafe fn call_row(input: ffi::duckdb_data_chunk, row: usize) -> Result<Vec<Found>> {
    // SAFETY: the caller's promise.
    let (chunk, track, control, exclude, fdr) = unsafe {
        let vector = |index: usize| call!(duckdb_data_chunk_get_vector(input, index as u64));
        let parts = |index| read_parts(vector(index), row);
        let fdr = cell(vector(FDR), row).unwrap_or(f64::NAN);
        (Chunk::new(input), parts(TRACK)?, parts(CONTROL)?, parts(EXCLUDE)?, fdr)
    };
    let mark = if chunk.vector(BROAD).is_false(row) { Mark::Narrow } else { Mark::Broad };
    let store = store::of_argument(&chunk, STORE)?;
    let (track, exclude) = (track.unwrap_or_default(), exclude.unwrap_or_default());
    let control = control.as_deref().map(parts_of).transpose()?;
    let caller =
        Caller::new(Options { mark, fdr }, control.as_deref(), &parts_of(&exclude)?, &store)?;
    let mut found = Vec::new();
    for sample in track.chunk_by(|this, next| this.sample == next.sample) {
        for (&Listed { number, .. }, peaks) in sample.iter().zip(caller.call(&parts_of(sample)?)?) {
            memory::extend(&mut found, peaks.into_iter().map(|peak| Found { number, peak }))?;
        }
    }
    Ok(found)
}

fn parts_of(listed: &[Listed]) -> memory::Result<Vec<&Part>> {
    memory::collect(listed.iter().map(|listed| &*listed.part))
}

/// # Safety
///
/// `vector` must be a flat vector of lists of STRUCTs of three BIGINTs, and have this `row`.
unsafe fn read_parts(vector: ffi::duckdb_vector, row: usize) -> Result<Option<Vec<Listed>>> {
    // SAFETY: the caller's promise. A list that is not NULL lies within the child vector.
    unsafe {
        let Some(list) = cell::<ffi::duckdb_list_entry>(vector, row) else { return Ok(None) };
        let structs = call!(duckdb_list_vector_get_child(vector));
        let fields = [0, 1, 2].map(|index| call!(duckdb_struct_vector_get_child(structs, index)));
        let mut parts = memory::with_capacity(list.length as usize)?;
        for item in list.offset..list.offset + list.length {
            let [sample, store, number] = fields.map(|it| cell(it, item as usize).unwrap_or(0));
            parts.push(Listed { sample, number, part: Store::with_handle(store)?.kept(number)? });
        }
        Ok(Some(parts))
    }
}

/// # Safety
///
/// `vector` must be a flat vector that stores `T`s, and have this `row`.
unsafe fn cell<T: Copy>(vector: ffi::duckdb_vector, row: usize) -> Option<T> {
    // SAFETY: the caller's promise. A mask, if there is one, has a bit for each row.
    unsafe {
        let mask = call!(duckdb_vector_get_validity(vector));
        let is_valid = mask.is_null() || *mask.add(row / 64) >> (row % 64) & 1 == 1;
        is_valid.then(|| *call!(duckdb_vector_get_data(vector)).cast::<T>().add(row))
    }
}

/// A peak, and the number of its part.
struct Found {
    number: i64,
    peak: Peak,
}

impl Record for Found {
    const FIELDS: usize = 9;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        let places =
            [c"__number", c"start", c"end", c"summit"].map(|it| (it, LogicalType::bigint()));
        let figures =
            [c"density", c"fold", c"surprise", c"q"].map(|it| (it, LogicalType::double()));
        places.into_iter().chain(figures).chain([(c"rank", LogicalType::bigint())]).collect()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        let Peak { span, summit, density, fold, surprise, q, rank } = self.peak;
        let places = [self.number, span.start, span.end, summit].map(Field::Whole);
        let figures = [density, fold, surprise, q].map(Field::Real);
        places.into_iter().chain(figures).chain([Field::Whole(rank)])
    }
}
