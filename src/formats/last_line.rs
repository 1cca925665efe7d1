//! Refuses a last line that is too long for `read_csv`.
//!
//! `read_csv` reports such a line anywhere else in a file, but drops the last one without a word.
//! An unfinished download, whose tail is all zeros, has one.

use std::io::{self, Read, Write};

use memchr::memrchr2;

/// The `max_line_size` in `sql/readers.sql`.
const MAX_LINE_BYTES: usize = 32_000_000;
pub const SHORT_LINE_BYTES: usize = 32 << 10;

/// A sink for text, which fails when the latest line that is not blank grows too long.
#[derive(Default)]
pub struct LastLine {
    bytes: usize,
    is_closed: bool,
}

impl LastLine {
    pub fn is_long(&self) -> bool {
        self.bytes > SHORT_LINE_BYTES
    }
}

impl Write for LastLine {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let line_breaks = text.iter().rev().take_while(|byte| b"\r\n".contains(byte)).count();
        let body = &text[..text.len() - line_breaks];
        if !body.is_empty() {
            self.bytes = match memrchr2(b'\r', b'\n', body) {
                Some(line_break) => body.len() - line_break - 1,
                None if self.is_closed => body.len(),
                None => self.bytes + body.len(),
            };
        }
        self.is_closed = line_breaks > 0;
        if self.bytes > MAX_LINE_BYTES {
            return Err(io::Error::other("a line is longer than the limit of 32 MB"));
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Checks an uncompressed file from its tail alone, and nearly always from a short one.
pub fn check<R: Read>(open_tail: impl Fn(u64) -> io::Result<R>) -> io::Result<()> {
    for tail in [2 * SHORT_LINE_BYTES, SHORT_LINE_BYTES + MAX_LINE_BYTES] {
        let mut last_line = LastLine::default();
        io::copy(&mut open_tail(tail as u64)?, &mut last_line)?;
        if !last_line.is_long() {
            break;
        }
    }
    Ok(())
}
