//! The aggregate that leaves the rows of a sample's chromosome in the query's store.

use std::ffi::CStr;
use std::sync::Arc;

use crate::error::Result;
use crate::extension::aggregate::{Aggregate, Groups};
use crate::extension::chunk::Chunk;
use crate::extension::function::Function;
use crate::extension::logical_type::LogicalType;
use crate::extension::output::{Field, Record};
use crate::extension::store;
use crate::input::Batch;
use crate::intervals::gathered::Gathered;
use crate::spill::Resident;
use crate::track::Shape;

/// `(start, end, value, store)`: a list of one receipt, for a `Resident<Gathered>`. Only `value`
/// may be NULL.
pub struct Gather;

pub struct Receipt([i64; 2]);

impl Aggregate for Gather {
    type State = Option<Arc<Resident<Gathered>>>;
    type Record = Receipt;

    fn parameters(_: &Function) -> Vec<LogicalType> {
        use LogicalType as Type;
        vec![Type::bigint(), Type::bigint(), Type::double(), Type::bigint()]
    }

    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let data = chunk.columns(0, function.form.arguments())?;
        let (ends, store) = (chunk.vector(1).bigints(), store::of_argument(chunk, data.len())?);
        let batch = Batch::new(function.form, &data, store.tuning.arch)?;
        groups.for_each(|state, rows| {
            let resident = match state {
                Some(resident) => resident,
                None => state.insert(Arc::new(Resident::new(Gathered::default(), &store)?)),
            };
            resident.write(|gathered, store| {
                gathered.end = ends[rows.clone()].iter().fold(gathered.end, |a, &b| a.max(b));
                let mut live = batch.live(rows);
                live.try_for_each(|live| gathered.stash.push(&batch.rows.slice(live), store))
            })
        })
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        match (source, &target) {
            (None, _) => {}
            // DuckDB merges a state of a GROUP BY only once, so the two can share their rows.
            (Some(_), None) => target.clone_from(source),
            (Some(source), Some(target)) if Arc::ptr_eq(source, target) => {}
            (Some(source), Some(target)) => {
                source.read(|theirs, _| target.write(|ours, store| ours.merge(theirs, store)))?;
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

impl Record for Receipt {
    const FIELDS: usize = 2;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        vec![(c"store", LogicalType::bigint()), (c"number", LogicalType::bigint())]
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        self.0.map(Field::Whole)
    }
}
