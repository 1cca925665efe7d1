//! Random tables of each form, and what they mean, spelled out one position or row at a time.

use std::collections::BTreeMap;

use fastrand::Rng;
use num_rational::BigRational as Ratio;
use num_traits::{One, Zero};

use super::cases::{self, Data};
use super::host::Table;
use crate::input::Form;
use crate::search::{Answer, Width};
use crate::track::Shape;

/// A weighted row, or one position of the other shapes.
#[derive(Clone, Debug)]
pub struct Item {
    pub position: i64,
    pub total: Ratio,
    pub width: Ratio,
}

impl Item {
    pub fn unit(position: i64, total: Ratio) -> Self {
        Self { position, total, width: Ratio::one() }
    }

    /// Whether no result may hold both this item and the one `before` it.
    pub fn follows_break(&self, before: &Self, max_missing: Option<i64>) -> bool {
        max_missing.is_some_and(|most| self.position - before.position - 1 > most)
    }
}

/// `items`, with one worth zero at each position between them.
pub fn with_zeros(items: &[Item]) -> Vec<Item> {
    let zeros = |pair: &[Item]| pair[0].position + 1..pair[1].position;
    let zeros =
        items.windows(2).flat_map(zeros).map(|position| Item::unit(position, Ratio::zero()));
    let mut all: Vec<_> = items.iter().cloned().chain(zeros).collect();
    all.sort_by_key(|item| item.position);
    all
}

/// Turns an answer for weighted rows into one for `shape`.
pub fn reshape(answer: Answer, shape: Shape) -> Answer {
    match answer.width {
        Width::Real(width) if shape != Shape::Weighted => {
            let to = answer.to + i64::from(shape == Shape::Runs);
            Answer { to, width: Width::Whole(width as i64), ..answer }
        }
        _ => answer,
    }
}

pub struct Case {
    pub table: Table,
    /// The size of the widths.
    pub unit: f64,
    /// Only what the table has data for.
    pub items: Vec<Item>,
}

impl Case {
    pub fn random(form: Form, len: usize, rng: &mut Rng) -> Self {
        match form.shape() {
            Shape::Weighted => weighted(form, len, rng),
            Shape::Runs => runs(form, len, rng),
            Shape::Events => events(form, len, rng),
        }
    }

    /// NULL half of the time, and always where no table function passes it.
    pub fn max_missing(&self, rng: &mut Rng) -> Option<i64> {
        let is_taken = matches!(self.table.form, Form::PlacedRows | Form::Intervals);
        (is_taken && rng.bool()).then(|| [0, 1, 3, 1000][rng.usize(..4)])
    }
}

/// Ascending positions: consecutive, or with rare gaps, or with many.
fn starts(lengths: &[i64], rng: &mut Rng) -> Vec<i64> {
    let gap_odds = [u32::MAX, u32::MAX, 40, 2][rng.usize(..4)];
    let mut next = [0, -30, -(1 << 62), (1 << 62) - 9_000_000][rng.usize(..4)];
    let start = |length: &i64| {
        next += length + if rng.u32(..gap_odds) == 0 { rng.i64(1..6) } else { 0 };
        next - length
    };
    lengths.iter().map(start).collect()
}

fn weighted(form: Form, len: usize, rng: &mut Rng) -> Case {
    let positions = if form == Form::PlacedRows {
        starts(&vec![1; len], rng)
    } else {
        (1..=len as i64).collect()
    };
    let (values, (widths, unit)) = (cases::values(len, true, rng), cases::widths(len, rng));
    let (values, widths) = (values.with_some_nulls(rng), widths.with_some_nulls(rng));
    let item = |row: usize| {
        Some(Item {
            position: positions[row],
            total: values.ratio(row)?,
            width: widths.ratio(row)?,
        })
    };
    let items = (0..len).filter_map(item).collect();
    let mut columns = vec![Data::bigints(positions), values, widths];
    columns.drain(..3 - form.arguments().len());
    Case { table: Table { form, len, columns }, unit, items }
}

fn runs(form: Form, len: usize, rng: &mut Rng) -> Case {
    let mut lengths = cases::lengths(len, rng);
    if rng.bool() {
        lengths.iter_mut().filter(|_| rng.u8(..15) == 0).for_each(|length| *length = 0);
    }
    let (starts, values) =
        (starts(&lengths, rng), cases::values(len, true, rng).with_some_nulls(rng));
    let mut items = Vec::new();
    for row in 0..len {
        let (start, value) = match (form, values.ratio(row)) {
            (Form::OrderedRuns | Form::KeyedRuns, value) => {
                (items.len() as i64, value.unwrap_or_default())
            }
            (_, Some(value)) => (starts[row], value),
            (_, None) => continue,
        };
        items.extend((start..start + lengths[row]).map(|at| Item::unit(at, value.clone())));
    }
    let ends = Data::bigints(starts.iter().zip(&lengths).map(|(start, length)| start + length));
    let columns = match form {
        Form::Intervals => vec![Data::bigints(starts), ends, values],
        Form::KeyedRuns => vec![Data::bigints(starts), values, Data::bigints(lengths)],
        _ => vec![values, Data::bigints(lengths)],
    };
    Case { table: Table { form, len, columns }, unit: 1.0, items }
}

fn events(form: Form, len: usize, rng: &mut Rng) -> Case {
    let shared = i64::from(rng.bool());
    let steps: Vec<_> = cases::lengths(len, rng).iter().map(|step| step - shared).collect();
    let (positions, weights) =
        (starts(&steps, rng), cases::values(len, false, rng).with_some_nulls(rng));
    let mut totals: BTreeMap<i64, Ratio> = BTreeMap::new();
    for (row, &position) in positions.iter().enumerate() {
        if let Some(weight) = weights.ratio(row).filter(|weight| !weight.is_zero()) {
            *totals.entry(position).or_default() += weight;
        }
    }
    let items = totals.into_iter().map(|(position, total)| Item::unit(position, total)).collect();
    let table = Table { form, len, columns: vec![Data::bigints(positions), weights] };
    Case { table, unit: 1.0, items }
}
