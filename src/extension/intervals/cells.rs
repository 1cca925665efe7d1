//! `crate::intervals::grid` for SQL: an aggregate fits the grid, and a scalar finds a row's cells.

use std::ops::Range;

use super::columns::{Arguments, Output, runs};
use super::lookup::Lookup;
use super::summary::Summary;
use crate::extension::logical_type::LogicalType;
use crate::intervals::grid::Grid;
use crate::intervals::sample::Sample;
use crate::memory::Result;

/// `(key, start, end)`: a grid that suits these intervals.
impl Summary for Sample {
    fn parameters() -> Vec<LogicalType> {
        vec![LogicalType::text(), LogicalType::bigint(), LogicalType::bigint()]
    }

    fn result() -> LogicalType {
        LogicalType::blob()
    }

    fn update(&mut self, arguments: &Arguments, rows: Range<usize>) -> Result<()> {
        let spans = arguments.spans(1);
        runs(rows, arguments.texts(0)).try_for_each(|(key, rows)| {
            key.map_or(Ok(()), |key| self.add(key, rows.filter_map(spans)))
        })
    }

    fn absorb(&mut self, other: Self) -> Result<()> {
        Self::absorb(self, &other)
    }

    fn finish(self, output: Output) -> Result<()> {
        output.blob(&self.grid()?);
        Ok(())
    }
}

/// `(grid, key, start, end)`: the `first` and the `last` cell. They are NULL for an interval that is
/// empty, or on a chromosome that the grid lacks.
pub const CELLS: Lookup = Lookup {
    parameters: || [LogicalType::blob()].into_iter().chain(<Sample>::parameters()).collect(),
    result: || {
        LogicalType::structure(&[
            (c"first", LogicalType::bigint()),
            (c"last", LogicalType::bigint()),
        ])
    },
    execute: |arguments, output| {
        let (grids, keys, spans) = (arguments.blobs(0), arguments.texts(1), arguments.spans(2));
        let mut cells = Vec::with_capacity(arguments.rows);
        for (_, rows) in runs(0..arguments.rows, |row| (grids(row).map(<[u8]>::as_ptr), keys(row)))
        {
            let grid = grids(rows.start).map(Grid::new);
            let cuts = grid.and_then(|grid| Some(grid.chromosome(grid.find(keys(rows.start)?)?)));
            cells
                .extend(rows.map(|row| Some(cuts?.cells(spans(row).filter(|it| !it.is_empty())?))));
        }
        output.field(0).bigints(cells.iter().map(|cells| cells.map(|[first, _]| first)));
        output.field(1).bigints(cells.iter().map(|cells| cells.map(|[_, last]| last)));
        Ok(())
    },
};
