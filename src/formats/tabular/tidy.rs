//! The fast path for a track's lines: tabs, plain numbers, and the chromosome of the row before.
//!
//! Any other line is left to the general parser, which thus makes every check of a chromosome.

use memchr::{memchr2, memchr3};
use wide::u8x32;

use super::digits;
use super::layout::Layout;
use crate::formats::Result;
use crate::formats::table::Table;
use crate::formats::text::numbers::Decimals;

/// A longer name goes to the general parser.
const MAX_PREFIX_BYTES: usize = 32;

/// Adds a row for each leading line of `text` that is tidy, and returns the rest.
pub fn parse<'a>(layout: &Layout, text: &'a [u8], table: &mut Table) -> Result<&'a [u8]> {
    let is_plain = layout.csv_mark.is_none() && layout.decimals != Decimals::Comma;
    let (Some(value), true) = (layout.columns.value_after_place, is_plain) else { return Ok(text) };
    let Some(prefix) = table.texts[0].last().and_then(Prefix::new) else { return Ok(text) };
    let place_fields = layout.kind.place_fields();
    let rest = Rest { skipped: value - place_fields, may_go_on: layout.has_chosen_value };
    if place_fields == 2 {
        parse_lines(text, &prefix, rest, table, |text| {
            let (pos, text) = coordinate(text)?;
            (pos > 0).then_some(([pos - 1, pos], text))
        })
    } else {
        parse_lines(text, &prefix, rest, table, |text| {
            let (start, text) = coordinate(text)?;
            let (end, text) = coordinate(text)?;
            (start <= end).then_some(([start, end], text))
        })
    }
}

fn parse_lines<'a>(
    mut text: &'a [u8],
    prefix: &Prefix,
    rest: Rest,
    table: &mut Table,
    place: impl Fn(&[u8]) -> Option<([i64; 2], &[u8])>,
) -> Result<&'a [u8]> {
    while !table.is_full()
        && let Some((range, after_place)) = prefix.strip(text).and_then(&place)
        && let Some((value, next_line)) = rest.value(after_place)
    {
        table.push_with_same_texts(range, [value])?;
        text = next_line;
    }
    Ok(text)
}

/// A chromosome and its tab, compared without a call or a loop.
struct Prefix {
    bytes: u8x32,
    mask: u8x32,
    length: usize,
}

impl Prefix {
    /// `None` for a name that could begin a line of another sort: a comment, quoted text, or
    /// pandas' header.
    fn new(chrom: &str) -> Option<Self> {
        let is_plain = chrom.bytes().all(|byte| byte.is_ascii_graphic());
        if !is_plain || chrom.starts_with(['#', '"']) || chrom == "0" {
            return None;
        }
        let (mut bytes, mut mask) = ([0; MAX_PREFIX_BYTES], [0; MAX_PREFIX_BYTES]);
        *bytes.get_mut(chrom.len())? = b'\t';
        bytes[..chrom.len()].copy_from_slice(chrom.as_bytes());
        mask[..=chrom.len()].fill(u8::MAX);
        Some(Self { bytes: bytes.into(), mask: mask.into(), length: chrom.len() + 1 })
    }

    #[inline(always)]
    fn strip<'a>(&self, text: &'a [u8]) -> Option<&'a [u8]> {
        let start: &[u8; MAX_PREFIX_BYTES] = text.first_chunk()?;
        let differences = (u8x32::new(*start) & self.mask) ^ self.bytes;
        (differences == u8x32::ZERO).then(|| &text[self.length..])
    }
}

#[inline(always)]
fn coordinate(text: &[u8]) -> Option<(i64, &[u8])> {
    let (number, rest) = digits::whole(text)?;
    Some((number, rest.strip_prefix(b"\t")?))
}

/// The columns after the coordinates.
#[derive(Clone, Copy)]
struct Rest {
    /// How many come before the value.
    skipped: usize,
    may_go_on: bool,
}

impl Rest {
    /// The value, and the text after its line.
    #[inline(always)]
    fn value(self, mut text: &[u8]) -> Option<(f64, &[u8])> {
        for _ in 0..self.skipped {
            text = text[memchr3(b'\t', b'\n', 0, text)?..].strip_prefix(b"\t")?;
        }
        let (value, mut end) = digits::number(text)?;
        if self.may_go_on && end.starts_with(b"\t") {
            end = &end[memchr2(b'\n', 0, end)?..];
        }
        Some((value, end.strip_prefix(b"\n")?))
    }
}
