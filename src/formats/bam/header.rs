//! A BAM's chromosomes. The header's text repeats them, and is not read.

use crate::formats::{Error, Result};
use crate::memory;

/// Ten million scaffolds fit.
const MAX_BYTES: usize = 512 << 20;

pub fn damaged(how: &str) -> Error {
    format!("the BAM is damaged ({how}); make or copy it again").into()
}

#[derive(Default)]
pub struct Header {
    names: String,
    /// Where each name ends, and the chromosome's length.
    chromosomes: Vec<(usize, u32)>,
}

impl Header {
    pub fn len(&self) -> usize {
        self.chromosomes.len()
    }

    pub fn name(&self, chromosome: usize) -> &str {
        let start = chromosome.checked_sub(1).map_or(0, |before| self.chromosomes[before].0);
        &self.names[start..self.chromosomes[chromosome].0]
    }

    pub fn length(&self, chromosome: usize) -> i64 {
        self.chromosomes[chromosome].1.into()
    }

    /// `entry` is a name, a NUL and a length.
    pub fn push(&mut self, entry: &[u8]) -> Result<()> {
        let Some(([name @ .., 0], length)) = entry.split_last_chunk() else {
            return Err(damaged("a chromosome has no name"));
        };
        let name = str::from_utf8(name).map_err(|_| damaged("a name is not UTF-8"))?;
        if self.names.len() + size_of_val(&self.chromosomes[..]) > MAX_BYTES {
            return Err(damaged("its list of chromosomes has no end"));
        }
        self.names.try_reserve(name.len())?;
        self.names.push_str(name.trim_end_matches('\0'));
        Ok(memory::push(&mut self.chromosomes, (self.names.len(), u32::from_le_bytes(*length)))?)
    }
}
