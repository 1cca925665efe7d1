//! The aggregates that replay gathered rows: `merge`, and `clip` with `low_coverage`.
//!
//! Their own rows are only receipts. They are aggregates so that DuckDB deals their groups out to
//! its threads, and so that their results can leave through the store.

use std::ffi::CStr;
use std::marker::PhantomData;
use std::sync::Arc;

use arrow::array::AsArray;
use arrow::datatypes::Float64Type;

use super::kept::fetch;
use crate::error::{Error, Result};
use crate::extension::aggregate::Groups;
use crate::extension::booking::Booked;
use crate::extension::chunk::Chunk;
use crate::extension::function::Function;
use crate::extension::logical_type::LogicalType;
use crate::extension::output::{Field, Record};
use crate::extension::store;
use crate::intervals::clip::{self, Part, Track};
use crate::intervals::gathered::Gathered;
use crate::intervals::islands::{self, Island};
use crate::intervals::targets::Targets;
use crate::memory;
use crate::spill::{Resident, Store};
use crate::track::Shape;

/// `(rows' store, rows' number, key, limit, targets' store, targets' number)`, and then the store
/// for the results. None is NULL: a number of -1 stands for nothing.
pub struct Sweeping<S>(PhantomData<S>);

pub struct Job {
    rows: Option<Arc<Resident<Gathered>>>,
    key: String,
    limit: f64,
    targets: Option<Arc<Targets>>,
    store: Arc<Store>,
}

pub trait Sweep: 'static {
    type Record: Record;

    fn run(jobs: &[Arc<Job>], report: impl FnMut(Self::Record) -> Result<()>) -> Result<()>;
}

impl<S: Sweep> Booked for Sweeping<S> {
    type State = Vec<Arc<Job>>;
    type Record = S::Record;

    fn parameters(_: &Function) -> Vec<LogicalType> {
        let bigint = LogicalType::bigint;
        vec![bigint(), bigint(), LogicalType::text(), LogicalType::double(), bigint(), bigint()]
    }

    fn update(_: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let (keys, limits) = (chunk.vector(2), chunk.columns(3, &["limit"])?);
        let (limits, store) =
            (limits[0].array.as_primitive::<Float64Type>(), store::of_argument(chunk, 6)?);
        let receipts = [[0, 1], [4, 5]].map(|pair| pair.map(|index| chunk.vector(index).bigints()));
        groups.for_each(|jobs, mut rows| {
            rows.try_for_each(|row| {
                let [rows, targets] = receipts.map(|[stores, numbers]| {
                    stores.get(row).zip(numbers.get(row)).filter(|&(_, &number)| number >= 0)
                });
                let job = Job {
                    rows: rows.map(|(&store, &number)| fetch(store, number)).transpose()?,
                    key: String::from_utf8_lossy(keys.bytes(row).unwrap_or_default()).into(),
                    limit: limits.value(row),
                    targets: targets.map(|(&store, &number)| fetch(store, number)).transpose()?,
                    store: Arc::clone(&store),
                };
                Ok(memory::push(jobs, Arc::new(job))?)
            })
        })
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        Ok(memory::extend(target, source.iter().cloned())?)
    }

    fn store(jobs: &Self::State) -> Result<Option<Arc<Store>>> {
        Ok(jobs.first().map(|job| Arc::clone(&job.store)))
    }

    fn report(jobs: &Self::State, write: impl FnMut(S::Record) -> Result<()>) -> Result<()> {
        S::run(jobs, write)
    }
}

impl Job {
    /// The rows in order, and where the last one ends.
    fn replay(&self) -> Result<(impl Track + use<>, i64)> {
        let read = |it: &Gathered, store: &Arc<Store>| Ok((it.in_order(store)?, it.end));
        let (rows, end) = self.rows.as_ref().map(|rows| rows.read(read)).transpose()?.unzip();
        Ok((rows.into_iter().flatten(), end.unwrap_or(0)))
    }
}

/// A group has a job for each sample of one chromosome. The limit is `max_gap`.
pub struct Merge;

impl Sweep for Merge {
    type Record = Island;

    fn run(jobs: &[Arc<Job>], report: impl FnMut(Island) -> Result<()>) -> Result<()> {
        let mut samples = memory::with_capacity(jobs.len())?;
        for job in jobs {
            samples.push(job.replay()?.0.map(|row| row.map(|(span, _)| span)));
        }
        islands::find(&mut samples, jobs.first().map_or(0, |job| job.limit as i64), report)
    }
}

/// A group has one job. The limit is `below`, or NaN for `clip`.
pub struct Clip;

impl Sweep for Clip {
    type Record = Part;

    fn run(jobs: &[Arc<Job>], mut report: impl FnMut(Part) -> Result<()>) -> Result<()> {
        jobs.iter().try_for_each(|job| {
            let (track, end) = job.replay()?;
            let targets = job.targets.clone().unwrap_or_default();
            let pieces = targets.pieces(&job.key, end)?;
            let walked = if job.limit.is_nan() {
                clip::clip(track, &pieces, &mut report)
            } else {
                clip::low(track, &pieces, job.limit, &mut report)
            };
            walked.map_err(|error| match error {
                Error::Overlap { position } => Error::Packed(format!(
                    "rows of tbl overlap on chromosome {} at position {position}. Tell samples \
                     apart by a column called sample, or make a track with max_density.pileup.",
                    job.key
                )),
                error => error,
            })
        })
    }
}

impl Record for Island {
    const FIELDS: usize = 4;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        [c"start", c"end", c"intervals", c"samples"].map(|it| (it, LogicalType::bigint())).into()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        [self.span.start, self.span.end, self.intervals, self.samples].map(Field::Whole)
    }
}

impl Record for Part {
    const FIELDS: usize = 4;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        let (bigint, double) = (LogicalType::bigint, LogicalType::double);
        vec![
            (c"__start", bigint()),
            (c"__end", bigint()),
            (c"__value", double()),
            (c"__name", bigint()),
        ]
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        let (value, name) = (self.value.map_or(Field::Null, Field::Real), self.name.cast_signed());
        [
            Field::Whole(self.span.start),
            Field::Whole(self.span.end),
            value,
            Field::Whole(name as i64),
        ]
    }
}
