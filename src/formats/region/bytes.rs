//! An index as a row of fields. It is never held whole, and no count in it is allocated for.

use crate::formats::source::{Piece, Source, extend};
use crate::formats::{Error, Result};

const PIECE_BYTES: usize = 128 << 10;
/// The most that one field may take: the names of ten million scaffolds.
const MAX_FIELD_BYTES: usize = 256 << 20;

pub fn damaged() -> Error {
    "the index is damaged".into()
}

pub struct Bytes {
    /// `None` after its last piece.
    source: Option<Source>,
    piece: Piece,
    buffer: Vec<u8>,
    taken: usize,
}

impl Bytes {
    pub fn new(source: Source) -> Self {
        Self { source: Some(source), piece: Piece::default(), buffer: Vec::new(), taken: 0 }
    }

    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Result<&[u8]> {
        if self.buffer.len() - self.taken < count && !self.fill(count)? {
            return Err(damaged());
        }
        self.taken += count;
        Ok(&self.buffer[self.taken - count..self.taken])
    }

    #[inline(always)]
    pub fn u32(&mut self) -> Result<u32> {
        Ok(u32::from_le_bytes(*self.take(4)?.first_chunk().ok_or_else(damaged)?))
    }

    #[inline(always)]
    pub fn u64(&mut self) -> Result<u64> {
        Ok(u64::from_le_bytes(*self.take(8)?.first_chunk().ok_or_else(damaged)?))
    }

    /// Tells whether `count` more bytes are there, and has them ready.
    #[cold]
    pub fn fill(&mut self, count: usize) -> Result<bool> {
        self.buffer.drain(..self.taken);
        self.taken = 0;
        while self.buffer.len() < count {
            let Some(source) = &mut self.source else { return Ok(false) };
            if count > MAX_FIELD_BYTES {
                return Err(damaged());
            } else if source.fetch(PIECE_BYTES, &mut self.piece)? {
                self.source = None;
            }
            self.piece.inflate()?;
            extend(&mut self.buffer, &self.piece.bytes)?;
        }
        Ok(true)
    }
}
