//! The output of `samtools depth`: `chrom, pos, depth`, a line a base.

use super::coverage::Coverage;
use super::format::Format;
use super::table::Column;
use super::tabular;
use super::tabular::glance::{Glance, Row};
use super::tabular::kind::{Further, Kind};
use super::text::shape::Shape;
use super::{Error, Result};

pub static FORMAT: Format = Format {
    name: "depth",
    columns: &{
        let [chrom, start, end, value] = Coverage::COLUMNS;
        [chrom, Column { name: "pos", ..end }, start, end, value]
    },
    bytes_per_row: 16,
    endings: &[],
    open: |path, source, options| Ok(tabular::reader(&DEPTH, path, source, options)),
};

pub const DEPTH: Kind = Kind {
    name: "depth",
    shape: Shape { columns: &["chrom", "pos", "depth"], optional: 0, ignores_surplus: false },
    further: Further::Nothing,
    fractions: &[2],
    one_based: Some(true),
    dialect: |glance| refuse_offsets(glance).and(refuse_intervals(glance)).map(|()| None),
    record: |fields, rules, table| {
        let advice = "The output of genomecov -dz counts from 0: pass one_based := false to \
            read_depth";
        let start = rules.counting.start_of(fields.whole(1, "pos")?, "pos");
        let (start, value) = (start.map_err(|it| it.advise(advice))?, fields.number(2, "depth")?);
        table.push(fields.get(0), Coverage { start, end: start + 1, value })
    },
    ..Kind::USUAL
};

/// `bedtools coverage -d` repeats a target for each of its bases, and ends in the base's number
/// within it and its depth. No choice of columns puts those rows in their places.
pub fn refuse_offsets(glance: &Glance) -> Result<()> {
    let offset = |row: &Row| row.whole(row.width().checked_sub(2).filter(|&index| index >= 3)?);
    let counts_on = |last: &Row, next: &Row| {
        Some(last.0[..3] == next.0[..3] && offset(last)? + 1 == offset(next)?)
    };
    if !(glance.may_have_ranges() && glance.most_pairs(counts_on)) {
        return Ok(());
    }
    Err(Error::from(
        "the positions are offsets within targets, as bedtools coverage -d writes them",
    )
    .advise("Convert it for read_depth with awk -v OFS='\\t' '{print $1, $2 + $(NF-1), $NF}'"))
}

/// To pick a bedGraph's value would put it on one base, and that one too far left.
fn refuse_intervals(glance: &Glance) -> Result<()> {
    let abuts = |last: &Row, next: &Row| Some(last.whole(2)? == next.whole(1)?);
    let is_named = glance.column("start") == Some(1) && glance.column("end") == Some(2);
    if glance.width() > 3 && glance.may_have_ranges() && (is_named || glance.most_pairs(abuts)) {
        let cause = "expected 3 columns (chrom, pos, depth) separated by tabs or spaces but found \
            more, of which the second and third are starts and ends";
        return Err(Error::from(cause).advise("Read it with read_bedgraph"));
    }
    Ok(())
}
