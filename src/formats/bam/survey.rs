//! A first look at a BAM, which learns what `fragments` must know before it gives a row.
//!
//! It looks at a fixed sample from the file's start, so neither threads nor a region change what it
//! finds. Only a file with pairs, but no proper one so far, is read on.

use super::alignment::Alignment;
use super::fragments::{Library, Pairs, Role};
use super::length::Strands;
use super::records::Records;
use crate::formats::Result;

/// The sample ends with this many different 5' ends of single reads,
const ENOUGH_ENDS: usize = 500_000;
/// or with this many reads of which none needs a length,
const ENOUGH_PAIRED: usize = 50_000;
/// or with this many reads, or bases in them.
const MAX_READS: usize = 4_000_000;
const MAX_BASES: usize = 400_000_000;

#[derive(Default)]
pub struct Survey {
    records: Records,
    sample: Sample,
}

#[derive(Default)]
struct Sample {
    min_mapq: u8,
    extend: Option<u32>,
    singles: Strands,
    /// They are single reads too if no pair is proper.
    singles_and_strays: Strands,
    reads: usize,
    bases: usize,
    has_stray: bool,
    has_proper_pair: bool,
}

impl Survey {
    pub fn new(min_mapq: u8, extend: Option<u32>) -> Self {
        Self { sample: Sample { min_mapq, extend, ..Sample::default() }, ..Self::default() }
    }

    /// Takes the file's next piece, and returns the answer once there is one.
    pub fn take(&mut self, bytes: &[u8], is_last: bool) -> Result<Option<Library>> {
        let sample = &mut self.sample;
        self.records.split(bytes, is_last, |_, read| sample.add(read))?;
        (is_last || sample.is_settled()).then(|| sample.library()).transpose()
    }
}

impl Sample {
    fn is_full(&self) -> bool {
        let is_paired = self.has_proper_pair && self.singles.len() == 0;
        self.strands().len() >= ENOUGH_ENDS
            || self.reads >= MAX_READS
            || self.bases >= MAX_BASES
            || ((is_paired || self.extend.is_some()) && self.reads >= ENOUGH_PAIRED)
    }

    fn is_settled(&self) -> bool {
        self.is_full() && (self.has_proper_pair || !self.has_stray)
    }

    fn strands(&self) -> &Strands {
        if self.has_proper_pair { &self.singles } else { &self.singles_and_strays }
    }

    fn add(&mut self, read: &Alignment) -> Result<()> {
        // `min_mapq` does not change what kind of file this is.
        let Some(role) = Role::of(read).filter(|_| read.counts(0) && !self.is_settled()) else {
            return Ok(());
        };
        let is_sampled = !self.is_full();
        match role {
            Role::Template | Role::Mate => self.has_proper_pair = true,
            Role::Stray => self.has_stray = true,
            Role::Single => {}
        }
        if !is_sampled {
            return Ok(());
        }
        self.reads += 1;
        self.bases += read.record.sequence().len();
        if matches!(role, Role::Single | Role::Stray) && read.counts(self.min_mapq) {
            let span = read.start..read.blocks(|_| Ok(()))?;
            let is_reverse = read.record.flags().is_reverse_complemented();
            self.singles_and_strays.add(read.chromosome, &span, is_reverse)?;
            if let Role::Single = role {
                self.singles.add(read.chromosome, &span, is_reverse)?;
            }
        }
        Ok(())
    }

    fn library(&self) -> Result<Library> {
        let pairs = match (self.has_proper_pair, self.has_stray) {
            (true, _) => Pairs::SomeProper,
            (false, true) => Pairs::NoneProper,
            (false, false) => Pairs::NotSeen,
        };
        let length = match self.extend {
            Some(length) => length.into(),
            None => self.strands().fragment_length()?,
        };
        Ok(Library { length, pairs })
    }
}
