//! A file's bytes in pieces, with gzip or bgzip undone.
//!
//! The content decides, not the file's name. Reading to the end proves a compressed file whole:
//! every checksum is compared, and bgzip must close with its end-of-file block.

mod bgzf;
mod gzip;

use std::io::{self, Chain, Cursor, Read, Seek};

use super::error::{Error, Result};
use crate::memory;

pub const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// An open file. Only bigWig seeks, so any other format may come through a pipe.
pub trait Input: Read + Seek + Send {}

impl<T: Read + Seek + Send> Input for T {}

/// Bytes that were read to have a look at them, and then the rest.
type Rewound<R> = Chain<Cursor<Vec<u8>>, R>;

/// A thread's buffers, used for one piece of a file after another.
#[derive(Default)]
pub struct Piece {
    pub bytes: Vec<u8>,
    /// What is still to be inflated, and follows `bytes`.
    blocks: bgzf::Blocks,
    /// How much a reader should take, give or take a block.
    pub max_bytes: usize,
    /// How many threads may inflate it.
    pub threads: usize,
}

impl Piece {
    /// The part of [`Source::fetch`] that needs no access to the file.
    pub fn inflate(&mut self) -> Result<()> {
        self.blocks.inflate(&mut self.bytes, self.threads)
    }
}

pub enum Source {
    Plain(Rewound<Box<dyn Input>>),
    Gzip(Box<gzip::Members>),
}

impl Source {
    pub fn open(path: &str, mut file: Box<dyn Input>) -> Result<Self> {
        let mut magic = Vec::new();
        if !append(&mut file, GZIP_MAGIC.len(), &mut magic)? && without_gzip_ending(path).is_some()
        {
            return Err(truncated());
        }
        let is_gzip = magic == GZIP_MAGIC;
        let file = Cursor::new(magic).chain(file);
        Ok(if is_gzip { Self::Gzip(Box::new(gzip::Members::new(file))) } else { Self::Plain(file) })
    }

    /// Replaces the piece with the file's next `bytes` or so, and tells whether they are its last.
    /// The piece is complete after [`Piece::inflate`].
    pub fn fetch(&mut self, bytes: usize, piece: &mut Piece) -> Result<bool> {
        piece.blocks.clear();
        resize(&mut piece.bytes, bytes)?;
        let (length, is_last) = match self {
            Self::Plain(file) => {
                let length = read_fully(file, &mut piece.bytes)?;
                (length, length < bytes)
            }
            Self::Gzip(members) => members.fetch(&mut piece.bytes, &mut piece.blocks)?,
        };
        // The room for the blocks' text is kept, since it is costly to zero it again.
        resize(&mut piece.bytes, length + piece.blocks.text_bytes())?;
        Ok(is_last)
    }
}

/// Fills `buffer`, unless the bytes end first. Returns how many there were.
fn read_fully(bytes: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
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

/// `extend_from_slice` that fails where there is no memory.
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

/// `None` unless the name is that of a compressed file.
pub fn without_gzip_ending(path: &str) -> Option<&str> {
    let (stem, ending) = path.rsplit_once('.')?;
    ["gz", "bgz"].iter().any(|known| known.eq_ignore_ascii_case(ending)).then_some(stem)
}

fn truncated() -> Error {
    "the gzip data is truncated; copy it again".into()
}

fn damaged(how: impl std::fmt::Display) -> Error {
    format!("the gzip data is damaged ({how}); copy it again").into()
}
