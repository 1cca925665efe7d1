//! Methylation calls, told apart by the number of their columns.
//!
//! | Columns | Written by | After `chrom, start, end` |
//! |---|---|---|
//! | 6 | Bismark, MethylDackel | percentage, methylated, unmethylated |
//! | 11 or more | ENCODE | name, five that are for display, reads, percentage |
//! | 18 or more | modkit | the same with a code for the name, then modified reads |

use super::kinds::{Further, Kind};
use crate::formats::error::excerpt;
use crate::formats::table::Table;
use crate::formats::text::fields::{Fields, zero_based};
use crate::formats::text::shape::{Shape, has_surplus};
use crate::formats::{Error, Result};

pub static METHYLATION: Kind = Kind {
    name: "methylation",
    shape: Shape { columns: &["chrom", "start", "end"], ignores_surplus: true },
    further: Further::At(&[3, 4, 5, 6, 9, 10, 11, 17]),
    fractions: &[3, PERCENTAGE],
    record,
};

/// The fields that those columns become, after the first six.
const THICK_START: usize = 6;
const READS: usize = 7;
const PERCENTAGE: usize = 8;
const MODIFIED: usize = 9;
const MODKITS_LAST: usize = 10;

fn record(fields: &Fields, table: &mut Table) -> Result<()> {
    let [start, end] = fields.start_and_end(1)?;
    let has = |field| !fields.get(field).is_empty();
    let (code, methylated, reads) = if has(PERCENTAGE) {
        bedmethyl(fields)?
    } else if has(5) && !has(THICK_START) && !has(READS) && !has_surplus(fields, usize::MAX) {
        counts(fields)?
    } else {
        let expected = "expected 6 columns (chrom, start, end, percentage, methylated, \
            unmethylated), or bedMethyl's 11 or more";
        return Err(Error::from(expected).advise("For a percentage alone, use read_bedgraph"));
    };
    // Bismark counts from 1, and shows it by an end that equals the start.
    let start = if start == end { zero_based(start, "start")? } else { start };
    if reads == 0 {
        return Ok(());
    }
    table.push([Some(fields.get(0)), code], [start, end, start + 1, methylated, reads], [])
}

/// The percentage is spare, and so shows whether the columns are what they are taken for. It may be
/// rounded down to a whole number, or be a share of 1.
fn counts(fields: &Fields) -> Result<(Option<&'static str>, i64, i64)> {
    let (stated, methylated) = (percentage(fields, 3)?, fields.whole(4, "the methylated count")?);
    let reads = methylated.saturating_add(fields.whole(5, "the unmethylated count")?);
    let actual = 100.0 * methylated as f64 / reads as f64;
    if [stated, 100.0 * stated].iter().all(|percent| (percent - actual).abs() > 1.0) {
        let error = Error::from(format!("{methylated} of {reads} reads are not {stated} percent"));
        return Err(error.advise("Columns 4 to 6 must be percentage, methylated, unmethylated"));
    }
    Ok((None, methylated, reads))
}

fn bedmethyl<'a>(fields: &Fields<'a>) -> Result<(Option<&'a str>, i64, i64)> {
    let (reads, share) = (fields.whole(READS, "the coverage")?, percentage(fields, PERCENTAGE)?);
    // With several motifs, modkit writes `m,CG,0`.
    let name = fields.text(3).and_then(|name| name.split(',').next());
    if !fields.get(MODKITS_LAST).is_empty() {
        let modified = fields.whole(MODIFIED, "the modified count")?;
        if modified > reads {
            return Err(format!("{modified} reads are modified, of only {reads}").into());
        }
        return Ok((name, modified, reads));
    }
    if share.is_nan() && reads > 0 {
        return Err("the site has reads, but no percentage".into());
    }
    let methylated = (reads as f64 * share / 100.0).round() as i64;
    Ok((name.filter(|name| is_modification(name)), methylated.min(reads), reads))
}

/// Like `m` or `5hmC`. ENCODE puts any name at all in this column.
fn is_modification(name: &str) -> bool {
    matches!(name.as_bytes(), [b'A'..=b'z'] | [b'1'..=b'9', b'a'..=b'z', .., b'A'..=b'U'])
}

fn percentage(fields: &Fields, field: usize) -> Result<f64> {
    let share = fields.number(field, "the percentage")?;
    if share.is_nan() || (0.0..=100.0).contains(&share) {
        return Ok(share);
    }
    Err(format!("the percentage must be from 0 to 100, not {}", excerpt(fields.get(field))).into())
}
