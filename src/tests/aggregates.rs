//! Every aggregate, from Arrow batches to answers.

use fastrand::Rng;
use num_rational::BigRational as Ratio;

use super::cases::{self, Data, Limits};
use super::host::Table;
use super::oracle::{self, Ask};
use super::{for_seeds, instruction_sets, tiny_tuning};
use crate::error::Error;
use crate::input::Form;
use crate::search::Tuning;
use crate::stream::Answer;

struct Case {
    table: Table,
    /// The size of the widths.
    unit: f64,
    oracle: Box<Oracle>,
}

type Oracle = dyn Fn(&Ask) -> Vec<Answer>;

/// Ascending positions: consecutive, or with rare gaps, or with many.
fn starts(extents: &[i64], rng: &mut Rng) -> Vec<i64> {
    let gap_odds = [u32::MAX, u32::MAX, 40, 2][rng.usize(..4)];
    let mut next = [0, -30, -(1 << 62), (1 << 62) - 9_000_000][rng.usize(..4)];
    let start = |extent: &i64| {
        next += extent + if rng.u32(..gap_odds) == 0 { rng.i64(1..6) } else { 0 };
        next - extent
    };
    extents.iter().map(start).collect()
}

fn weighted(form: Form, len: usize, rng: &mut Rng) -> Case {
    let positions = if form == Form::PlacedRows {
        starts(&vec![1; len], rng)
    } else {
        (1..=len as i64).collect()
    };
    let (values, (widths, unit)) = (cases::values(len, true, rng), cases::widths(len, rng));
    let (values, widths) = (values.with_some_nulls(rng), widths.with_some_nulls(rng));
    let row = |row: usize| Some((positions[row], values.ratio(row)?, widths.ratio(row)?));
    let rows: Vec<_> = (0..len).filter_map(row).collect();
    let mut columns = vec![Data::bigints(positions), values, widths];
    columns.drain(..3 - form.arguments().len());
    Case {
        table: Table { form, len, columns },
        unit,
        oracle: Box::new(move |ask| oracle::segments(&rows, ask)),
    }
}

fn runs(form: Form, len: usize, rng: &mut Rng) -> Case {
    let mut lengths = cases::lengths(len, rng);
    if rng.bool() {
        lengths.iter_mut().filter(|_| rng.u8(..15) == 0).for_each(|length| *length = 0);
    }
    let (starts, values) =
        (starts(&lengths, rng), cases::values(len, true, rng).with_some_nulls(rng));
    let (mut origin, mut units) = ((form == Form::OrderedRuns).then_some(0), Vec::new());
    for row in (0..len).filter(|&row| lengths[row] > 0) {
        if form == Form::Intervals {
            let Some(_) = values.ratio(row) else { continue };
            units.resize(
                (starts[row] - *origin.get_or_insert(starts[row])) as usize,
                Ratio::default(),
            );
        }
        units.extend(vec![values.ratio(row).unwrap_or_default(); lengths[row] as usize]);
    }
    let ends = Data::bigints(starts.iter().zip(&lengths).map(|(start, length)| start + length));
    let columns = match form {
        Form::Intervals => vec![Data::bigints(starts), ends, values],
        _ => vec![values, Data::bigints(lengths)],
    };
    let oracle = Box::new(move |ask: &Ask| oracle::units(origin.unwrap_or(0), units.clone(), ask));
    Case { table: Table { form, len, columns }, unit: 1.0, oracle }
}

fn events(form: Form, len: usize, rng: &mut Rng) -> Case {
    let shared = i64::from(rng.bool());
    let steps: Vec<_> = cases::lengths(len, rng).iter().map(|step| step - shared).collect();
    let (positions, weights) =
        (starts(&steps, rng), cases::values(len, false, rng).with_some_nulls(rng));
    let events: Vec<_> =
        (0..len).filter_map(|row| Some((positions[row], weights.ratio(row)?))).collect();
    let table = Table { form, len, columns: vec![Data::bigints(positions), weights] };
    Case { table, unit: 1.0, oracle: Box::new(move |ask| oracle::clusters(&events, ask)) }
}

/// What is left of `all`, the list with no end, under `limits`.
pub fn cut_short(all: &[Answer], limits: Limits) -> Vec<Answer> {
    let dense =
        all.iter().take_while(|pick| limits.min_density.is_none_or(|least| pick.density >= least));
    dense.take(limits.k.unwrap_or(usize::MAX)).copied().collect()
}

