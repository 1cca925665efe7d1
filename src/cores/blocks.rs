//! The vector loops that read every row: they sum rows up for the screen.

use pulp::{Arch, Scalar, Simd, WithSimd};

use super::Query;
use super::screen::MAX_BLOCK_ROWS;
use super::searchable::Block;
use crate::memory::{self, Result};
use crate::simd::vectorised;
use crate::track::{Rows, Series, Shape, Step, Values};

pub fn summarise(rows: &Rows<'_>, size: usize, density: f64, query: &Query) -> Result<Vec<Block>> {
    let mut blocks = memory::with_capacity(rows.len.div_ceil(size) + 1)?;
    let job = Summarise { rows, size, density, shape: query.layout.shape, blocks: &mut blocks };
    query.layout.tuning.arch.dispatch(job);
    if query.layout.shape == Shape::Events {
        // An event is a row as wide as the gap after it, but its weight can be had without the
        // gap. And a tight cluster's width may hang over the last event.
        blocks.iter_mut().for_each(|block| block.gain = block.gain.max(block.mass));
        let width = query.bounds.rough_min;
        blocks.push(Block { width, excess: -density * width, ..Block::default() });
    }
    Ok(blocks)
}

/// The distance from an event to the next, or zero for the last.
#[inline(always)]
pub fn pitch(events: &Rows<'_>, row: usize) -> f64 {
    events.start((row + 1).min(events.len - 1)).abs_diff(events.start(row)) as f64
}

struct Summarise<'a> {
    rows: &'a Rows<'a>,
    size: usize,
    density: f64,
    shape: Shape,
    blocks: &'a mut Vec<Block>,
}

impl WithSimd for Summarise<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { rows, size, density, shape, blocks } = self;
        // Columns that are not doubles in memory are spelled out here, a tile at a time.
        let mut value_tile = [0.0; MAX_BLOCK_ROWS];
        let mut width_tile = [0.0; MAX_BLOCK_ROWS];
        let mut total_tile = [0.0; MAX_BLOCK_ROWS];
        for first in (0..rows.len).step_by(MAX_BLOCK_ROWS) {
            let len = MAX_BLOCK_ROWS.min(rows.len - first);
            let mut totals = match &rows.values {
                Values::Integers(integers) => convert(integers, first, &mut value_tile[..len]),
                Values::Others(numbers) => read(&numbers.rough, first, &mut value_tile[..len]),
            };
            let widths = if shape == Shape::Events {
                (0..len).for_each(|row| width_tile[row] = pitch(rows, first + row));
                &width_tile[..len]
            } else {
                read(&rows.widths.rough, first, &mut width_tile[..len])
            };
            if shape == Shape::Runs {
                (0..len).for_each(|row| total_tile[row] = totals[row] * widths[row]);
                totals = &total_tile[..len];
            }
            for (totals, widths) in totals.chunks(size).zip(widths.chunks(size)) {
                blocks.push(if totals.len().is_multiple_of(S::F64_LANES) {
                    sum_up(simd, totals, widths, density, shape)
                } else {
                    sum_up(Scalar::new(), totals, widths, density, shape)
                });
            }
        }
    }
}

/// The doubles from row `first` on, as many as `tile` holds, and in `tile` if need be.
#[inline(always)]
fn read<'a>(series: &'a Series<'_, f64>, first: usize, tile: &'a mut [f64]) -> &'a [f64] {
    match series {
        Series::Regular(_) => convert(series, first, tile),
        Series::Listed(items) => &items[first..first + tile.len()],
    }
}

/// Tiles come in order, so the first is all that a regular column has to fill.
#[inline(always)]
fn convert<'a, T: Step + Into<f64>>(
    series: &Series<'_, T>,
    first: usize,
    tile: &'a mut [f64],
) -> &'a [f64] {
    match series {
        Series::Regular(only) if first == 0 => tile.fill((*only).into()),
        Series::Regular(_) => {}
        Series::Listed(items) => {
            tile.iter_mut().zip(&items[first..]).for_each(|(slot, &item)| *slot = item.into())
        }
    }
    tile
}

#[inline(always)]
fn sum_up<S: Simd>(simd: S, totals: &[f64], widths: &[f64], density: f64, shape: Shape) -> Block {
    // Each row is granted the least normal double, which makes up for an excess that underflows.
    let [zero, grant, cost] = [0.0, f64::MIN_POSITIVE, -density].map(|x| simd.splat_f64s(x));
    let [mut width, mut excess, mut gain, mut mass] = [zero; 4];
    for (&total, &row_width) in S::as_simd_f64s(totals).0.iter().zip(S::as_simd_f64s(widths).0) {
        let row_excess = simd.add_f64s(total, simd.mul_add_e_f64s(cost, row_width, grant));
        width = simd.add_f64s(width, row_width);
        excess = simd.add_f64s(excess, row_excess);
        gain = simd.add_f64s(gain, simd.max_f64s(row_excess, zero));
        if shape != Shape::Weighted {
            mass = simd.add_f64s(mass, simd.max_f64s(total, zero));
        }
    }
    Block {
        width: simd.reduce_sum_f64s(width),
        excess: simd.reduce_sum_f64s(excess),
        gain: simd.reduce_sum_f64s(gain),
        mass: simd.reduce_sum_f64s(mass),
    }
}

/// The greatest of `values`, if it is a double.
pub fn peak(values: &Values<'_>, arch: Arch) -> Option<f64> {
    vectorised(
        arch,
        #[inline(always)]
        || match values {
            Values::Integers(integers) => {
                Some(integers.stored().iter().copied().fold(i32::MIN, i32::max).into())
            }
            Values::Others(numbers) if numbers.are_doubles() => {
                Some(greatest(numbers.rough.stored()))
            }
            Values::Others(_) => None,
        },
    )
}

#[inline(always)]
fn greatest(values: &[f64]) -> f64 {
    let greater = |this: f64, that: f64| if this > that { this } else { that };
    let (chunks, rest) = values.as_chunks::<16>();
    let peaks = chunks.iter().fold([f64::MIN; 16], |peaks, chunk| {
        std::array::from_fn(|lane| greater(peaks[lane], chunk[lane]))
    });
    peaks.iter().chain(rest).copied().fold(f64::MIN, greater)
}
