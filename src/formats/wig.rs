//! WIG: sections of `fixedStep` and `variableStep`, and the lines of bedGraph that
//! `bigWigToWig` puts among them.

use std::sync::Arc;

use super::Result;
use super::coverage::Coverage;
use super::error::excerpt;
use super::format::Format;
use super::table::Table;
use super::text::fields::{Fields, Separator, unquote, zero_based};
use super::text::lines::{self, LineFormat, has_replacement};
use super::text::numbers::Decimals;
use super::text::shape::{check_chrom, holds_no_data};
use crate::formats::Error;
use crate::input::MAX_POSITION;

pub static FORMAT: Format = Format {
    name: "wig",
    columns: &Coverage::COLUMNS,
    bytes_per_row: 8,
    endings: &["wig"],
    open: |_, source, _| Ok(lines::reader(source, Wig::default())),
};

#[derive(Clone)]
struct Section {
    chrom: Arc<str>,
    span: i64,
    /// For `fixedStep`, the next value's start and the step.
    fixed: Option<(i64, i64)>,
}

impl Section {
    fn declared_by(line: &str) -> Result<Self> {
        let mut words = line.trim().trim_matches('"').split_whitespace();
        let is_fixed = words.next() == Some("fixedStep");
        let (mut chrom, mut start, mut step, mut span) = ("", None, 1, 1);
        for word in words {
            let positive = |text, name| match Decimals::Point.whole(text, name)? {
                0 => Err(Error::from(format!("{name} must be 1 or more"))),
                number => Ok(number),
            };
            match word.split_once('=').map(|(key, value)| (key, unquote(value))) {
                Some(("chrom", name)) => chrom = name,
                Some(("start", text)) => start = Some(Decimals::Point.whole(text, "start")?),
                Some(("step", text)) => step = positive(text, "step")?,
                Some(("span", text)) => span = positive(text, "span")?,
                _ => {
                    let known = "chrom=, start=, step= or span=";
                    return Err(format!("expected {known}, not {}", excerpt(word)).into());
                }
            }
        }
        check_chrom(chrom)?;
        if has_replacement(chrom) {
            return Err(Error::not_utf8());
        }
        let first = || zero_based(start.ok_or("fixedStep needs start=")?, "start");
        let fixed = if is_fixed { Some((first()?, step)) } else { None };
        Ok(Self { chrom: chrom.into(), span, fixed })
    }

    fn advance(&mut self, values: i64) {
        if let Some((start, step)) = &mut self.fixed {
            *start = start.saturating_add(step.saturating_mul(values));
        }
    }

    fn push(&self, start: i64, value: f64, table: &mut Table) -> Result<()> {
        let end = start.checked_add(self.span).filter(|&end| end <= MAX_POSITION);
        let end = end.ok_or("the end lies beyond 2^62")?;
        table.push(&self.chrom, Coverage { start, end, value })
    }
}

pub fn is_declaration(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    line.starts_with("fixedStep") || line.starts_with("variableStep")
}

/// Whether the line takes up a step of a `fixedStep` section.
fn is_lone_value(line: &str) -> bool {
    !line.trim().contains([' ', '\t']) && !holds_no_data(line)
}

#[derive(Clone, Default)]
pub struct Wig(Option<Section>);

impl LineFormat for Wig {
    fn name(&self) -> &'static str {
        "wig"
    }

    fn skim(&mut self, text: &[u8]) {
        let mut values = 0;
        for line in lines::backwards(text) {
            if is_declaration(&line) {
                self.0 = Section::declared_by(&line).ok();
                break;
            }
            values += i64::from(is_lone_value(&line));
        }
        self.0.iter_mut().for_each(|section| section.advance(values));
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        if is_declaration(line) {
            self.0 = Some(Section::declared_by(line)?);
            return Ok(());
        } else if holds_no_data(line) {
            return Ok(());
        }
        let fields = Fields::leading(line, Separator::Blanks, 5);
        let fixed = self.0.as_ref().and_then(|section| section.fixed);
        match (fields.columns, &mut self.0, fixed) {
            (1, Some(section), Some((start, _))) => {
                section.advance(1);
                section.push(start, fields.number(0, "value")?, table)
            }
            (2, Some(section), None) => {
                let start = zero_based(fields.whole(0, "the position")?, "the position")?;
                section.push(start, fields.number(1, "value")?, table)
            }
            (4, ..) => {
                let ([start, end], value) = (fields.start_and_end(1)?, fields.number(3, "value")?);
                check_chrom(fields.get(0))?;
                table.push(fields.get(0), Coverage { start, end, value })
            }
            (_, None, _) => Err("expected a fixedStep or variableStep line before any data".into()),
            (.., Some(_)) => Err("expected one value, as fixedStep has".into()),
            (.., None) => Err("expected a position and a value, as variableStep has".into()),
        }
    }
}
