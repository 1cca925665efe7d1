//! A track of units worth 0 or 1, one bit each. Missing positions take no bit.

use std::ops::Range;
use std::sync::Arc;

use arrow::buffer::BooleanBuffer;
use arrow::util::bit_mask::set_bits;

use super::{Layout, Shape, Span, Track};
use crate::memory::{self, Result};

pub struct Bits {
    bits: BooleanBuffer,
    /// An excerpt shares the whole track's `resumes`, and begins at this row of it.
    first_row: usize,
    resumes: Arc<Vec<Resume>>,
}

/// The first row, or one that follows missing positions.
struct Resume {
    row: usize,
    position: usize,
}

impl Bits {
    pub fn new(bits: BooleanBuffer) -> Self {
        Self { bits, first_row: 0, resumes: Arc::new(vec![Resume { row: 0, position: 0 }]) }
    }

    /// Only the positions that are `known`.
    pub fn with_missing(bits: &BooleanBuffer, known: &BooleanBuffer) -> Result<Self> {
        let len = known.count_set_bits();
        let mut kept = memory::collect(std::iter::repeat_n(0_u8, len.div_ceil(8)))?;
        let (mut resumes, mut row) = (Vec::new(), 0);
        for (position, end) in known.set_slices() {
            set_bits(&mut kept, bits.values(), row, bits.offset() + position, end - position);
            memory::push(&mut resumes, Resume { row, position })?;
            row += end - position;
        }
        let bits = BooleanBuffer::new(kept.into(), 0, len);
        Ok(Self { bits, first_row: 0, resumes: Arc::new(resumes) })
    }

    pub fn slice(&self, rows: Range<usize>) -> BooleanBuffer {
        self.bits.slice(rows.start, rows.len())
    }

    /// The resumes from the last one at or before `row` on.
    fn resumes_from(&self, row: usize) -> &[Resume] {
        let after = self.resumes.partition_point(|resume| resume.row <= self.first_row + row);
        &self.resumes[after - 1..]
    }

    fn position(&self, row: usize) -> i64 {
        let resume = &self.resumes_from(row)[0];
        (resume.position + self.first_row + row - resume.row) as i64
    }

    /// `position` lies within the track's span, or at its end.
    fn rows_before(&self, position: i64) -> usize {
        let position = position as usize;
        let after = self.resumes.partition_point(|resume| resume.position <= position);
        let resume = &self.resumes[after - 1];
        let next_row = self.resumes.get(after).map_or(usize::MAX, |next| next.row);
        (resume.row + position - resume.position).min(next_row) - self.first_row
    }
}

impl Track for Bits {
    fn len(&self) -> usize {
        self.bits.len()
    }

    fn span(&self, rows: Range<usize>, _: Shape) -> Span {
        Span { start: self.position(rows.start), end: self.position(rows.end - 1) + 1 }
    }

    fn rows_in(&self, span: Span, _: Shape) -> Range<usize> {
        self.rows_before(span.start)..self.rows_before(span.end)
    }

    fn next_break(&self, rows: Range<usize>, layout: &Layout) -> usize {
        let missing_before = |resume: &Resume| (resume.position - resume.row) as u64;
        let pairs = self.resumes_from(rows.start).windows(2);
        pairs
            .take_while(|pair| pair[1].row - self.first_row < rows.end)
            .find(|pair| layout.is_break(missing_before(&pair[1]) - missing_before(&pair[0])))
            .map_or(rows.end, |pair| pair[1].row - self.first_row)
    }

    fn excerpt(&self, rows: Range<usize>) -> Result<Self> {
        let (first_row, resumes) = (self.first_row + rows.start, Arc::clone(&self.resumes));
        Ok(Self { bits: self.slice(rows), first_row, resumes })
    }
}
