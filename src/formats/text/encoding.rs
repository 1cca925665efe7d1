//! Turns UTF-16 into UTF-8 and every line break into LF, and refuses what is not text.

use std::mem;

use memchr::memchr;

use crate::formats::Result;
use crate::formats::magic::binary_kind;
use crate::formats::source::{extend, prepend};
use crate::memory;

const HEAD_BYTES: usize = 64;
/// Stands for half a surrogate pair, so that it counts as any other text that is not UTF-8.
const NOT_UTF8: u8 = 0xff;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// A byte-order mark stays in the text, where the parsers expect it on any line.
    fn of(head: &[u8]) -> Result<Self> {
        match (binary_kind(head), head) {
            (Some(kind), _) => Err(kind),
            (_, [0xff, 0xfe, ..]) => Ok(Self::Utf16(u16::from_le_bytes)),
            (_, [0xfe, 0xff, ..]) => Ok(Self::Utf16(u16::from_be_bytes)),
            _ if head.contains(&0) => Err(
                "the file is binary, or UTF-16 without a byte-order mark; it must be UTF-8 text"
                    .into(),
            ),
            _ => Ok(Self::Utf8),
        }
    }
}

#[derive(Default)]
pub struct Decoder {
    encoding: Option<Encoding>,
    /// Too little to tell the encoding by, or the start of a character.
    undecoded: Vec<u8>,
    ended_in_cr: bool,
}

impl Decoder {
    /// Decodes the file's next piece in place.
    pub fn decode(&mut self, text: &mut Vec<u8>, is_last: bool) -> Result<()> {
        prepend(text, &mut self.undecoded)?;
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None if text.len() < HEAD_BYTES && !is_last => {
                mem::swap(text, &mut self.undecoded);
                return Ok(());
            }
            None => *self.encoding.insert(Encoding::of(&text[..text.len().min(HEAD_BYTES)])?),
        };
        if let Encoding::Utf16(unit) = encoding {
            *text = self.decode_utf16(text, unit)?;
            if is_last && !self.undecoded.is_empty() {
                return Err("the UTF-16 text is truncated; copy it again".into());
            }
        }
        self.unify_line_breaks(text);
        Ok(())
    }

    fn decode_utf16(&mut self, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>> {
        let mut units = bytes.as_chunks().0;
        if let [before @ .., last] = units
            && (0xd800..0xdc00).contains(&unit(*last))
        {
            units = before;
        }
        extend(&mut self.undecoded, &bytes[2 * units.len()..])?;
        let mut text = memory::with_capacity(3 * units.len())?;
        for character in char::decode_utf16(units.iter().copied().map(unit)) {
            match character {
                Ok(character) => text.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
                Err(_) => text.push(NOT_UTF8),
            }
        }
        Ok(text)
    }

    fn unify_line_breaks(&mut self, text: &mut Vec<u8>) {
        let Some(&last) = text.last() else { return };
        let mut follows_cr = mem::replace(&mut self.ended_in_cr, last == b'\r');
        let (mut read, mut written) = (0, 0);
        while read < text.len() {
            read += usize::from(follows_cr && text[read] == b'\n');
            let cr = memchr(b'\r', &text[read..]);
            let length = cr.map_or(text.len() - read, |cr| cr + 1);
            if read != written {
                text.copy_within(read..read + length, written);
            }
            (read, written, follows_cr) = (read + length, written + length, true);
            if cr.is_some() {
                text[written - 1] = b'\n';
            }
        }
        text.truncate(written);
    }
}
