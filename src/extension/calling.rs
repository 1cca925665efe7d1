//! The native functions behind `sql/call_peaks.sql`: one aggregate gathers each chromosome of each
//! input, and another calls the peaks of every sample in all of them.

use std::ffi::CStr;
use std::slice;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::aggregate::Groups;
use super::booking::Booked;
use super::chunk::Chunk;
use super::function::{Function, booked, internal};
use super::gather::Gather;
use super::logical_type::LogicalType;
use super::output::{Field, Record};
use super::{aggregate, booking, store};
use crate::calling::{Caller, Gathering, Mark, Options, Part, Peak};
use crate::error::{Error, Result};
use crate::input::Form;
use crate::memory;
use crate::spill::Store;
use crate::track::Shape;

const KNOWN_AS: &str = "max_density.call_peaks";
static GATHER: Function = internal(c"max_density_internal_gather", Form::Intervals, KNOWN_AS);
static CALL: Function = booked(c"max_density_internal_call_peaks", Form::Intervals, KNOWN_AS);

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register(connection: ffi::duckdb_connection) -> Vec<ffi::duckdb_state> {
    // SAFETY: the caller's promise.
    unsafe {
        let gather = aggregate::register::<Gather<Gathering>>(connection, slice::from_ref(&GATHER));
        [gather].into_iter().chain(booking::register::<Call>(connection, &CALL)).collect()
    }
}

/// `(input, label, chrom, sample, place, receipt's store, receipt's number, broad, fdr, store)`,
/// with a row for each [`Part`]. `label` names its sample in an error. `place` orders the parts of
/// `tbl`, and names them in the result. A row whose receipt is 0 only says that its input was passed.
pub struct Call;

const INPUT: usize = 0;
const LABEL: usize = 1;
const CHROM: usize = 2;
const NUMBERS: [usize; 4] = [3, 4, 5, 6];
const BROAD: usize = 7;
const FDR: usize = 8;
const STORE: usize = 9;

pub struct Inputs {
    options: Options,
    store: Arc<Store>,
    entries: Vec<Entry>,
}

#[derive(Clone)]
struct Entry {
    input: Input,
    label: String,
    chrom: String,
    sample: i64,
    place: i64,
    /// The store that keeps its part, and its number there.
    receipt: Option<(i64, i64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Input {
    Track,
    Control,
    Exclude,
}

impl Booked for Call {
    type State = Option<Box<Inputs>>;
    type Record = Found;

    fn parameters(_: &Function) -> Vec<LogicalType> {
        let numbers = NUMBERS.map(|_| LogicalType::bigint());
        let options = [LogicalType::boolean(), LogicalType::double()];
        [INPUT, LABEL, CHROM]
            .map(|_| LogicalType::text())
            .into_iter()
            .chain(numbers)
            .chain(options)
            .collect()
    }

    fn update(_: &Function, chunk: &Chunk, groups: Groups<'_, Self::State>) -> Result<()> {
        let options = Options {
            mark: if chunk.vector(BROAD).is_false(0) { Mark::Narrow } else { Mark::Broad },
            fdr: chunk.vector(FDR).double(0).unwrap_or(f64::NAN),
        };
        let store = store::of_argument(chunk, STORE)?;
        let (names, texts) = (chunk.vector(INPUT), [LABEL, CHROM].map(|index| chunk.vector(index)));
        let numbers = NUMBERS.map(|index| chunk.vector(index).bigints());
        if numbers.iter().any(|column| column.is_empty()) {
            return Err(Error::NoStore);
        }
        groups.for_each(|state, rows| {
            let entries = rows.map(|row| {
                let [sample, place, store, number] = numbers.map(|column| column[row]);
                let input = match names.bytes(row) {
                    Some(b"control") => Input::Control,
                    Some(b"exclude") => Input::Exclude,
                    _ => Input::Track,
                };
                let [label, chrom] = texts.each_ref().map(|column| {
                    String::from_utf8_lossy(column.bytes(row).unwrap_or_default()).into()
                });
                Entry {
                    input,
                    label,
                    chrom,
                    sample,
                    place,
                    receipt: (store != 0).then_some((store, number)),
                }
            });
            add(state, options, &store, entries)
        })
    }

    fn merge(source: &Self::State, target: &mut Self::State) -> Result<()> {
        let Some(Inputs { options, store, entries }) = source.as_deref() else { return Ok(()) };
        add(target, *options, store, entries.iter().cloned())
    }

    fn store(state: &Self::State) -> Result<Option<Arc<Store>>> {
        Ok(state.as_ref().map(|inputs| Arc::clone(&inputs.store)))
    }

    fn report(state: &Self::State, mut write: impl FnMut(Found) -> Result<()>) -> Result<()> {
        let Some(Inputs { options, store, entries }) = state.as_deref() else { return Ok(()) };
        let of = |input| entries.iter().filter(move |entry| entry.input == input);
        let control = of(Input::Control).next().map(|_| parts(of(Input::Control))).transpose()?;
        let caller = Caller::new(*options, control, parts(of(Input::Exclude))?, store)?;

        let mut track = memory::with_capacity(entries.len())?;
        track.extend(of(Input::Track).filter(|entry| entry.receipt.is_some()));
        track.sort_unstable_by_key(|entry| entry.place);
        for sample in track.chunk_by(|this, next| this.sample == next.sample) {
            let called = caller.call(&parts(sample.iter().copied())?);
            let called = called.map_err(|error| match sample[0].label.as_str() {
                "" => error,
                label => Error::Packed(format!("in '{label}', {error:#}")),
            })?;
            for (entry, peaks) in sample.iter().zip(called) {
                peaks.into_iter().try_for_each(|peak| write(Found { place: entry.place, peak }))?;
            }
        }
        Ok(())
    }
}

fn add(
    state: &mut Option<Box<Inputs>>,
    options: Options,
    store: &Arc<Store>,
    entries: impl ExactSizeIterator<Item = Entry>,
) -> Result<()> {
    let empty = || Box::new(Inputs { options, store: Arc::clone(store), entries: Vec::new() });
    Ok(memory::extend(&mut state.get_or_insert_with(empty).entries, entries)?)
}

fn parts<'a>(entries: impl Iterator<Item = &'a Entry>) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for Entry { chrom, receipt, .. } in entries {
        if let Some((store, number)) = *receipt {
            let rows = Store::with_handle(store)?.kept(number)?;
            memory::push(&mut parts, Part { name: chrom.clone(), rows })?;
            memory::check()?;
        }
    }
    Ok(parts)
}

/// A peak, and the place of its part.
pub struct Found {
    place: i64,
    peak: Peak,
}

impl Record for Found {
    const FIELDS: usize = 9;

    fn columns(_: Shape) -> Vec<(&'static CStr, LogicalType)> {
        let wholes =
            [c"__place", c"start", c"end", c"summit"].map(|it| (it, LogicalType::bigint()));
        let reals = [c"density", c"fold", c"surprise", c"q"].map(|it| (it, LogicalType::double()));
        wholes.into_iter().chain(reals).chain([(c"rank", LogicalType::bigint())]).collect()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        let Peak { span, summit, density, fold, surprise, q, rank } = self.peak;
        let wholes = [self.place, span.start, span.end, summit].map(Field::Whole);
        let reals = [density, fold, surprise, q].map(Field::Real);
        wholes.into_iter().chain(reals).chain([Field::Whole(rank)])
    }
}
