//! One callback for every search of a DNA string.

use std::ffi::CStr;
use std::marker::PhantomData;

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::context::Context;
use super::function::Function;
use super::logical_type::LogicalType;
use super::output::{Field, Record};
use super::scalar::{self, Outcome, Scalar};
use super::searches::Searching;
use super::{limits, output};
use crate::error::Result;
use crate::input::{Ask, Case, Form, Input, Limits, Motif, letters};
use crate::search::{Answer, Search};
use crate::track::{Shape, Tuning};
use crate::{extents, memory};

pub trait DnaSearch {
    type Query: Ask;
    type Record: Record;

    fn report(answer: <Self::Query as Search>::Answer, letters: &[u8], case: Case) -> Self::Record;
}

impl<S: Ask<Answer: Record>> DnaSearch for Searching<S> {
    type Query = S;
    type Record = S::Answer;

    fn report(answer: S::Answer, _: &[u8], _: Case) -> S::Answer {
        answer
    }
}

/// An extent, and how many C and G it has.
pub struct CountingBases(Answer, [usize; 2]);

impl DnaSearch for CountingBases {
    type Query = extents::Query;
    type Record = Self;

    fn report(
        extents::Extent { segment, .. }: extents::Extent,
        letters: &[u8],
        case: Case,
    ) -> Self {
        let bases = &letters[segment.from as usize..segment.to as usize];
        Self(segment, [b'C', b'G'].map(|base| case.count(bases, base)))
    }
}

impl Record for CountingBases {
    const FIELDS: usize = Answer::FIELDS + 2;

    fn columns(shape: Shape) -> Vec<(&'static CStr, LogicalType)> {
        let counts = [c"c", c"g"].map(|name| (name, LogicalType::bigint()));
        Answer::columns(shape).into_iter().chain(counts).collect()
    }

    fn fields(&self) -> impl IntoIterator<Item = Field> {
        self.0.fields().into_iter().chain(self.1.map(|count| Field::Whole(count as i64)))
    }
}

/// # Safety
///
/// `connection` must be open.
pub unsafe fn register<D: DnaSearch + 'static>(
    connection: ffi::duckdb_connection,
    function: &'static Function,
) -> ffi::duckdb_state {
    // SAFETY: the caller's promise.
    unsafe { scalar::register(connection, function.name, OfEachRow::<D>(function, PhantomData)) }
}

struct OfEachRow<D>(&'static Function, PhantomData<fn() -> D>);

impl<D: DnaSearch + 'static> Scalar for OfEachRow<D> {
    type State = ();

    fn parameters(&self) -> Vec<LogicalType> {
        let data = [LogicalType::text(), LogicalType::text(), LogicalType::boolean()];
        let data = data.into_iter().take(self.0.form.arguments().len());
        data.chain(limits::parameters(self.0)).collect()
    }

    fn result(&self) -> LogicalType {
        output::result_type::<D::Record>(self.0)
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
            let lists = search_each_row::<D>(self.0, &Chunk::new(input));
            output::write(self.0, output, 0, &lists.map_err(|error| self.0.message(error))?);
        }
        Ok(())
    }
}

fn search_each_row<D: DnaSearch>(
    function: &Function,
    chunk: &Chunk,
) -> Result<Vec<Option<Vec<D::Record>>>> {
    let mut lists = memory::with_capacity(chunk.len)?;
    let (sequences, motifs) = (chunk.vector(0), chunk.vector(1));
    let masked = (function.form == Form::MaskedSequence).then(|| chunk.vector(2));
    let statements = limits::read::<D::Query>(function, chunk)?;
    let mut limits = Limits::<D::Query>::new(statements, Input::of_dna(Tuning::default()));
    let mut latest: Option<(&[u8], Motif)> = None;
    for row in 0..chunk.len {
        let (Some(sequence), Some(text)) = (sequences.bytes(row), motifs.bytes(row)) else {
            lists.push(None);
            continue;
        };
        let (_, motif) = match latest.take() {
            Some(parsed) if parsed.0 == text => latest.insert(parsed),
            _ => latest.insert((text, Motif::parse(&String::from_utf8_lossy(text))?)),
        };
        let (query, letters) = (&limits.request(row)?.query, letters(sequence)?);
        let case = match &masked {
            Some(masked) if !masked.is_false(row) => Case::of_masked(&letters),
            _ => Case::Any,
        };
        let answers = query.answers_for_bits(&motif.track(&letters, case, query.layout())?)?;
        let records = answers.into_iter().map(|answer| D::report(answer, &letters, case));
        lists.push(Some(memory::collect(records)?));
    }
    Ok(lists)
}
