//! `crate::intervals::targets` for SQL: an aggregate keeps them, and a scalar names them.

use std::ops::Range;

use super::columns::{Arguments, Output};
use super::kept;
use super::lookup::Lookup;
use super::summary::Summary;
use crate::error::Result;
use crate::extension::logical_type::LogicalType;
use crate::intervals::targets::Targets;

/// `(key, start, end, name)`: the receipt for these targets. One without a name is excluded.
impl Summary for Targets {
    fn parameters() -> Vec<LogicalType> {
        vec![LogicalType::text(), LogicalType::bigint(), LogicalType::bigint(), LogicalType::text()]
    }

    fn update(&mut self, arguments: &Arguments, rows: Range<usize>) -> Result<()> {
        let (spans, names) = (arguments.spans(1), arguments.texts(3));
        for (key, rows) in arguments.text_runs(0, rows) {
            let intervals = rows.filter_map(|row| Some((spans(row)?, names(row))));
            key.map_or(Ok(()), |key| self.add(key, intervals))?;
        }
        Ok(())
    }

    fn absorb(&mut self, other: Self) -> Result<()> {
        Ok(Self::absorb(self, &other)?)
    }

    fn finish(mut self, store: Option<i64>, output: Output) -> Result<()> {
        self.settle();
        kept::keep(self, store, &output)
    }
}

/// `(store, number, target)`: the name that has this number.
pub const NAME: Lookup = Lookup {
    parameters: || (0..3).map(|_| LogicalType::bigint()).collect(),
    result: LogicalType::text,
    execute: |arguments, output| {
        let (kept, numbers) = (kept::of_arguments::<Targets>(arguments)?, arguments.bigints(2));
        output.texts(kept.iter().flat_map(|(targets, rows)| {
            rows.clone().map(move |row| targets.name(numbers(row)?.try_into().ok()?))
        }));
        Ok(())
    },
};
