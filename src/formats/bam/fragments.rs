//! The pieces of DNA that the reads came from, each once.

use std::ops::Range;

use super::alignment::Alignment;
use super::depth::Depth;
use crate::formats::{Error, Result};
use crate::memory;

/// What a read says of its fragment.
pub enum Role {
    /// It is the leftmost read of a proper pair, and stands for both.
    Template,
    /// It is the other one.
    Mate,
    /// It is of a pair that is not proper, or whose length the aligner has not given.
    Stray,
    Single,
}

impl Role {
    /// `None` for a supplementary alignment.
    #[inline]
    pub fn of(alignment: &Alignment) -> Option<Self> {
        let flags = alignment.record.flags();
        let is_proper = flags.is_properly_segmented() && !flags.is_mate_unmapped();
        Some(match alignment.record.template_length() {
            _ if flags.is_supplementary() => return None,
            _ if !flags.is_segmented() => Self::Single,
            1.. if is_proper => Self::Template,
            ..=-1 if is_proper => Self::Mate,
            _ => Self::Stray,
        })
    }
}

/// What the treatment of a read depends on in the file as a whole.
#[derive(Clone, Copy)]
pub struct Library {
    /// What a single read is extended to.
    pub length: i64,
    pub pairs: Pairs,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Pairs {
    SomeProper,
    NoneProper,
    /// The file begins with single reads alone. Any later pairs are expected to have proper ones.
    NotSeen,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fragment {
    start: i64,
    /// Twice the end, plus 1 on the reverse strand.
    end_and_strand: i64,
}

#[derive(Default)]
pub struct Fragments {
    /// Those of which a copy may still come.
    waiting: Vec<Fragment>,
    has_proper_pair: bool,
    has_stray: bool,
}

impl Fragments {
    #[inline]
    pub fn add(&mut self, read: &Alignment, library: Library, chromosome_end: i64) -> Result<()> {
        let flags = read.record.flags();
        let (span, is_reverse) = match Role::of(read) {
            None => return Ok(()),
            Some(Role::Mate) => {
                self.has_proper_pair = true;
                return Ok(());
            }
            Some(Role::Stray) if library.pairs != Pairs::NoneProper => {
                self.has_stray = true;
                return Ok(());
            }
            Some(Role::Template) => {
                self.has_proper_pair = true;
                // A pair is on the strand of its first read.
                let is_reverse = match flags.is_last_segment() {
                    true => flags.is_mate_reverse_complemented(),
                    false => flags.is_reverse_complemented(),
                };
                (read.start..read.start + i64::from(read.record.template_length()), is_reverse)
            }
            Some(Role::Single | Role::Stray) => {
                (extended(read, library.length, chromosome_end)?, flags.is_reverse_complemented())
            }
        };
        if !span.is_empty() {
            let end_and_strand = 2 * span.end + i64::from(is_reverse);
            memory::push(&mut self.waiting, Fragment { start: span.start, end_and_strand })?;
        }
        Ok(())
    }

    /// Hands on the fragments that start before `horizon`. No later one may.
    pub fn settle(&mut self, horizon: i64, depth: &mut Depth) -> memory::Result<()> {
        self.waiting.sort_unstable();
        self.waiting.dedup();
        let settled = self.waiting.partition_point(|fragment| fragment.start < horizon);
        self.waiting.drain(..settled).try_for_each(|it| depth.add(it.start..it.end_and_strand / 2))
    }

    /// Fails if the whole file has belied [`Pairs::NotSeen`].
    pub fn check(&self, library: Library) -> Result<()> {
        if library.pairs == Pairs::NotSeen && self.has_stray && !self.has_proper_pair {
            let cause = "the BAM begins with single reads, and then has pairs, but no proper one";
            return Err(Error::from(cause).advise("Part them with samtools view -b -F 1, and -f 1"));
        }
        Ok(())
    }
}

/// From the read's 5' end, and no further than its chromosome or the read itself goes.
#[inline]
fn extended(read: &Alignment, length: i64, chromosome_end: i64) -> Result<Range<i64>> {
    let end = read.blocks(|_| Ok(()))?;
    Ok(match read.record.flags().is_reverse_complemented() {
        _ if end == read.start => end..end,
        true => (end - length).max(0)..end,
        false => read.start..(read.start + length).min(chromosome_end.max(end)),
    })
}
