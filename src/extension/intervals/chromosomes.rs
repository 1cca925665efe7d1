//! `crate::chromosome` for SQL.

use super::lookup::Lookup;
use crate::chromosome;
use crate::extension::logical_type::LogicalType;
use crate::intervals::genes::alias;

/// `(name)`: its key.
pub const KEY: Lookup = Lookup {
    parameters: || vec![LogicalType::text()],
    result: LogicalType::text,
    execute: |arguments, output| {
        for (name, rows) in arguments.text_runs(0, 0..arguments.rows) {
            output.fill(rows, name.map(chromosome::key));
        }
        Ok(())
    },
};

/// `(name, type, attributes)`: the key of the chromosome that a GFF's line says `name` is, or NULL.
pub const ALIAS: Lookup = Lookup {
    parameters: || vec![LogicalType::text(), LogicalType::text(), LogicalType::text()],
    result: LogicalType::text,
    execute: |arguments, output| {
        let [names, kinds, attributes] = [0, 1, 2].map(|index| arguments.texts(index));
        output.texts(
            (0..arguments.rows).map(|row| alias(names(row)?, kinds(row)?, attributes(row)?)),
        );
        Ok(())
    },
};
