//! Methylation calls that have a start and an end, told apart by the number of their columns.
//!
//! | Columns | Written by | After `chrom, start, end` |
//! |---|---|---|
//! | 6 | Bismark, MethylDackel | percentage, methylated, unmethylated |
//! | 11 or more | ENCODE, modbam2bed | name, score, four that are for display, reads, percentage |
//! | 18 or more | modkit | the same with a code for the name, then modified reads |

use super::site::{Calls, percentage};
use crate::formats::table::Table;
use crate::formats::tabular::kind::{Further, Kind, Rules};
use crate::formats::text::fields::Fields;
use crate::formats::text::shape::has_surplus;
use crate::formats::{Error, Result};

pub const INTERVALS: Kind = Kind {
    name: "methylation",
    further: Further::At(&[3, 4, 5, 6, 9, 10, 11, 12, 13, 15, 17]),
    fractions: &[3, PERCENTAGE],
    record: |fields, rules, table| record(1, fields, rules, table),
    ..Kind::USUAL
};

/// Bismark's `--merge_CpG`, whose sites have both bases of a CpG.
pub const MERGED_STRANDS: Kind =
    Kind { record: |fields, rules, table| record(2, fields, rules, table), ..INTERVALS };

/// The fields that those columns become, after the first six.
const THICK_START: usize = 6;
const READS: usize = 7;
const PERCENTAGE: usize = 8;
const COLUMN_12: usize = 9;
const COLUMN_13: usize = 10;
const COLUMN_14: usize = 11;
const COLUMN_16: usize = 12;
const COLUMN_18: usize = 13;

/// A site has at least so many `bases`. Bismark shows that it counts from 1 by seeming to have fewer.
fn record(bases: i64, fields: &Fields, rules: &Rules, table: &mut Table) -> Result<()> {
    let [start, end] = fields.start_and_end(1)?;
    let has = |field| !fields.get(field).is_empty();
    let calls = if has(PERCENTAGE) {
        bedmethyl(fields)?
    } else if has(5) && !has(THICK_START) && !has(READS) && !has_surplus(fields, usize::MAX) {
        counts(fields)?
    } else {
        let expected = "expected 6 columns (chrom, start, end, percentage, methylated, \
            unmethylated), or bedMethyl's 11 or more";
        return Err(Error::from(expected).advise("For a percentage alone, use read_bedgraph"));
    };
    let range = match rules.counting.one_based.unwrap_or(end - start < bases) {
        true => [rules.counting.start_of(start, "start")?, end],
        false => [start, end.max(start + 1)],
    };
    calls.push(fields.get(0), range, table)
}

/// The percentage is spare, and so shows whether the columns are what they are taken for. It may be
/// rounded down to a whole number, or be a share of 1.
fn counts(fields: &Fields) -> Result<Calls<'static>> {
    let (stated, methylated) = (percentage(fields, 3)?, fields.whole(4, "the methylated count")?);
    let reads = methylated.saturating_add(fields.whole(5, "the unmethylated count")?);
    let actual = 100.0 * methylated as f64 / reads as f64;
    if [stated, 100.0 * stated].iter().all(|percent| (percent - actual).abs() > 1.0) {
        let error = Error::from(format!("{methylated} of {reads} reads are not {stated} percent"));
        return Err(error.advise("Columns 4 to 6 must be percentage, methylated, unmethylated"));
    }
    Ok(Calls { code: None, methylated, reads })
}

fn bedmethyl<'a>(fields: &Fields<'a>) -> Result<Calls<'a>> {
    let (reads, share) = (fields.whole(READS, "the coverage")?, percentage(fields, PERCENTAGE)?);
    // With several motifs, modkit writes `m,CG,0`.
    let name = fields.text(3).and_then(|name| name.split(',').next());
    if !fields.get(COLUMN_18).is_empty() {
        let methylated = fields.whole(COLUMN_12, "the modified count")?;
        if methylated > reads {
            return Err(format!("{methylated} reads are modified, of only {reads}").into());
        }
        return Ok(Calls { code: name, methylated, reads });
    }
    let code = name.filter(|name| is_modification(name));
    if let Some([methylated, reads]) = counted_by_modbam2bed(fields, reads, share) {
        return Ok(Calls { code, methylated, reads });
    }
    let called = code.and_then(|code| called_by_score(fields, code, reads, share));
    let reads = called.unwrap_or(reads);
    if share.is_nan() && reads > 0 {
        return Err("the site has reads, but no percentage".into());
    }
    let methylated = (reads as f64 * share / 100.0).round() as i64;
    Ok(Calls { code, methylated: methylated.min(reads), reads })
}

/// modbam2bed's coverage includes reads without a call. Its `--extended` columns have the counts:
/// canonical, modified, filtered, and in later versions uncalled and otherwise modified.
fn counted_by_modbam2bed(fields: &Fields, coverage: i64, share: f64) -> Option<[i64; 2]> {
    let count = |field| fields.text(field).and_then(|_| fields.whole(field, "").ok());
    let (canonical, modified) = (count(COLUMN_12)?, count(COLUMN_13)?);
    let called = canonical.checked_add(modified).filter(|&called| called <= coverage)?;
    let with_others = called.saturating_add(count(COLUMN_16).unwrap_or(0));
    let fits = |&reads: &i64| reads == 0 || is_about(share, modified, reads);
    count(COLUMN_14)
        .and([called, with_others].into_iter().find(fits))
        .map(|reads| [modified, reads])
}

/// Without those columns, its score is the share of the coverage that has a call, in thousandths.
/// ENCODE's score is the coverage itself, and its names are not modbam2bed's.
fn called_by_score(fields: &Fields, code: &str, coverage: i64, share: f64) -> Option<i64> {
    let score = fields.whole(4, "").ok().filter(|&score| score < 1000 && score != coverage)?;
    let called = (score as f64 * coverage as f64 / 1000.0).round();
    let modified = (called * share / 100.0).round();
    let fits_score = (1000.0 * called / coverage as f64 - score as f64).abs() < 1.0;
    let fits_share = (100.0 * modified / called - share).abs() < 0.01;
    let fits = fits_score && if score == 0 { share.is_nan() } else { fits_share };
    (code.len() > 1 && fits).then_some(called as i64)
}

fn is_about(percent: f64, part: i64, whole: i64) -> bool {
    (100.0 * part as f64 / whole as f64 - percent).abs() <= 1.0
}

/// Like `m` or `5hmC`. ENCODE puts any name at all in this column.
fn is_modification(name: &str) -> bool {
    matches!(name.as_bytes(), [b'A'..=b'z'] | [b'1'..=b'9', b'a'..=b'z', .., b'A'..=b'U'])
}
