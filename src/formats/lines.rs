//! The formats that hold one record a line: bedGraph, `samtools depth`, BED, VCF and GFF.
//!
//! A line is judged on its own, so any thread can parse any part of a file. It is a record, or
//! something known to hold no data, or an error.

use std::borrow::Cow;

use memchr::memchr;

use super::attributes::feature_name;
use super::excerpt;
use super::fields::{Fields, unquote};

/// One line's data, 0-based and half-open. Each format fills in the fields that it has.
#[derive(Default)]
pub struct Record<'a> {
    pub chrom: &'a str,
    pub start: i64,
    pub end: i64,
    /// The value, depth, score or QUAL.
    pub number: Option<f64>,
    /// The name or ID.
    pub name: Option<Cow<'a, str>>,
    /// The other text columns, in the file's order.
    pub texts: [Option<&'a str>; 4],
}

pub struct Format {
    pub name: &'static str,
    /// The columns that every record has.
    required: &'static [&'static str],
    /// How many further columns are read if they are there.
    optional: usize,
    /// Where more columns would leave it unclear which one is meant, they are an error.
    ignores_surplus: bool,
    /// VCF and GFF have spaces inside their fields, so only tabs separate those.
    splits_on_spaces: bool,
    record: for<'a> fn(&Fields<'a>) -> Result<Record<'a>, String>,
}

static FORMATS: [Format; 5] = [
    Format {
        name: "bedgraph",
        required: &["chrom", "start", "end", "value"],
        optional: 0,
        ignores_surplus: false,
        splits_on_spaces: true,
        record: bedgraph,
    },
    Format {
        name: "depth",
        required: &["chrom", "pos", "depth"],
        optional: 0,
        ignores_surplus: false,
        splits_on_spaces: true,
        record: depth,
    },
    Format {
        name: "bed",
        required: &["chrom", "start", "end"],
        optional: 3,
        ignores_surplus: true,
        splits_on_spaces: true,
        record: bed,
    },
    Format {
        name: "vcf",
        required: &["chrom", "pos", "id", "ref", "alt", "qual", "filter", "info"],
        optional: 0,
        ignores_surplus: true,
        splits_on_spaces: false,
        record: vcf,
    },
    Format {
        name: "gff",
        required: &[
            "chrom",
            "source",
            "type",
            "start",
            "end",
            "score",
            "strand",
            "phase",
            "attributes",
        ],
        optional: 0,
        ignores_surplus: false,
        splits_on_spaces: false,
        record: gff,
    },
];

impl Format {
    pub fn named(name: &str) -> Option<&'static Self> {
        FORMATS.iter().find(|format| format.name == name)
    }

    /// The line's record, or `None` for a blank line, a comment or a header.
    pub fn parse<'a>(&self, line: &'a str) -> Result<Option<Record<'a>>, String> {
        // Files joined with `cat` have a byte-order mark in the middle.
        let line = line.strip_prefix('\u{feff}').unwrap_or(line);
        // An unfinished download has zeros for the missing lines, and they may begin in any column.
        if memchr(0, line.as_bytes()).is_some() {
            return Err(format!("the file is damaged: a NUL byte, in the line {}", excerpt(line)));
        }
        if line.trim_start().starts_with('#') {
            return Ok(None);
        }
        let fields = self.split(line);
        // Trying the record first keeps the rows of a contig that is called `track`.
        match self.check_shape(&fields).and_then(|()| (self.record)(&fields)) {
            Ok(record) => Ok(Some(record)),
            Err(_) if is_blank_or_header(line) || self.is_column_names(&fields) => Ok(None),
            Err(cause) => Err(format!("{cause}, in the line {}", excerpt(line))),
        }
    }

    fn split<'a>(&self, line: &'a str) -> Fields<'a> {
        let limit = self.required.len() + self.optional;
        let fields = Fields::split_on_tabs(line, limit);
        let is_short = fields.as_slice().len() < self.required.len();
        if self.splits_on_spaces && (is_short || holds_coordinates(fields.get(0))) {
            return Fields::split_on_blanks(line, limit);
        }
        fields
    }

    fn check_shape(&self, fields: &Fields) -> Result<(), String> {
        let (found, required) = (fields.as_slice().len(), self.required.len());
        let expected = || {
            let separator = if self.splits_on_spaces { "tabs or spaces" } else { "tabs" };
            format!(
                "expected {required} columns ({}) separated by {separator}",
                self.required.join(", ")
            )
        };
        if found < required {
            return Err(format!("{} but found {found}", expected()));
        }
        // GTF allows a comment after the last column.
        if !self.ignores_surplus && !fields.surplus.is_empty() && !is_comment(fields.surplus) {
            return Err(format!("{} but found more", expected()));
        }
        let chrom = fields.get(0);
        if chrom.is_empty() || chrom.bytes().any(|byte| byte.is_ascii_control()) {
            return Err(format!("chrom must be a name, not {}", excerpt(chrom)));
        }
        Ok(())
    }

    /// Whether the line has no number, and a name for a coordinate wherever a coordinate belongs.
    /// R's `V2` and readr's `X2` name any second column.
    fn is_column_names(&self, fields: &Fields) -> bool {
        let is_named_right = |(index, &column): (usize, &&str)| {
            let words: &[&str] = match column {
                "start" | "pos" => &["start", "begin", "from", "left", "pos", "coord", "loc", "bp"],
                "end" => &["end", "stop", "to", "right", "pos2", "bp2"],
                _ => return true,
            };
            let name: String = fields.get(index).chars().take(64).collect();
            words.iter().any(|word| name.to_ascii_lowercase().contains(word))
                || name.strip_prefix(['V', 'X']) == Some(&(index + 1).to_string())
        };
        self.required.iter().enumerate().all(is_named_right)
            && fields.as_slice().iter().all(|field| field.parse::<f64>().is_err())
    }
}

