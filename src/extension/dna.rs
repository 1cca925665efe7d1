//! One callback for every search of a DNA string.

use std::ffi::CStr;

use libduckdb_sys as ffi;

use super::chunk::Chunk;
use super::function::Function;
use super::logical_type::LogicalType;
use super::output::{Field, Record};
use super::searches::Searching;
use super::{limits, output, scalar};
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
pub unsafe fn register<D: DnaSearch>(
    connection: ffi::duckdb_connection,
    function: &'static Function,
) -> ffi::duckdb_state {
    let data = [LogicalType::text(), LogicalType::text(), LogicalType::boolean()];
    let limits = limits::parameters(function);
    let parameters: Vec<_> =
        data[..function.form.arguments().len()].iter().chain(&limits).collect();
    let result = output::result_type::<D::Record>(function);
    // SAFETY: `search` expects these types, and `function` is static and only ever read.
    unsafe {
        scalar::register(connection, function.name, &parameters, &result, search::<D>, |scalar| {
            ffi::duckdb_scalar_function_set_extra_info(scalar, function.as_extra_info(), None);
        })
    }
}

unsafe extern "C-unwind" fn search<D: DnaSearch>(
    info: ffi::duckdb_function_info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: the extra info is the `Function` of `register`. The chunk is flat and outlives the
    // call, and `result` has room for each of its rows.
    unsafe {
        let function = &*ffi::duckdb_scalar_function_get_extra_info(info).cast::<Function>();
        let chunk = Chunk::new(input);
        match function.guard(|| search_each_row::<D>(function, &chunk)) {
            Ok(lists) => output::write(function, result, 0, &lists),
            Err(message) => ffi::duckdb_scalar_function_set_error(info, message.as_ptr()),
        }
    }
}

fn search_each_row<D: DnaSearch>(
    function: &Function,
    chunk: &Chunk,
) -> Result<Vec<Option<Vec<D::Record>>>> {
    let mut lists = memory::with_capacity(chunk.len)?;
    if chunk.len == 0 {
        return Ok(lists);
    }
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
