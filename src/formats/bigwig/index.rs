//! A bigWig's header, its tree of chromosome names, and its tree of blocks.

use std::io::{Seek, SeekFrom};
use std::ops::Range;

use super::section;
use crate::formats::magic::binary_kind;
use crate::formats::source::{Input, append};
use crate::formats::{Error, Result};
use crate::memory;

pub const HEADER_BYTES: usize = 64;
const MAGIC: u32 = 0x888f_fc26;
const NAME_TREE_MAGIC: u32 = 0x78ca_8c91;
const BLOCK_TREE_MAGIC: u32 = 0x2468_ace0;
/// From this version on, a file also ends with its magic number.
const FIRST_VERSION_WITH_TRAILER: u16 = 4;
const MAX_NAME_BYTES: usize = 4096;

pub fn damaged(how: &str) -> Error {
    format!("the bigWig is damaged ({how}); copy it again").into()
}

fn truncated() -> Error {
    "the bigWig is truncated or damaged; copy it again".into()
}

#[derive(Clone, Copy)]
pub struct ByteOrder {
    is_big_endian: bool,
}

impl ByteOrder {
    #[inline(always)]
    fn little_endian<const N: usize>(self, bytes: &[u8], at: usize) -> [u8; N] {
        let mut number = [0; N];
        number.copy_from_slice(&bytes[at..at + N]);
        if self.is_big_endian {
            number.reverse();
        }
        number
    }

    pub fn u16(self, bytes: &[u8], at: usize) -> u16 {
        u16::from_le_bytes(self.little_endian(bytes, at))
    }

    #[inline(always)]
    pub fn u32(self, bytes: &[u8], at: usize) -> u32 {
        u32::from_le_bytes(self.little_endian(bytes, at))
    }

    fn u64(self, bytes: &[u8], at: usize) -> u64 {
        u64::from_le_bytes(self.little_endian(bytes, at))
    }
}

/// The byte order of a file that begins with `head`, if it is a bigWig.
pub fn byte_order(head: &[u8]) -> Result<ByteOrder> {
    match head.first_chunk() {
        None => Err(truncated()),
        Some(&magic) if u32::from_le_bytes(magic) == MAGIC => {
            Ok(ByteOrder { is_big_endian: false })
        }
        Some(&magic) if u32::from_be_bytes(magic) == MAGIC => Ok(ByteOrder { is_big_endian: true }),
        Some(_) => Err(binary_kind(head).unwrap_or_else(|| {
            Error::from("the file is not a bigWig")
                .advise("For text, use read_bedgraph or read_wig")
        })),
    }
}

/// What it takes to read a block.
pub struct Contents {
    pub order: ByteOrder,
    pub is_compressed: bool,
    /// Sorted by their numbers.
    chromosomes: Vec<(u32, String)>,
}

impl Contents {
    pub fn chromosome(&self, number: u32) -> Result<&str> {
        let index = self.chromosomes.binary_search_by_key(&number, |(number, _)| *number);
        Ok(&self.chromosomes[index.map_err(|_| damaged("a chromosome has no name"))?].1)
    }
}

pub struct BinaryFile {
    file: Box<dyn Input>,
    size: u64,
    order: ByteOrder,
}

impl BinaryFile {
    pub fn open(mut file: Box<dyn Input>) -> Result<Self> {
        let (size, mut head) = (file.seek(SeekFrom::End(0))?, Vec::new());
        file.rewind()?;
        append(&mut file, HEADER_BYTES, &mut head)?;
        Ok(Self { file, size, order: byte_order(&head)? })
    }

    pub fn read_into(&mut self, offset: u64, length: usize, bytes: &mut Vec<u8>) -> Result<()> {
        if offset.saturating_add(length as u64) > self.size {
            return Err(truncated());
        }
        self.file.seek(SeekFrom::Start(offset))?;
        bytes.clear();
        append(&mut self.file, length, bytes)?.then_some(()).ok_or_else(truncated)
    }

