//! `crate::intervals::grid` for SQL: an aggregate fits the grid, and a scalar finds a row's cells.

use std::ops::Range;

use super::columns::{Arguments, Output};
use super::kept;
use super::lookup::Lookup;
use super::summary::Summary;
use crate::error::Result;
use crate::extension::logical_type::LogicalType;
use crate::intervals::grid::Grid;
use crate::intervals::sample::Sample;

/// `(key, start, end)`: the receipt for a grid that suits these intervals.
impl Summary for Sample {
    fn parameters() -> Vec<LogicalType> {
        vec![LogicalType::text(), LogicalType::bigint(), LogicalType::bigint()]
    }

    fn update(&mut self, arguments: &Arguments, rows: Range<usize>) -> Result<()> {
        let spans = arguments.spans(1);
        for (key, rows) in arguments.text_runs(0, rows) {
            key.map_or(Ok(()), |key| self.add(key, rows.filter_map(spans)))?;
        }
        Ok(())
    }

    fn absorb(&mut self, other: Self) -> Result<()> {
        Ok(Self::absorb(self, &other)?)
    }

    fn finish(self, store: Option<i64>, output: Output) -> Result<()> {
        kept::keep(self.grid()?, store, &output)
    }
}

/// `(store, number, key, start, end)`: the cells from `first` up to but without `end`, or NULL for
/// an interval that can have no partner.
///
/// Such rows are dropped before anyone asks whether the chromosomes match. So in each chunk, one
/// row on a chromosome of the grid and one on another get an empty range, and live to tell.
pub const CELLS: Lookup<true> = Lookup {
    parameters: || {
        let receipt = [LogicalType::bigint(), LogicalType::bigint()];
        receipt.into_iter().chain(<Sample>::parameters()).collect()
    },
    result: || {
        LogicalType::structure(&[
            (c"first", LogicalType::bigint()),
            (c"end", LogicalType::bigint()),
        ])
    },
    execute: |arguments, output| {
        let mut cells = vec![None; arguments.rows];
        for (grid, rows) in kept::of_arguments(arguments)? {
            place(&grid, arguments, rows, &mut cells);
        }
        output.field(0).bigints(cells.iter().map(|cells| Some(cells.as_ref()?.start as i64)));
        output.field(1).bigints(cells.iter().map(|cells| Some(cells.as_ref()?.end as i64)));
        Ok(())
    },
};

fn place(
    grid: &Grid,
    arguments: &Arguments,
    rows: Range<usize>,
    cells: &mut [Option<Range<usize>>],
) {
    let (spans, mut has_told) = (arguments.spans(3), [false; 2]);
    for (key, rows) in arguments.text_runs(2, rows) {
        let Some(cuts) = key.map(|key| grid.chromosome(key)) else { continue };
        if !std::mem::replace(&mut has_told[usize::from(cuts.is_some())], true) {
            cells[rows.start] = Some(0..0);
        }
        let Some(cuts) = cuts else { continue };
        let mut window = 0;
        for row in rows {
            let span = spans(row).filter(|span| !span.is_empty());
            let met = span.map_or(0..0, |span| cuts.cells(span, &mut window));
            if !met.is_empty() {
                cells[row] = Some(met);
            }
        }
    }
}
