//! The aggregate that leaves a chromosome's rows in the query's store.

use std::ffi::CStr;
use std::sync::Arc;

use crate::calling::{Gathering, Part};
use crate::error::Result;
use crate::extension::aggregate::{Aggregate, Groups};
use crate::extension::chunk::Chunk;
use crate::extension::function::Function;
use crate::extension::logical_type::LogicalType;
use crate::extension::output::{Field, Record};
use crate::extension::store;
use crate::input::Batch;
use crate::spill::Resident;
use crate::track::{Shape, Tuning};

/// `(start, end, value, chrom, store)`: a list of one [`Receipt`].
pub struct Gather;

const CHROM: usize = 3;
const STORE: usize = 4;

/// Where a [`Part`] is kept.
pub struct Receipt {
    store: i64,
    number: i64,
}

impl Aggregate for Gather {
    type State = Option<Arc<Part>>;
    type Record = Receipt;

    fn parameters(_: &Function) -> Vec<LogicalType> {
        use LogicalType as Type;
        vec![Type::any(), Type::any(), Type::double(), Type::text(), Type::bigint()]
    }

    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let data = chunk.columns(0, function.form.arguments())?;
        let batch = Batch::new(function.form, &data, Tuning::default().arch)?;
        let (names, store) = (chunk.vector(CHROM), store::of_argument(chunk, STORE)?);
        groups.for_each(|state, rows| {
            let part = match state {
                Some(part) => part,
                None => state.insert(Arc::new(Part {
                    name: String::from_utf8_lossy(names.bytes(rows.start).unwrap_or_default())
                        .into(),
                    rows: Resident::new(Gathering::default(), &store)?,
                })),
            };
            part.rows.write(|gathering, store| {
                batch.live(rows).try_for_each(|live| gathering.push(&batch.rows.slice(live), store))
            })
        })
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        match (source, &target) {
            (None, _) => {}
            // DuckDB merges a state of a GROUP BY only once, so the two can share their rows.
            (Some(_), None) => target.clone_from(source),
            (Some(source), Some(target)) => source
                .rows
                .read(|theirs, _| target.rows.write(|ours, store| ours.merge(theirs, store)))?,
        }
        Ok(())
    }

    fn finish(state: &Self::State) -> Result<Vec<Receipt>> {
        let Some(part) = state else { return Ok(Vec::new()) };
        part.rows.read(|_, store| {
            let number = store.keep(Arc::clone(part))?;
            Ok(vec![Receipt { store: store.handle, number }])
        })
    }
}

impl Record for Receipt {
    const FIELDS: usize = 2;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        vec![(c"store", LogicalType::bigint()), (c"number", LogicalType::bigint())]
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        [Field::Whole(self.store), Field::Whole(self.number)]
    }
}