fn check(
    case: &Case,
    limits: Limits,
    tuning: impl Fn(pulp::Arch, &mut Rng) -> Tuning,
    rng: &mut Rng,
) {
    let all = (case.oracle)(&limits.ask());
    let densities: Vec<_> = all.iter().map(|pick| pick.density).collect();
    for ending in limits.endings(&densities, rng) {
        // The oracle's list may have been cut at `limits.k`.
        let ending = Limits { k: ending.k.or(limits.k), ..ending };
        for arch in instruction_sets() {
            let tuning = tuning(arch, rng);
            let found = case.table.run(ending, tuning, rng);
            assert_eq!(found, Ok(cut_short(&all, ending)), "{ending:?} {tuning:?}");
        }
    }
}

fn check_short_and_long(form: Form, draw: fn(Form, usize, &mut Rng) -> Case) {
    for_seeds(700, |rng| {
        let most = [12, 50, 130][rng.usize(..3)];
        let case = draw(form, rng.usize(..most), rng);
        let limits = Limits::random([4, 12, 40][rng.usize(..3)], case.unit, rng);
        check(&case, limits, tiny_tuning, rng);
    });
    // Segments of hundreds of rows, so that the screen's blocks fill a vector.
    for_seeds(12, |rng| {
        let case = draw(form, 3000, rng);
        let wmin = f64::from(rng.u32(60..400));
        let wmax = Some((wmin + f64::from(rng.u32(..8))) * case.unit);
        let limits = Limits { wmin: wmin * case.unit, wmax, k: Some(20), min_density: None };
        check(&case, limits, |arch, _| Tuning { arch, batch_rows: 1024, ..Tuning::default() }, rng);
    });
}

#[test]
fn ordered_rows() {
    check_short_and_long(Form::OrderedRows, weighted);
}

#[test]
fn placed_rows() {
    check_short_and_long(Form::PlacedRows, weighted);
}

#[test]
fn ordered_runs() {
    check_short_and_long(Form::OrderedRuns, runs);
}

#[test]
fn intervals() {
    check_short_and_long(Form::Intervals, runs);
}

#[test]
fn clusters() {
    check_short_and_long(Form::Events, events);
}

#[test]
fn every_way_to_cut_the_input_into_batches() {
    const LEN: usize = 9;
    for_seeds(25, |rng| {
        let case = if rng.bool() {
            weighted(Form::OrderedRows, LEN, rng)
        } else {
            runs(Form::OrderedRuns, LEN, rng)
        };
        let limits = Limits { k: Some(rng.usize(1..3)), ..Limits::random(4, case.unit, rng) };
        let (expected, rows) = ((case.oracle)(&limits.ask()), Vec::from_iter(0..LEN));
        let tuning = Tuning { batch_rows: 1, few_rows: 1, ..Tuning::default() };
        for cuts in 0..1 << (LEN - 1) {
            let mut state = None;
            for batch in rows.chunk_by(|&row, _| cuts >> row & 1 == 0) {
                case.table.update(&mut state, batch, limits, tuning).unwrap();
            }
            assert_eq!(state.unwrap().answers().unwrap(), expected, "cuts {cuts:b}");
        }
    });
}

#[test]
fn a_collision_is_found_wherever_it_lies() {
    for_seeds(2000, |rng| {
        let len = rng.i64(2..200);
        let (position, extra) = (rng.i64(0..len), rng.i64(1..30));
        // One row or a gapless run of them lands on rows that are there already.
        let starts: Vec<_> = (0..len).chain(position..position + extra).collect();
        let ones = Data::bigints(starts.iter().map(|_| 1));
        let (form, second, error) = if rng.bool() {
            (Form::PlacedRows, ones.clone(), Error::Repeat { position })
        } else {
            (
                Form::Intervals,
                Data::bigints(starts.iter().map(|start| start + 1)),
                Error::Overlap { position },
            )
        };
        let table =
            Table { form, len: starts.len(), columns: vec![Data::bigints(starts), second, ones] };
        let limits = Limits { k: Some(1), ..Limits::random(4, 1.0, rng) };
        assert_eq!(table.run(limits, tiny_tuning(pulp::Arch::new(), rng), rng), Err(error));
    });
}
