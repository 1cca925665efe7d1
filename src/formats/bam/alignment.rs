//! What coverage needs of a record: its fixed fields and its CIGAR.

use std::ops::Range;

use noodles_bam::RecordRef;

use super::header::damaged;
use crate::formats::Result;

const FIXED_BYTES: usize = 32;

pub struct Alignment<'a> {
    pub chromosome: usize,
    /// From 0.
    pub start: i64,
    pub record: RecordRef<'a>,
}

impl<'a> Alignment<'a> {
    /// `None` for a read that is not mapped.
    #[inline]
    pub fn parse(bytes: &'a [u8]) -> Result<Option<Self>> {
        let record = RecordRef::new(bytes).filter(|_| holds_its_fields(bytes));
        let record = record.ok_or_else(|| damaged("a record is shorter than its fields"))?;
        match (record.reference_sequence_id(), record.alignment_start()) {
            _ if record.flags().is_unmapped() => Ok(None),
            (None, _) | (_, None) => Ok(None),
            (Some(Ok(chromosome)), Some(Ok(first))) => {
                Ok(Some(Self { chromosome, start: first.get() as i64 - 1, record }))
            }
            _ => Err(damaged("a read has a negative position")),
        }
    }

    /// Whether `samtools depth` counts it. A quality of 255 means none, and passes as it does there.
    #[inline]
    pub fn counts(&self, min_mapq: u8) -> bool {
        let flags = self.record.flags();
        let is_poor = || self.record.mapping_quality().is_some_and(|it| it.get() < min_mapq);
        !(flags.is_secondary() || flags.is_qc_fail() || flags.is_duplicate())
            && (min_mapq == 0 || !is_poor())
    }

    /// Visits each stretch of aligned bases between deletions and introns. Returns the read's end.
    #[inline]
    pub fn blocks(&self, mut visit: impl FnMut(Range<i64>) -> Result<()>) -> Result<i64> {
        let mut block = self.start..self.start;
        // noodles finds a CIGAR of over 65,535 operations in the CG tag.
        for operation in self.record.cigar().as_bytes().as_chunks().0 {
            let operation = u32::from_le_bytes(*operation);
            let length = i64::from(operation >> 4);
            match b"MIDNSHP=X???????"[operation as usize & 15] {
                b'M' | b'=' | b'X' => block.end += length,
                b'D' | b'N' => {
                    let next = block.end + length;
                    if !block.is_empty() {
                        visit(block)?;
                    }
                    block = next..next;
                }
                b'I' | b'S' | b'H' | b'P' => {}
                _ => return Err(damaged("a CIGAR has an unknown operation")),
            }
        }
        let end = block.end;
        if !block.is_empty() {
            visit(block)?;
        }
        Ok(end)
    }
}

/// noodles trusts the lengths of the name, the CIGAR and the sequence.
#[inline]
fn holds_its_fields(bytes: &[u8]) -> bool {
    let Some(fixed) = bytes.first_chunk::<FIXED_BYTES>() else { return false };
    let operations = usize::from(u16::from_le_bytes([fixed[12], fixed[13]]));
    let bases = u32::from_le_bytes([fixed[16], fixed[17], fixed[18], fixed[19]]) as usize;
    FIXED_BYTES + usize::from(fixed[8]) + 4 * operations + bases.div_ceil(2) + bases <= bytes.len()
}
