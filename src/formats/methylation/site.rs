//! The record that all methylation calls become.

use crate::formats::Result;
use crate::formats::error::excerpt;
use crate::formats::table::{Table, record};
use crate::formats::text::fields::Fields;

record! {
    pub struct Site<'a> {
        pos: i64,
        start: i64,
        end: i64,
        code: Option<&'a str>,
        methylated: i64,
        reads: i64,
    }
}

/// What a line says of its site.
pub struct Calls<'a> {
    pub code: Option<&'a str>,
    pub methylated: i64,
    pub reads: i64,
}

impl Calls<'_> {
    /// A site without reads gives no row.
    pub fn push(self, chrom: &str, [start, end]: [i64; 2], table: &mut Table) -> Result<()> {
        let Self { code, methylated, reads } = self;
        if reads == 0 {
            return Ok(());
        }
        table.push(chrom, Site { pos: start + 1, start, end, code, methylated, reads })
    }
}

/// NaN if it is missing.
pub fn percentage(fields: &Fields, field: usize) -> Result<f64> {
    let share = fields.number(field, "the percentage")?;
    if share.is_nan() || (0.0..=100.0).contains(&share) {
        return Ok(share);
    }
    Err(format!("the percentage must be from 0 to 100, not {}", excerpt(fields.get(field))).into())
}
