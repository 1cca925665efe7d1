//! Fills buffers of bytes, and fails where there is no memory.

use std::io::{self, Read};

use crate::formats::Result;
use crate::memory;

/// Fills `buffer`, unless the bytes end first. Returns how many there were.
pub fn read_fully(bytes: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match bytes.read(&mut buffer[filled..])? {
            0 => break,
            length => filled += length,
        }
    }
    Ok(filled)
}

/// Reads `count` more bytes into `buffer`, and tells whether there were that many.
pub fn append(bytes: &mut impl Read, count: usize, buffer: &mut Vec<u8>) -> Result<bool> {
    let start = buffer.len();
    resize(buffer, start + count)?;
    let length = read_fully(bytes, &mut buffer[start..])?;
    buffer.truncate(start + length);
    Ok(length == count)
}

pub fn resize(buffer: &mut Vec<u8>, length: usize) -> memory::Result<()> {
    buffer.try_reserve(length.saturating_sub(buffer.len()))?;
    buffer.resize(length, 0);
    Ok(())
}

#[inline]
pub fn extend(buffer: &mut Vec<u8>, bytes: &[u8]) -> memory::Result<()> {
    buffer.try_reserve(bytes.len())?;
    buffer.extend_from_slice(bytes);
    Ok(())
}

/// Moves all of `prefix` to the front of `buffer`.
pub fn prepend(buffer: &mut Vec<u8>, prefix: &mut Vec<u8>) -> memory::Result<()> {
    buffer.try_reserve(prefix.len())?;
    buffer.splice(..0, prefix.drain(..));
    Ok(())
}
