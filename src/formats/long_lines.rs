//! Refuses a line that is too long for `read_csv`.
//!
//! `read_csv` reports most such lines, but drops one without a word if it is a file's last, or lies
//! badly in its buffers. An unfinished download, with zeros for the missing parts, has one.

use std::io::{self, BufRead, BufReader, Read, Write};

use memchr::{memchr2, memrchr2};

/// The `max_line_size` in `sql/readers.sql`.
const MAX_LINE_BYTES: u64 = 32_000_000;

/// A sink for text in pieces far shorter than the limit, which fails when a line passes it.
#[derive(Default)]
pub struct LineMeter {
    /// The bytes since the last line break.
    pub open_line: u64,
}

impl Write for LineMeter {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.open_line += memchr2(b'\r', b'\n', text).unwrap_or(text.len()) as u64;
        if self.open_line > MAX_LINE_BYTES {
            return Err(io::Error::other("a line is longer than the limit of 32 MB"));
        }
        if let Some(line_break) = memrchr2(b'\r', b'\n', text) {
            self.open_line = (text.len() - line_break - 1) as u64;
        }
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Checks an uncompressed file of `size` bytes while reading next to none of it.
///
/// Of offsets that lie half the limit apart, one is in the first half of any line that is too long,
/// and so has no line break in the stride that follows it.
pub fn check<R: Read>(size: u64, open_at: impl Fn(u64) -> io::Result<R>) -> io::Result<()> {
    const STRIDE: u64 = MAX_LINE_BYTES / 2;
    for offset in (0..size.saturating_sub(STRIDE)).step_by(STRIDE as usize) {
        if BufReader::new(open_at(offset)?.take(STRIDE)).skip_until(b'\n')? as u64 == STRIDE {
            let mut around = open_at(offset.saturating_sub(STRIDE))?.take(3 * STRIDE + 1);
            io::copy(&mut around, &mut LineMeter::default())?;
        }
    }
    Ok(())
}
