//! How the results of a table function leave its aggregate.
//!
//! DuckDB finishes up to 2,048 groups at once and cannot spill a list, so lists of results would
//! have to fit in memory all together. They go to a book in the query's store instead:
//!
//! ```text
//! max_density_internal_x(..., store)                   -> a ticket {store, book, from, to}
//! max_density_internal_x_page(store, book, from, to)   -> the list of those results
//! ```
//!
//! The macro `internal.pages` cuts each ticket into short ones.

use std::ffi::{CStr, CString};
use std::marker::PhantomData;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::aggregate::{self, Aggregate, Groups};
use super::chunk::Chunk;
use super::context::Context;
use super::function::Function;
use super::logical_type::LogicalType;
use super::output::{self, Field, Record};
use super::scalar::{self, Outcome, Scalar};
use crate::error::{Error, Result};
use crate::memory;
use crate::spill::{Book, Cell, Sheet, Store, Writer};
use crate::track::Shape;

/// An aggregate whose last argument is a store, and whose results go there.
pub trait Booked: 'static {
    type State: Default;
    type Record: Record;

    fn parameters(function: &Function) -> Vec<LogicalType>;
    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()>;
    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()>;
    /// `None` if the state has no rows.
    fn store(state: &Self::State) -> Result<Option<Arc<Store>>>;
    fn report(state: &Self::State, write: impl FnMut(Self::Record) -> Result<()>) -> Result<()>;
}

/// Registers the aggregate and the scalar that reads its pages.
///
/// # Safety
///
/// `connection` must be open.
pub unsafe fn register<B: Booked>(
    connection: ffi::duckdb_connection,
    function: &'static Function,
) -> [ffi::duckdb_state; 2] {
    let name = CString::new([function.name.to_bytes(), b"_page"].concat()).unwrap_or_default();
    // SAFETY: the caller's promise.
    unsafe {
        [
            aggregate::register::<Booking<B>>(connection, std::slice::from_ref(function)),
            scalar::register(connection, &name, Pages::<B::Record>(function, PhantomData)),
        ]
    }
}

const TICKET: [&CStr; 4] = [c"__store", c"__book", c"__from", c"__to"];

/// Where a group's results are.
struct Ticket([i64; 4]);

impl Record for Ticket {
    const FIELDS: usize = TICKET.len();

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        TICKET.map(|name| (name, LogicalType::bigint())).into()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        self.0.map(Field::Whole)
    }
}

struct Booking<B>(PhantomData<B>);

impl<B: Booked> Aggregate for Booking<B> {
    type State = B::State;
    type Record = Ticket;

    fn parameters(function: &Function) -> Vec<LogicalType> {
        B::parameters(function).into_iter().chain([LogicalType::bigint()]).collect()
    }

    fn update(function: &Function, chunk: &Chunk, groups: Groups<'_, B::State>) -> Result<()> {
        B::update(function, chunk, groups)
    }

    fn merge(source: &B::State, target: &mut B::State) -> Result<()> {
        B::merge(source, target)
    }

    fn finish(state: &B::State) -> Result<Vec<Ticket>> {
        Ok(Self::finish_all(&[state])?.pop().flatten().unwrap_or_default())
    }

    /// The groups share a book, so that small ones cost little.
    fn finish_all(states: &[&B::State]) -> Result<Vec<Option<Vec<Ticket>>>> {
        let Some(store) = states.iter().find_map(|state| B::store(state).transpose()) else {
            return Ok(memory::collect(states.iter().map(|_| None))?);
        };
        let store = store?;
        let mut writer = Writer::new(Arc::clone(&store));
        let mut ranges = memory::with_capacity(states.len())?;
        for state in states {
            let from = writer.next_number() as i64;
            B::report(state, |record| writer.push(record.fields().into_iter().map(cell)))?;
            ranges.push((from, writer.next_number() as i64));
        }
        let book = writer.close()?;
        let ticket = |(from, to)| (from < to).then(|| vec![Ticket([store.handle, book, from, to])]);
        Ok(memory::collect(ranges.into_iter().map(ticket))?)
    }
}

#[inline(always)]
fn cell(field: Field) -> Cell {
    match field {
        Field::Whole(whole) => Cell::Whole(whole),
        Field::Real(real) => Cell::Real(real),
        Field::Null => Cell::Real(f64::NAN),
    }
}

struct Pages<R>(&'static Function, PhantomData<fn() -> R>);

/// The sheet that was read last, with the numbers of its store and its book.
#[derive(Default)]
struct OpenSheet(Sheet, [i64; 2]);

impl OpenSheet {
    fn turn_to(&mut self, [store, book]: [i64; 2], number: usize) -> Result<&Sheet> {
        if self.1 != [store, book] || !self.0.numbers.contains(&number) {
            let sheet = Store::with_handle(store)?.kept::<Book>(book)?.sheet_with(number)?;
            *self = Self(sheet, [store, book]);
        }
        Ok(&self.0)
    }
}

/// More than `internal.pages` asks for, and a bound on what a mistaken call can allocate.
const MOST_PAGE_ROWS: u64 = 4096;

impl<R: Record + 'static> Scalar for Pages<R> {
    type State = OpenSheet;

    fn parameters(&self) -> Vec<LogicalType> {
        TICKET.map(|_| LogicalType::bigint()).into()
    }

    fn result(&self) -> LogicalType {
        LogicalType::structure(&R::columns(self.0.form.shape())).list()
    }

    fn start(&self, _: Context) -> OpenSheet {
        OpenSheet::default()
    }

    unsafe fn execute(
        &self,
        open: &mut OpenSheet,
        input: ffi::duckdb_data_chunk,
        output: ffi::duckdb_vector,
    ) -> Outcome {
        // SAFETY: the caller's promise.
        unsafe { read_pages::<R>(open, &Chunk::new(input), output) }
            .map_err(|error| self.0.message(error))
    }
}

/// # Safety
///
/// `output` must be a flat vector of lists of `R`, with a row for each of `chunk`'s.
unsafe fn read_pages<R: Record>(
    open: &mut OpenSheet,
    chunk: &Chunk,
    output: ffi::duckdb_vector,
) -> Result<()> {
    let columns = [0, 1, 2, 3].map(|index| chunk.vector(index).bigints());
    let [stores, books, froms, tos] = columns;
    let lengths = froms.iter().zip(tos).map(|(from, to)| to.wrapping_sub(*from).cast_unsigned());
    if columns.iter().any(|column| column.is_empty())
        || lengths.clone().max() > Some(MOST_PAGE_ROWS)
    {
        return Err(Error::NoStore);
    }
    // SAFETY: the caller's promise.
    let mut lists = unsafe { output::Lists::new(output, R::FIELDS, lengths) };
    for row in 0..chunk.len {
        let (mut from, to) = (froms[row] as usize, tos[row] as usize);
        while from < to {
            let sheet = open.turn_to([stores[row], books[row]], from)?;
            let (first, end) = (sheet.numbers.start, sheet.numbers.end.min(to));
            lists.append(&sheet.columns, from - first..end - first);
            from = end;
        }
    }
    Ok(())
}