/// Whether what stands before the first tab is no name but several columns, as in `chr1 100 200`.
fn holds_coordinates(chrom: &str) -> bool {
    let numbers = || chrom.split_whitespace().skip(1).filter(|word| word.parse::<f64>().is_ok());
    chrom.bytes().any(|byte| byte == b' ') && numbers().count() >= 2
}

/// `#N/A` is a spreadsheet's missing value.
fn is_comment(text: &str) -> bool {
    text.starts_with('#') && !text.starts_with("#N/A")
}

/// A spreadsheet puts a header or a comment in quotes if it holds a quote or a comma.
fn is_blank_or_header(line: &str) -> bool {
    let mut words = line.strip_prefix('"').unwrap_or(line).split_whitespace();
    match words.next() {
        None => !line.starts_with('"'),
        Some("track" | "browser") => words.next().is_none_or(|word| word.parse::<f64>().is_err()),
        Some(word) => word.starts_with('#'),
    }
}

fn bedgraph<'a>(fields: &Fields<'a>) -> Result<Record<'a>, String> {
    let (start, end) = start_and_end(fields, 1)?;
    let number = fields.number(3, "value")?;
    Ok(Record { chrom: fields.get(0), start, end, number, ..Record::default() })
}

fn depth<'a>(fields: &Fields<'a>) -> Result<Record<'a>, String> {
    let pos = fields.coordinate(1, "pos")?;
    let (start, number) = (zero_based(pos, "pos")?, fields.number(2, "depth")?);
    Ok(Record { chrom: fields.get(0), start, end: pos, number, ..Record::default() })
}

fn bed<'a>(fields: &Fields<'a>) -> Result<Record<'a>, String> {
    let (start, end) = start_and_end(fields, 1)?;
    Ok(Record {
        chrom: fields.get(0),
        start,
        end,
        number: fields.number(4, "score")?,
        name: fields.text(3).map(Cow::from),
        texts: [fields.text(5), None, None, None],
    })
}

fn vcf<'a>(fields: &Fields<'a>) -> Result<Record<'a>, String> {
    // VCF gives a telomere POS 0, so `start` can be -1.
    let start = fields.coordinate(1, "pos")? - 1;
    let bases = fields.get(3);
    if bases.is_empty() || !bases.bytes().all(|base| base.is_ascii_alphabetic()) {
        return Err(format!("ref must be one or more bases, not {}", excerpt(bases)));
    }
    Ok(Record {
        chrom: fields.get(0),
        start,
        end: start.saturating_add_unsigned(bases.len() as u64),
        number: fields.number(5, "qual")?,
        name: fields.text(2).map(Cow::from),
        // None of these begins with a quote, unless a spreadsheet wrapped it for its commas.
        texts: [3, 4, 6, 7].map(|index| fields.text(index).map(unquote)),
    })
}

fn gff<'a>(fields: &Fields<'a>) -> Result<Record<'a>, String> {
    let (first, last) = start_and_end(fields, 3)?;
    Ok(Record {
        chrom: fields.get(0),
        start: zero_based(first, "start")?,
        end: last,
        number: fields.number(5, "score")?,
        name: fields.text(8).and_then(feature_name),
        texts: [1, 2, 6, 8].map(|index| fields.text(index)),
    })
}

fn start_and_end(fields: &Fields, index: usize) -> Result<(i64, i64), String> {
    let (start, end) = (fields.coordinate(index, "start")?, fields.coordinate(index + 1, "end")?);
    if end < start {
        return Err(format!("end {end} is before start {start}"));
    }
    Ok((start, end))
}

fn zero_based(position: i64, column: &str) -> Result<i64, String> {
    if position == 0 {
        return Err(format!("{column} is 0, but this format counts from 1"));
    }
    Ok(position - 1)
}
