//! bedGraph: `chrom, start, end, value`.

use super::coverage::Coverage;
use super::depth::refuse_offsets;
use super::format::Format;
use super::tabular;
use super::tabular::glance::Glance;
use super::tabular::kind::{Further, Kind};
use super::text::hints;
use super::text::shape::Shape;
use super::{Error, Result};

pub static FORMAT: Format = Format {
    name: "bedgraph",
    columns: &Coverage::COLUMNS,
    bytes_per_row: 28,
    endings: &["bedgraph", "bdg", "bg"],
    open: |path, source, options| Ok(tabular::reader(&BEDGRAPH, path, source, options)),
};

pub const BEDGRAPH: Kind = Kind {
    name: "bedgraph",
    shape: Shape {
        columns: &["chrom", "start", "end", "value"],
        optional: 0,
        ignores_surplus: false,
    },
    further: Further::Nothing,
    fractions: &[3],
    dialect: |glance| refuse_misplaced(glance).map(|()| None),
    record: |fields, rules, table| {
        let ([start, end], value) = (rules.counting.range(fields)?, fields.number(3, "value")?);
        table.push(fields.get(0), Coverage { start, end, value })
    },
    ..Kind::USUAL
};

/// Refuses the tables that would pass for a bedGraph, with their rows in the wrong places.
pub fn refuse_misplaced(glance: &Glance) -> Result<()> {
    if glance.column("hugo_symbol") == Some(0) {
        return Err(Error::from("the file holds mutations").advise(hints::MAF));
    }
    refuse_offsets(glance)
}
