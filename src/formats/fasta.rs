//! FASTA, one record at a time.
//!
//! noodles streams a sequence's lines. The buffers are ours, so that a record or a header too large
//! for memory is an error and not an abort.

use std::io::{self, BufRead, Read};

use noodles_fasta::io::Reader;

use super::excerpt;

const MAX_HEADER_BYTES: u64 = 16 << 20;
/// The longest string that DuckDB can hold.
const MAX_SEQUENCE_BYTES: usize = u32::MAX as usize;

pub struct Record {
    pub name: String,
    pub description: Option<String>,
    pub sequence: String,
}

pub fn read_record(text: &mut impl BufRead) -> io::Result<Option<Record>> {
    let Some(header) = read_header(text)? else { return Ok(None) };
    let title = header.strip_prefix('>').map(str::trim).filter(|title| !title.is_empty());
    let title = title.ok_or_else(|| {
        io::Error::other(format!("expected '>' and a name, in the line {}", excerpt(&header)))
    })?;
    let (name, description) = match title.split_once(char::is_whitespace) {
        Some((name, description)) => (name, Some(description.trim_start().to_owned())),
        None => (title, None),
    };
    let sequence = read_sequence(text)
        .map_err(|cause| io::Error::other(format!("{cause}, in the record {}", excerpt(name))))?;
    Ok(Some(Record { name: name.to_owned(), description, sequence }))
}

/// The next line that is neither blank nor a comment.
fn read_header(text: &mut impl BufRead) -> io::Result<Option<String>> {
    loop {
        let mut line = Vec::new();
        let length = text.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)?;
        let header = String::from_utf8_lossy(line.trim_ascii());
        let cause = if length == 0 {
            return Ok(None);
        } else if header.contains('\r') {
            "lines must end in LF or CRLF, not in CR alone"
        } else if length as u64 == MAX_HEADER_BYTES {
            "a header must be shorter than 16 MiB"
        } else if header.is_empty() || header.starts_with(['#', ';']) {
            continue;
        } else if str::from_utf8(&line).is_err() {
            "a header must be UTF-8 text"
        } else {
            return Ok(Some(header.into_owned()));
        };
        return Err(io::Error::other(format!("{cause}, in the line {}", excerpt(&header))));
    }
}

fn read_sequence(text: &mut impl BufRead) -> io::Result<String> {
    let mut sequence = Vec::new();
    let mut reader = Reader::new(text);
    let mut lines = reader.sequence_reader();
    loop {
        let line = lines.fill_buf()?;
        if line.is_empty() {
            return String::from_utf8(sequence).map_err(io::Error::other);
        }
        append_letters(&mut sequence, line)?;
        let length = line.len();
        lines.consume(length);
    }
}

fn append_letters(sequence: &mut Vec<u8>, line: &[u8]) -> io::Result<()> {
    if sequence.len() + line.len() > MAX_SEQUENCE_BYTES {
        return Err(io::Error::other("the sequence is longer than DuckDB's limit of 4 GiB"));
    }
    sequence.try_reserve(line.len()).map_err(|_| io::Error::other("out of memory"))?;
    // Without an early exit this loop vectorises.
    if line.iter().fold(true, |all, byte| all & byte.is_ascii_alphabetic()) {
        sequence.extend_from_slice(line);
        return Ok(());
    }
    for &byte in line {
        match byte {
            // Alignments mark gaps with `-` or `.`, and proteins mark a stop with `*`.
            b'A'..=b'Z' | b'a'..=b'z' | b'-' | b'.' | b'*' => sequence.push(byte),
            b' ' | b'\t' | b'\r' => {}
            _ => {
                return Err(io::Error::other(format!(
                    "'{}' is not a sequence letter, after {} bases, in the line {}",
                    byte.escape_ascii(),
                    sequence.len(),
                    excerpt(&String::from_utf8_lossy(line))
                )));
            }
        }
    }
    Ok(())
}
