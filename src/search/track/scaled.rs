//! Hands a window of rows to the kernel, as integers of the narrowest type that holds them.
//!
//! The scale is chosen for each window, so one value of 1e-300 slows only its neighbourhood.

use num_bigint::BigInt;

use super::{Number, Numbers, Rows};
use crate::memory::{self, Result};
use crate::search::exact::decompose;
use crate::search::kernel::cluster::{self, Events};
use crate::search::kernel::{Integer, RunningSums, Segment, Widths, sparse, weighted};
use crate::search::{Pick, Query, Shape, Span, vectorised};

/// The best segment of `rows`. The first and the last run are cut to `span`.
pub fn best(rows: &Rows<'_>, span: Span, query: &Query) -> Result<Option<Pick>> {
    if rows.len == 0 {
        return Ok(None);
    }
    let bits_of = |count: u64| u64::BITS - count.leading_zeros();
    let (row_bits, span_bits) = (bits_of(rows.len as u64), bits_of(span.end.abs_diff(span.start)));
    vectorised(
        query.tuning.arch,
        #[inline(always)]
        || {
            let values = Grid::of(&rows.values);
            let (widths, bits) = match query.shape {
                Shape::Weighted => {
                    let widths = Grid::of(&rows.widths);
                    (widths, values.bits.max(widths.bits) + row_bits)
                }
                Shape::Runs => (Grid::WHOLE, values.bits + span_bits),
                Shape::Events => {
                    let min_bits = Grid::of(&Numbers::repeat(query.bounds.rough_min.into())).top();
                    (Grid::WHOLE, (values.bits + row_bits).max(span_bits).max(min_bits))
                }
            };
            let window = Window { rows, span, values, widths, query };
            match bits {
                ..=61 => window.best::<i64>(),
                62..=125 => window.best::<i128>(),
                _ => window.best::<BigInt>(),
            }
        },
    )
}

/// A column's numbers are all multiples of `2^exponent`, and below `2^bits` such steps.
#[derive(Clone, Copy)]
struct Grid {
    exponent: i32,
    bits: u32,
}

impl Grid {
    const WHOLE: Self = Self { exponent: 0, bits: 0 };

    #[inline(always)]
    fn of(numbers: &Numbers<'_>) -> Self {
        let (mut greatest, mut whole) = (0, true);
        for value in numbers.rough.distinct() {
            greatest = greatest.max(value.abs().to_bits());
            whole &= value.trunc() == *value;
        }
        let greatest = f64::from_bits(greatest);
        let exponent = if whole && greatest < 1e15 || !numbers.are_doubles() {
            0
        } else {
            let parts = numbers.rough.distinct().iter().map(|&value| decompose(value));
            parts.fold(i32::MAX, |least, (mantissa, exponent)| {
                least.min(if mantissa == 0 { i32::MAX } else { exponent })
            })
        };
        let (mantissa, lowest) = decompose(greatest);
        let top = lowest + (i64::BITS - mantissa.leading_zeros()).cast_signed();
        Self { exponent, bits: top.abs_diff(exponent) }
    }

    fn top(self) -> u32 {
        self.bits.saturating_add_signed(self.exponent)
    }

    #[inline(always)]
    fn steps<N: Integer>(self, number: Number) -> N {
        if self.exponent == 0 && self.bits < f64::MANTISSA_DIGITS {
            return N::from(number.rough as i64);
        }
        let (mantissa, exponent) = decompose(number.rough);
        let shift = if mantissa == 0 { 0 } else { exponent.abs_diff(self.exponent) };
        N::shifted(mantissa.into(), shift).plus(&N::shifted(number.rest, 0))
    }
}

struct Window<'a> {
    rows: &'a Rows<'a>,
    span: Span,
    values: Grid,
    widths: Grid,
    query: &'a Query,
}

