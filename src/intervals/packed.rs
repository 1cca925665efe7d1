//! A list of byte strings in one buffer, which is read in place. Lists nest, as each is such a string.
//!
//! `["ab", "c"]` is packed as `abc`, then the words 0, 2 and 3 for the edges, then the count 2.

use crate::memory::{self, Result};

/// An `i64` at any alignment.
type Word = [u8; 8];

#[derive(Default)]
pub struct Packer {
    bytes: Vec<u8>,
    ends: Vec<i64>,
}

impl Packer {
    pub fn push(&mut self, item: &[u8]) -> Result<()> {
        memory::extend(&mut self.bytes, item.iter().copied())?;
        memory::push(&mut self.ends, self.bytes.len() as i64)
    }

    /// Adds one item, which holds all of `records`.
    pub fn push_records<const N: usize>(
        &mut self,
        records: impl IntoIterator<Item = [i64; N]>,
    ) -> Result<()> {
        records.into_iter().flatten().try_for_each(|word| self.write(word))?;
        self.push(&[])
    }

    pub fn finish(mut self) -> Result<Vec<u8>> {
        let ends = std::mem::take(&mut self.ends);
        let count = ends.len() as i64;
        [0].into_iter().chain(ends).chain([count]).try_for_each(|word| self.write(word))?;
        Ok(self.bytes)
    }

    fn write(&mut self, word: i64) -> Result<()> {
        self.bytes.try_reserve(size_of::<Word>())?;
        self.bytes.extend_from_slice(&word.to_le_bytes());
        Ok(())
    }
}

/// Panics on bytes that no [`Packer`] made.
#[derive(Clone, Copy)]
pub struct Packed<'a> {
    bytes: &'a [u8],
    edges: &'a [Word],
}

impl<'a> Packed<'a> {
    pub fn new(packed: &'a [u8]) -> Self {
        let (count, words) = packed.as_rchunks().1.split_last().expect("a packed list");
        Self { bytes: packed, edges: &words[words.len() - index(*count) - 1..] }
    }

    pub fn get(self, item: usize) -> &'a [u8] {
        &self.bytes[index(self.edges[item])..index(self.edges[item + 1])]
    }

    pub fn list(self, item: usize) -> Self {
        Self::new(self.get(item))
    }

    pub fn records<const N: usize>(self, item: usize) -> Records<'a, N> {
        Records(self.get(item).as_chunks().0.as_chunks().0)
    }

    /// The place of `item` in a sorted list.
    pub fn find(self, item: &[u8]) -> Option<usize> {
        let (mut low, mut high) = (0, self.edges.len() - 1);
        while low < high {
            let middle = low.midpoint(high);
            match self.get(middle).cmp(item) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }
}

fn index(word: Word) -> usize {
    usize::try_from(i64::from_le_bytes(word)).expect("a packed list")
}

/// Records of `N` numbers each.
#[derive(Clone, Copy)]
pub struct Records<'a, const N: usize>(&'a [[Word; N]]);

impl<const N: usize> Records<'_, N> {
    pub fn get(self, record: usize) -> Option<[i64; N]> {
        self.0.get(record).map(|words| words.map(i64::from_le_bytes))
    }

    pub fn iter(self) -> impl Iterator<Item = [i64; N]> {
        self.0.iter().map(|words| words.map(i64::from_le_bytes))
    }

    /// How many records have a first number for which `holds`. They must come before all others.
    pub fn count_while(self, holds: impl Fn(i64) -> bool) -> usize {
        self.0.partition_point(|words| holds(i64::from_le_bytes(words[0])))
    }
}
