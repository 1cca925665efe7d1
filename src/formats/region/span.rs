//! A region as samtools writes it. `chr1:1,001-2,000` counts from 1 and includes both ends, so it
//! is the span `1000..2000` here.

use std::ops::Range;

use crate::chromosome::key;
use crate::formats::error::{Error, Result, excerpt};

/// Far beyond any position, and safe to add to.
const FAR: i64 = 1 << 62;
const WHOLE: Range<i64> = -FAR..FAR;

#[derive(Clone)]
pub struct Region {
    /// As it was written. A name such as `HLA-A*01:01` only looks as if it had a position.
    text: String,
    chromosome: String,
    span: Range<i64>,
}

impl Region {
    pub fn parse(text: &str) -> Result<Self> {
        let text = text.trim();
        let (name, span) = split(text).ok_or_else(|| refuse(text))?;
        if name.is_empty() {
            return Err(refuse(text));
        } else if span.is_empty() {
            let text = excerpt(text);
            return Err(format!("max_density: the region {text} ends before its start").into());
        }
        Ok(Self { text: text.to_owned(), chromosome: key(name).to_owned(), span })
    }

    /// What the region holds of a chromosome, from 0 and without its end.
    pub fn span_on(&self, chromosome: &str) -> Option<Range<i64>> {
        match key(chromosome) == self.chromosome {
            true => Some(self.span.clone()),
            false => (chromosome == self.text).then_some(WHOLE),
        }
    }
}

fn refuse(text: &str) -> Error {
    let forms = "'chr1', 'chr1:1,001-2,000' or 'chr1:1,001-'";
    format!("max_density: region must be like {forms}, but it is {}", excerpt(text)).into()
}

/// Braces set off a name that has a colon or a blank.
fn split(text: &str) -> Option<(&str, Range<i64>)> {
    if let Some(braced) = text.strip_prefix('{') {
        let (name, rest) = braced.rsplit_once('}')?;
        return Some((name, if rest.is_empty() { WHOLE } else { span(rest.strip_prefix(':')?)? }));
    }
    let (name, span) = match text.rsplit_once(':') {
        Some((name, positions)) => (name, span(positions)?),
        None => (text, WHOLE),
    };
    let is_list = name.contains(|letter: char| letter.is_whitespace() || letter == ',');
    (!is_list).then_some((name, span))
}

/// Either end may be left out.
fn span(text: &str) -> Option<Range<i64>> {
    let (first, last) = text.split_once('-').unwrap_or((text, ""));
    match (first.trim(), last.trim()) {
        ("", "") => None,
        ("", last) => Some(0..position(last)?),
        (first, "") => Some(position(first)?.max(1) - 1..FAR),
        (first, last) => Some(position(first)?.max(1) - 1..position(last)?),
    }
}

/// Such as `1500000`, `1,500,000` or `1.5M`.
fn position(text: &str) -> Option<i64> {
    let unit = ["k", "m", "g"].iter().position(|unit| text.to_ascii_lowercase().ends_with(unit));
    let number = text[..text.len() - usize::from(unit.is_some())].replace(',', "");
    let (whole, fraction) = number.split_once('.').unwrap_or((&number, ""));
    let zeros = unit.map_or(0, |unit| 3 * (unit + 1)).checked_sub(fraction.len())?;
    let digits = format!("{whole}{fraction}{}", "0".repeat(zeros));
    let is_number = !whole.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    is_number.then(|| digits.parse().unwrap_or(FAR).min(FAR))
}
