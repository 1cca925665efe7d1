//! A bigWig's bytes: their order, and the trees that they form.

use crate::formats::magic::binary_kind;
use crate::formats::source::{File, append};
use crate::formats::{Error, Result};
use crate::memory;

pub const HEADER_BYTES: usize = 64;
pub const MAGIC: u32 = 0x888f_fc26;

pub fn damaged(how: &str) -> Error {
    format!("the bigWig is damaged ({how}); copy it again").into()
}

pub fn truncated() -> Error {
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

    pub fn u64(self, bytes: &[u8], at: usize) -> u64 {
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

pub struct BinaryFile {
    file: File,
    pub size: u64,
    pub order: ByteOrder,
    /// The end of the last byte that was read.
    pub reached: u64,
}

/// The layout of a tree's items. One in a leaf has a key and a value, any other a key and a child.
pub struct Tree {
    pub root: u64,
    pub key_bytes: usize,
    pub value_bytes: usize,
}

impl BinaryFile {
    pub fn open(file: File) -> Result<Self> {
        let (size, mut head) = (file.size().unwrap_or(0), Vec::new());
        append(&mut file.at(0), HEADER_BYTES, &mut head)?;
        Ok(Self { file, size, order: byte_order(&head)?, reached: 0 })
    }

    pub fn read_into(&mut self, offset: u64, length: usize, bytes: &mut Vec<u8>) -> Result<()> {
        let end = offset.saturating_add(length as u64);
        if end > self.size {
            return Err(truncated());
        }
        self.reached = self.reached.max(end);
        bytes.clear();
        append(&mut self.file.at(offset), length, bytes)?.then_some(()).ok_or_else(truncated)
    }

    pub fn read(&mut self, offset: u64, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read_into(offset, length, &mut bytes).map(|()| bytes)
    }

    /// Visits the items of a tree's leaves. `is_wanted` gets an item between its neighbours, and
    /// can leave it out with all that is below it.
    pub fn walk(
        &mut self,
        tree: Tree,
        is_wanted: impl Fn(Option<&[u8]>, &[u8], Option<&[u8]>) -> bool,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        // A tree that is larger than its file runs in a circle.
        let (mut nodes, mut bytes_left) = (vec![tree.root], self.size);
        while let Some(node) = nodes.pop() {
            let header = self.read(node, 4)?;
            let (is_leaf, count) = (header[0] != 0, usize::from(self.order.u16(&header, 2)));
            let item_bytes = tree.key_bytes + if is_leaf { tree.value_bytes } else { 8 };
            let items = self.read(node + 4, item_bytes * count)?;
            bytes_left = (bytes_left.checked_sub(4 + items.len() as u64))
                .ok_or_else(|| damaged("its index has no end"))?;
            let item_at = |index: usize| items.chunks_exact(item_bytes).nth(index);
            for (index, item) in items.chunks_exact(item_bytes).enumerate() {
                if !is_wanted(index.checked_sub(1).and_then(item_at), item, item_at(index + 1)) {
                    continue;
                } else if is_leaf {
                    visit(item)?;
                } else {
                    memory::push(&mut nodes, self.order.u64(item, tree.key_bytes))?;
                }
            }
            memory::check()?;
        }
        Ok(())
    }
}
