//! What each kind of aggregate does with DuckDB's calls.

use std::marker::PhantomData;

use super::aggregate::{Aggregate, Groups};
use super::chunk::Chunk;
use super::function::Function;
use super::limits;
use super::logical_type::LogicalType;
use super::output::Record;
use crate::error::{Error, Result};
use crate::input::Ask;
use crate::pileup::{Intervals, Layers, Pile};
use crate::stream::{self, Update};
use crate::track::Tuning;

/// The search for cores, or the one for extents.
pub struct Searching<S>(PhantomData<S>);

impl<S: Ask<Answer: Record>> Aggregate for Searching<S> {
    type State = stream::State<S>;
    type Record = S::Answer;

    fn parameters(function: &Function) -> Vec<LogicalType> {
        numbers(function).chain(limits::parameters(function)).collect()
    }

    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let data = chunk.columns(0, function.form.arguments())?;
        let limits = limits::read::<S>(function, chunk)?;
        let mut update = Update::new(function.form, &data, limits, Tuning::default())?;
        groups.for_each(|state, rows| update.apply(state, rows))
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        stream::merge(source, target)
    }

    fn finish(state: &Self::State) -> Result<Vec<S::Answer>> {
        state.as_ref().map_or(Ok(Vec::new()), |group| group.answers())
    }
}

pub struct Pileup;

impl Aggregate for Pileup {
    type State = Option<Box<Intervals>>;
    type Record = Pile;

    fn parameters(function: &Function) -> Vec<LogicalType> {
        numbers(function).collect()
    }

    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let data = chunk.columns(0, function.form.arguments())?;
        let layers = Layers::new(&data, Tuning::default().arch)?;
        groups.for_each(|state, rows| Ok(layers.add_to(state, rows)?))
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        Ok(source.as_ref().map_or(Ok(()), |source| source.merge_into(target))?)
    }

    fn finish(state: &Self::State) -> Result<Vec<Pile>> {
        Ok(state.as_ref().map_or(Ok(Vec::new()), |all| all.pile_up(Tuning::default()))?)
    }
}

/// Fails as soon as a column holds a second value, and so before a search can mistake the rows of
/// two chromosomes for an overlap.
pub struct OneChromosome;

pub struct Seen {
    column: Vec<u8>,
    value: Vec<u8>,
}

impl OneChromosome {
    fn see(state: &mut Option<Box<Seen>>, column: &[u8], value: &[u8]) -> Result<()> {
        let first = || Box::new(Seen { column: column.to_vec(), value: value.to_vec() });
        let seen = state.get_or_insert_with(first);
        if seen.value == value {
            return Ok(());
        }
        let show = |text: &[u8]| String::from_utf8_lossy(text).chars().take(40).collect();
        Err(Error::Chromosomes { column: show(column), values: [show(&seen.value), show(value)] })
    }
}

impl Aggregate for OneChromosome {
    type State = Option<Box<Seen>>;
    /// Any will do, since the list is always empty.
    type Record = Pile;

    fn parameters(_: &Function) -> Vec<LogicalType> {
        vec![LogicalType::text(), LogicalType::text()]
    }

    fn update(_: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let (column, values) = (chunk.vector(0).bytes(0).unwrap_or_default(), chunk.vector(1));
        groups.for_each(|state, rows| {
            let mut values = rows.filter_map(|row| values.bytes(row));
            values.try_for_each(|value| Self::see(state, column, value))
        })
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        source.as_ref().map_or(Ok(()), |seen| Self::see(target, &seen.column, &seen.value))
    }

    fn finish(_: &Self::State) -> Result<Vec<Pile>> {
        Ok(Vec::new())
    }
}

fn numbers(function: &Function) -> impl Iterator<Item = LogicalType> {
    function.form.arguments().iter().map(|_| LogicalType::any())
}