    fn read(&mut self, offset: u64, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read_into(offset, length, &mut bytes).map(|()| bytes)
    }

    /// Also returns where the blocks lie, in order.
    pub fn read_index(&mut self) -> Result<(Contents, Vec<Range<u64>>)> {
        let (order, header) = (self.order, self.read(0, HEADER_BYTES)?);
        let has_trailer = order.u16(&header, 4) >= FIRST_VERSION_WITH_TRAILER;
        if has_trailer && order.u32(&self.read(self.size - 4, 4)?, 0) != MAGIC {
            return Err(truncated());
        }
        let chromosomes = self.read_names(order.u64(&header, 8))?;
        let contents = Contents { order, is_compressed: order.u32(&header, 52) > 0, chromosomes };
        Ok((contents, self.read_blocks(order.u64(&header, 24))?))
    }

    fn read_names(&mut self, offset: u64) -> Result<Vec<(u32, String)>> {
        let (order, header, mut names) = (self.order, self.read(offset, 32)?, Vec::new());
        let width = order.u32(&header, 8) as usize;
        if order.u32(&header, 0) != NAME_TREE_MAGIC || width > MAX_NAME_BYTES {
            return Err(damaged("its list of chromosomes is missing"));
        }
        self.walk_tree(offset + 32, width, 8, |leaf| {
            let name = leaf[..width].split(|&byte| byte == 0).next().unwrap_or_default();
            let name = str::from_utf8(name).map_err(|_| damaged("a name is not UTF-8"))?;
            Ok(memory::push(&mut names, (order.u32(leaf, width), name.to_owned()))?)
        })?;
        names.sort_unstable();
        if names.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(damaged("a chromosome has two names"));
        }
        Ok(names)
    }

    fn read_blocks(&mut self, offset: u64) -> Result<Vec<Range<u64>>> {
        let (order, size, header) = (self.order, self.size, self.read(offset, 48)?);
        if order.u32(&header, 0) != BLOCK_TREE_MAGIC {
            return Err(damaged("its index is missing"));
        }
        let mut blocks = Vec::new();
        self.walk_tree(offset + 48, 16, 16, |leaf| {
            let (start, length) = (order.u64(leaf, 16), order.u64(leaf, 24));
            if length > 2 * section::MAX_BYTES as u64 || start.saturating_add(length) > size {
                return Err(damaged("a block lies outside it"));
            }
            Ok(memory::push(&mut blocks, start..start + length)?)
        })?;
        blocks.sort_unstable_by_key(|block| block.start);
        let overlap = blocks.windows(2).any(|pair| pair[0].end > pair[1].start);
        if overlap || blocks.len() as u64 != order.u64(&header, 8) {
            return Err(damaged("its index does not list each block once"));
        }
        Ok(blocks)
    }

    /// Visits each item of a tree's leaves: a key, and a value of `value_bytes`.
    fn walk_tree(
        &mut self,
        root: u64,
        key_bytes: usize,
        value_bytes: usize,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        // A tree that is larger than its file runs in a circle.
        let (mut nodes, mut bytes_left) = (vec![root], self.size);
        while let Some(node) = nodes.pop() {
            let header = self.read(node, 4)?;
            let is_leaf = header[0] != 0;
            let item_bytes = key_bytes + if is_leaf { value_bytes } else { 8 };
            let items =
                self.read(node + 4, item_bytes * usize::from(self.order.u16(&header, 2)))?;
            bytes_left = (bytes_left.checked_sub(4 + items.len() as u64))
                .ok_or_else(|| damaged("its index has no end"))?;
            for item in items.chunks_exact(item_bytes) {
                if is_leaf {
                    visit(item)?;
                } else {
                    memory::push(&mut nodes, self.order.u64(item, key_bytes))?;
                }
            }
            memory::check()?;
        }
        Ok(())
    }
}
