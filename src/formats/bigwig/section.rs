//! The intervals in one inflated block of a bigWig.

use std::ops::Range;

use super::file::{ByteOrder, damaged};
use super::index::Contents;
use crate::formats::Result;
use crate::formats::coverage::Coverage;
use crate::formats::table::Table;

const HEADER_BYTES: usize = 24;
pub const MAX_BYTES: usize = HEADER_BYTES + Kind::BedGraph as usize * u16::MAX as usize;

/// Each kind is numbered by the bytes that an interval takes. Its value is the last four.
#[derive(Clone, Copy)]
enum Kind {
    BedGraph = 12,
    VariableStep = 8,
    FixedStep = 4,
}

pub struct Section {
    kind: Kind,
    chromosome: u32,
    start: i64,
    step: i64,
    span: i64,
    unread: Range<usize>,
}

impl Section {
    pub fn new(bytes: &[u8], order: ByteOrder) -> Result<Self> {
        let too_short = || damaged("a block is too short");
        let header = bytes.get(..HEADER_BYTES).ok_or_else(too_short)?;
        let kind = match header[20] {
            1 => Kind::BedGraph,
            2 => Kind::VariableStep,
            3 => Kind::FixedStep,
            _ => return Err(damaged("a block is of no known kind")),
        };
        let count = usize::from(order.u16(header, 22));
        if bytes.len() < HEADER_BYTES + count * kind as usize {
            return Err(too_short());
        }
        let [start, step, span] = [4, 12, 16].map(|at| order.u32(header, at).into());
        Ok(Self { kind, chromosome: order.u32(header, 0), start, step, span, unread: 0..count })
    }

    /// Adds intervals until `table` is full, and tells whether there are more.
    pub fn fill(&mut self, bytes: &[u8], contents: &Contents, table: &mut Table) -> Result<bool> {
        let (order, item_bytes) = (contents.order, self.kind as usize);
        let mut chrom = Some(contents.chromosome(self.chromosome)?);
        while !table.is_full()
            && let Some(index) = self.unread.next()
        {
            let item = &bytes[HEADER_BYTES + index * item_bytes..][..item_bytes];
            let start = match self.kind {
                Kind::BedGraph | Kind::VariableStep => order.u32(item, 0).into(),
                Kind::FixedStep => self.start + self.step * index as i64,
            };
            let end = match self.kind {
                Kind::BedGraph => order.u32(item, 4).into(),
                Kind::VariableStep | Kind::FixedStep => start + self.span,
            };
            if end < start {
                return Err(damaged("an interval ends before its start"));
            }
            let value = f32::from_bits(order.u32(item, item_bytes - 4)).into();
            match chrom.take() {
                Some(chrom) => table.push(chrom, Coverage { start, end, value })?,
                None => table.push_on_same_chrom(Coverage { start, end, value })?,
            }
        }
        Ok(!self.unread.is_empty())
    }
}
