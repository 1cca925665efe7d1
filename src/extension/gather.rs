//! The aggregate that leaves the rows of a sample's chromosome in the query's store.

use std::ffi::CStr;
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use super::aggregate::{Aggregate, Groups};
use super::chunk::Chunk;
use super::function::Function;
use super::logical_type::LogicalType;
use super::output::{Field, Record};
use super::store;
use crate::calling::Gathering;
use crate::error::Result;
use crate::input::Batch;
use crate::intervals::gathered::Gathered;
use crate::spill::{Evict, Resident, Store};
use crate::track::Shape;

/// `(start, end, value, store)`: a list of one receipt, for a `Resident<T>`.
pub struct Gather<T>(PhantomData<T>);

/// What keeps the rows.
pub trait Keeper: Evict + Default {
    fn add(&mut self, batch: &Batch, rows: Range<usize>, store: &Arc<Store>) -> Result<()>;
    fn absorb(&mut self, other: &Self, store: &Arc<Store>) -> Result<()>;
}

impl<T: Keeper> Aggregate for Gather<T> {
    type State = Option<Arc<Resident<T>>>;
    type Record = Receipt;

    fn parameters(_: &Function) -> Vec<LogicalType> {
        vec![LogicalType::any(), LogicalType::any(), LogicalType::double(), LogicalType::bigint()]
    }

    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let data = chunk.columns(0, function.form.arguments())?;
        let store = store::of_argument(chunk, data.len())?;
        let batch = Batch::new(function.form, &data, store.tuning.arch)?;
        groups.for_each(|state, rows| {
            let resident = match state {
                Some(resident) => resident,
                None => state.insert(Arc::new(Resident::new(T::default(), &store)?)),
            };
            resident.write(|keeper, store| keeper.add(&batch, rows, store))
        })
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        match (source, &target) {
            (None, _) => {}
            // DuckDB merges a state of a GROUP BY only once, so the two can share their rows.
            (Some(_), None) => target.clone_from(source),
            (Some(source), Some(target)) if Arc::ptr_eq(source, target) => {}
            (Some(source), Some(target)) => {
                source.read(|theirs, _| target.write(|ours, store| ours.absorb(theirs, store)))?;
            }
        }
        Ok(())
    }

    fn finish(state: &Self::State) -> Result<Vec<Receipt>> {
        let Some(resident) = state else { return Ok(Vec::new()) };
        resident
            .read(|_, store| Ok(vec![Receipt([store.handle, store.keep(Arc::clone(resident))?])]))
    }
}

/// For `call_peaks`.
impl Keeper for Gathering {
    fn add(&mut self, batch: &Batch, rows: Range<usize>, store: &Arc<Store>) -> Result<()> {
        batch.live(rows).try_for_each(|live| self.push(&batch.rows.slice(live), store))
    }

    fn absorb(&mut self, other: &Self, store: &Arc<Store>) -> Result<()> {
        self.merge(other, store)
    }
}

/// For the interval functions, whose SQL has checked the positions. Only a value may be NULL.
impl Keeper for Gathered {
    fn add(&mut self, batch: &Batch, rows: Range<usize>, store: &Arc<Store>) -> Result<()> {
        self.end =
            rows.clone().map(|row| batch.rows.end(row, Shape::Runs)).fold(self.end, i64::max);
        batch.live(rows).try_for_each(|live| self.stash.push(&batch.rows.slice(live), store))
    }

    fn absorb(&mut self, other: &Self, store: &Arc<Store>) -> Result<()> {
        self.merge(other, store)
    }
}

/// The handle of a store, and the number of what it keeps.
pub struct Receipt([i64; 2]);

impl Record for Receipt {
    const FIELDS: usize = 2;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        vec![(c"store", LogicalType::bigint()), (c"number", LogicalType::bigint())]
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        self.0.map(Field::Whole)
    }
}