impl Window<'_> {
    #[inline(always)]
    fn best<N: Integer>(&self) -> Result<Option<Pick>> {
        let best = match self.query.shape {
            Shape::Weighted => self.best_of_rows::<N>()?,
            Shape::Runs => self.best_of_runs()?.map(|best| self.locate(best)),
            Shape::Events => self.best_of_events()?.map(|best| self.locate(best)),
        };
        Ok(best.map(|(span, segment)| {
            let (total, width) = segment.measures(self.values.exponent, self.widths.exponent);
            self.query.pick(span, total, width)
        }))
    }

    #[inline(always)]
    fn best_of_rows<N: Integer>(&self) -> Result<Option<(Span, Segment<N>)>> {
        let Self { rows, query, .. } = self;
        let widths = running_sums(
            rows.len,
            #[inline(always)]
            |row| self.widths.steps(rows.widths.get(row)),
        )?;
        let Some(feasible) = Widths::new(&query.bounds, self.widths.exponent, &widths[rows.len])
        else {
            return Ok(None);
        };
        let sums = RunningSums {
            widths,
            totals: running_sums(
                rows.len,
                #[inline(always)]
                |row| self.value(row),
            )?,
        };
        Ok(weighted::best(&sums, &feasible)?.map(|best| {
            let row_at = |x: &N| sums.widths.partition_point(|boundary| boundary < x);
            let (first, last) = (row_at(&best.from), row_at(&best.to) - 1);
            (Span { start: rows.start(first), end: rows.start(last) + 1 }, best)
        }))
    }

    #[inline(always)]
    fn best_of_runs<N: Integer>(&self) -> Result<Option<Segment<N>>> {
        let Self { rows, span, query, .. } = self;
        let Some(feasible) = Widths::new(&query.bounds, 0, &self.offset(span.end)) else {
            return Ok(None);
        };
        let boundary =
            |row| if row < rows.len { rows.start(row).max(span.start) } else { span.end };
        let widths: Vec<N> = tabulate(
            rows.len + 1,
            #[inline(always)]
            |row| self.offset(boundary(row)),
        )?;
        let values: Vec<N> = tabulate(
            rows.len,
            #[inline(always)]
            |row| self.value(row),
        )?;
        let totals = running_sums(
            rows.len,
            #[inline(always)]
            |row| values[row].times(&widths[row + 1].minus(&widths[row])),
        )?;
        sparse::best(&RunningSums { widths, totals }, &values, &feasible)
    }

    #[inline(always)]
    fn best_of_events<N: Integer>(&self) -> Result<Option<Segment<N>>> {
        let Self { rows, span, query, .. } = self;
        let min = N::from_big(query.bounds.min.ceil_steps(0)).expect("the type was chosen to fit");
        let Some(feasible) = Widths::new(&query.bounds, 0, &min.max(self.offset(span.end))) else {
            return Ok(None);
        };
        let mut positions = memory::with_capacity(rows.len)?;
        let mut totals = memory::with_capacity(rows.len + 1)?;
        let mut total = N::from(0);
        for row in 0..rows.len {
            if row == 0 || rows.start(row) != rows.start(row - 1) {
                N::check_memory()?;
                positions.push(self.offset(rows.start(row)));
                totals.push(total.clone());
            }
            total = total.plus(&self.value(row));
        }
        totals.push(total);
        cluster::best(&Events { positions, totals }, &feasible)
    }

    #[inline(always)]
    fn value<N: Integer>(&self, row: usize) -> N {
        self.values.steps(self.rows.values.get(row))
    }

    #[inline(always)]
    fn offset<N: Integer>(&self, position: i64) -> N {
        N::from(position).minus(&N::from(self.span.start))
    }

    /// Undoes [`Self::offset`].
    fn locate<N: Integer>(&self, segment: Segment<N>) -> (Span, Segment<N>) {
        let position = |offset: &N| {
            let position: BigInt = offset.plus(&N::from(self.span.start)).into();
            position.try_into().expect("a segment lies within its window")
        };
        (Span { start: position(&segment.from), end: position(&segment.to) }, segment)
    }
}

#[inline(always)]
fn tabulate<N: Integer>(len: usize, mut item: impl FnMut(usize) -> N) -> Result<Vec<N>> {
    let mut items = memory::collect(std::iter::repeat_n(N::from(0), len))?;
    for (index, slot) in items.iter_mut().enumerate() {
        N::check_memory()?;
        *slot = item(index);
    }
    Ok(items)
}

/// The sums of the first 0, 1, ... `len` terms.
#[inline(always)]
fn running_sums<N: Integer>(len: usize, term: impl Fn(usize) -> N) -> Result<Vec<N>> {
    let mut sum = N::from(0);
    tabulate(
        len + 1,
        #[inline(always)]
        |count| {
            if count > 0 {
                sum = sum.plus(&term(count - 1));
            }
            sum.clone()
        },
    )
}
