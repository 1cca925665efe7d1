//! FASTA, a row a record.
//!
//! A record may span many pieces, and a line too, so records are put together in the file's order.

use std::collections::VecDeque;
use std::mem;

use memchr::memchr_iter;

use super::error::{EXCERPT_CHARS, excerpt};
use super::format::{Batch, Format};
use super::source::extend;
use super::table::{Table, record};
use super::text::{self, Splitter, hints, lines};
use super::{Error, Result};
use crate::memory;

const MAX_HEADER_BYTES: usize = 16 << 20;
/// The longest string that DuckDB can hold.
const MAX_SEQUENCE_BYTES: usize = u32::MAX as usize;
/// Enough of a line to tell its kind, and to show in a message.
const LINE_START_BYTES: usize = 8 * EXCERPT_CHARS;
/// A longer sequence is alone in its table, which spares a copy.
const LONG_SEQUENCE_BYTES: usize = 1 << 20;

pub static FORMAT: Format = Format {
    name: "fasta",
    columns: &Sequence::COLUMNS,
    bytes_per_row: 10_000,
    endings: &["fa", "fasta", "fna"],
    open: |_, source, _| Ok(text::reader(source, Fasta::default())),
};

record! {
    struct Sequence<'a> {
        description: Option<&'a str>,
        sequence: &'a str,
    }
}

struct Record {
    /// The header, after its `>`.
    title: String,
    sequence: Vec<u8>,
}

impl Record {
    fn name_and_description(&self) -> (&str, Option<&str>) {
        let parts = self.title.split_once(char::is_whitespace);
        parts.map_or((&self.title, None), |(name, rest)| (name, Some(rest.trim_start())))
    }

    fn append(&mut self, letters: &[u8]) -> Result<()> {
        if self.sequence.len() + letters.len() > MAX_SEQUENCE_BYTES {
            return Err("the sequence is longer than DuckDB's limit of 4 GiB".into());
        }
        if is_alphabetic(letters) {
            return Ok(extend(&mut self.sequence, letters)?);
        }
        for &byte in letters {
            match byte {
                // Alignments mark gaps with `-` or `.`, and proteins mark a stop with `*`.
                b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'.' | b'*' => {
                    memory::push(&mut self.sequence, byte)?;
                }
                b' ' | b'\t' => {}
                _ => {
                    let (name, bases) = (self.name_and_description().0, self.sequence.len());
                    let place = format!("after {bases} bases of the record {}", excerpt(name));
                    let letter = byte.escape_ascii();
                    return Err(format!("'{letter}' is not a sequence letter, {place}").into());
                }
            }
        }
        Ok(())
    }
}

/// Without an early exit this loop vectorises.
fn is_alphabetic(bytes: &[u8]) -> bool {
    bytes.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic())
}

#[derive(Default)]
struct Fasta {
    finished: VecDeque<Record>,
    current: Option<Record>,
    lines_before: u64,
    /// A line that the last piece left unfinished. Of a long line of letters, only its start.
    open_line: Vec<u8>,
    /// How much of `open_line` is in the sequence already.
    appended: usize,
}

impl Fasta {
    /// The record that the line adds letters to, unless it is a header or comes before the first.
    fn record_for(&mut self, line: &[u8]) -> Option<&mut Record> {
        let start = &line[..line.len().min(LINE_START_BYTES)];
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start);
        self.current.as_mut().filter(|_| !start.trim_ascii_start().starts_with(b">"))
    }

    fn read_line(&mut self, line: &[u8], appended: usize) -> Result<()> {
        match self.record_for(line) {
            Some(record) => record.append(&line[appended..]),
            None => self.read_header(line),
        }
        .map_err(|error| self.in_this_line(error, line))?;
        self.lines_before += 1;
        Ok(())
    }

    fn read_header(&mut self, line: &[u8]) -> Result<()> {
        if line.len() >= MAX_HEADER_BYTES {
            return Err("a header must be shorter than 16 MiB".into());
        } else if line.contains(&0) {
            return Err("the file is damaged: a NUL byte".into());
        }
        let text = lines::decode(line)?;
        let header = text.trim();
        if header.is_empty() || header.starts_with(['#', ';']) {
            return Ok(());
        }
        let name = header.strip_prefix('>').map(str::trim).filter(|title| !title.is_empty());
        let name = name.ok_or("expected '>' and a name")?;
        str::from_utf8(line).map_err(|_| Error::not_utf8())?;
        let mut title = String::new();
        title.try_reserve(name.len())?;
        title.push_str(name);
        self.finish_record()?;
        self.current = Some(Record { title, sequence: Vec::new() });
        Ok(())
    }

    fn finish_record(&mut self) -> Result<()> {
        self.finished.try_reserve(1)?;
        self.finished.extend(self.current.take());
        Ok(())
    }

    /// Takes a part of a line that is not all in one piece.
    fn read_part(&mut self, part: &[u8], ends_line: bool) -> Result<()> {
        let mut line = mem::take(&mut self.open_line);
        extend(&mut line, part)?;
        let appended = self.appended;
        match self.record_for(&line) {
            Some(record) if !ends_line && line.len() > LINE_START_BYTES => {
                let outcome = record.append(&line[appended..]);
                outcome.map_err(|error| self.in_this_line(error, &line))?;
                line.truncate(LINE_START_BYTES);
                self.appended = line.len();
            }
            _ if ends_line || line.len() >= MAX_HEADER_BYTES => {
                self.read_line(&line, appended)?;
                line.clear();
                self.appended = 0;
            }
            _ => {}
        }
        self.open_line = line;
        Ok(())
    }

    fn in_this_line(&self, error: Error, line: &[u8]) -> Error {
        let start = lines::decode(&line[..line.len().min(LINE_START_BYTES)]).unwrap_or_default();
        let hint = self.current.is_none().then(|| hints::guess("fasta", &start)).flatten();
        error.in_line(self.lines_before + 1, &start).advise(hint)
    }
}

impl Splitter for Fasta {
    fn split(&mut self, text: &mut Vec<u8>, is_last: bool) -> Result<Box<dyn Batch>> {
        let mut start = 0;
        for end in memchr_iter(b'\n', text) {
            if self.open_line.is_empty() {
                self.read_line(&text[start..end], 0)?;
            } else {
                self.read_part(&text[start..end], true)?;
            }
            start = end + 1;
        }
        self.read_part(&text[start..], is_last)?;
        if is_last {
            self.finish_record()?;
        }
        Ok(Box::new(mem::take(&mut self.finished)))
    }
}

impl Batch for VecDeque<Record> {
    fn fill(&mut self, _: &[u8], table: &mut Table) -> Result<bool> {
        while let Some(mut record) = self.pop_front() {
            let is_long = record.sequence.len() > LONG_SEQUENCE_BYTES;
            if table.is_full() || (is_long && table.rows() > 0) {
                self.push_front(record);
                break;
            }
            let sequence = String::from_utf8(mem::take(&mut record.sequence)).unwrap_or_default();
            let (name, description) = record.name_and_description();
            if is_long {
                let [.., column] = Sequence::COLUMNS;
                table.push(name, Sequence { description, sequence: "" })?;
                table.replace_texts(column, sequence);
                break;
            }
            table.push(name, Sequence { description, sequence: &sequence })?;
        }
        Ok(!self.is_empty())
    }
}
