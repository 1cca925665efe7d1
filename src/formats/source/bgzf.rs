//! The blocks of bgzip (BGZF, in section 4.1 of the SAM specification), inflated by libdeflate.

use std::sync::Mutex;
use std::thread;

use libdeflater::{Decompressor, crc32};

use super::{damaged, extend};
use crate::formats::{Error, Result};
use crate::memory;

pub const MAX_TEXT_BYTES: usize = 64 << 10;
/// Less is inflated sooner than a thread is started.
const MIN_BYTES_A_THREAD: usize = 512 << 10;

/// The length of a member whose header has this extra field, if it is a bgzip block.
pub fn block_length(mut extra_field: &[u8]) -> Option<usize> {
    while let [first, second, low, high, rest @ ..] = extra_field {
        let subfield;
        (subfield, extra_field) =
            rest.split_at_checked(u16::from_le_bytes([*low, *high]).into())?;
        if let (b'B', b'C', &[low, high]) = (first, second, subfield) {
            return Some(usize::from(u16::from_le_bytes([low, high])) + 1);
        }
    }
    None
}

pub fn wrong_length() -> Error {
    damaged("a block has the wrong length")
}

pub struct Block<'a> {
    deflated: &'a [u8],
    checksum: u32,
    pub text_bytes: usize,
}

impl<'a> Block<'a> {
    /// `body` is what follows the header.
    pub fn new(body: &'a [u8]) -> Result<Self> {
        let (rest, length) = body.split_last_chunk().ok_or_else(wrong_length)?;
        let (deflated, checksum) = rest.split_last_chunk().ok_or_else(wrong_length)?;
        let text_bytes = u32::from_le_bytes(*length) as usize;
        Ok(Self { deflated, checksum: u32::from_le_bytes(*checksum), text_bytes })
    }

    fn inflate(&self, inflater: &mut Decompressor, text: &mut [u8]) -> Result<()> {
        let length = inflater.deflate_decompress(self.deflated, text);
        if length != Ok(text.len()) || crc32(text) != self.checksum {
            return Err(damaged("a block does not match its checksum"));
        }
        Ok(())
    }
}

/// Blocks that have been read but not yet inflated.
#[derive(Default)]
pub struct Blocks {
    deflated: Vec<u8>,
    /// Each block's share of `deflated`, its checksum and the length of its text.
    blocks: Vec<(usize, u32, usize)>,
    text_bytes: usize,
}

impl Blocks {
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    pub fn text_bytes(&self) -> usize {
        self.text_bytes
    }

    pub fn push(&mut self, block: &Block) -> memory::Result<()> {
        extend(&mut self.deflated, block.deflated)?;
        self.text_bytes += block.text_bytes;
        memory::push(&mut self.blocks, (block.deflated.len(), block.checksum, block.text_bytes))
    }

    pub fn clear(&mut self) {
        self.deflated.clear();
        self.blocks.clear();
        self.text_bytes = 0;
    }

    /// Inflates the blocks into the end of `text`.
    ///
    /// A host that wants the rows in order sends one worker, which then starts helpers here.
    pub fn inflate(&self, text: &mut [u8], threads: usize) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let start = text.len() - self.text_bytes;
        let (mut deflated, mut text) = (&self.deflated[..], &mut text[start..]);
        let jobs = Mutex::new(self.blocks.iter().map_while(|&(length, checksum, text_bytes)| {
            let block = Block { deflated: deflated.split_off(..length)?, checksum, text_bytes };
            Some((block, text.split_off_mut(..text_bytes)?))
        }));
        let next_job = || jobs.lock().ok()?.next();
        let work = || -> Result<()> {
            let mut inflater = Decompressor::new();
            while let Some((block, text)) = next_job() {
                block.inflate(&mut inflater, text)?;
            }
            Ok(())
        };
        thread::scope(|scope| {
            // A helper that cannot be started leaves more for the others.
            let helpers: Vec<_> = (1..threads.min(self.text_bytes / MIN_BYTES_A_THREAD))
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            helpers.into_iter().fold(work(), |outcome, helper| {
                outcome.and(helper.join().unwrap_or(Err(memory::OutOfMemory.into())))
            })
        })
    }
}
