//! Checks that sorted runs do not overlap, and fills the gaps between them with runs of zeros.
//!
//! Whether a gap follows a run cannot be predicted, so no loop here branches on it.

use std::borrow::Cow;

use pulp::Arch;

use crate::error::{Error, Result};
use crate::memory;
use crate::simd::vectorised;
use crate::track::{Numbers, Rows, Values};

/// Runs that do not overlap.
pub struct Bounded<'a> {
    starts: Cow<'a, [i64]>,
    /// The end of what came before, and then of each run.
    ends: Vec<i64>,
    arch: Arch,
}

impl<'a> Bounded<'a> {
    /// `end` is the position after the rows that came before.
    pub fn new(runs: &'a Rows<'_>, end: i64, arch: Arch) -> Result<Self> {
        let starts = runs.starts.spelled_out(runs.len)?;
        let mut ends = memory::with_capacity(runs.len + 1)?;
        ends.push(end);
        runs.add_ends_to(&mut ends, arch)?;
        let pairs = || starts.iter().zip(&ends);
        let overlaps = vectorised(
            arch,
            #[inline(always)]
            || pairs().fold(false, |any, (start, end)| any | (start < end)),
        );
        if overlaps && let Some((&position, _)) = pairs().find(|(start, end)| start < end) {
            return Err(Error::Overlap { position });
        }
        Ok(Self { starts, ends, arch })
    }

    /// `values` are those of the runs.
    pub fn with_gaps_as_zeros(&self, values: &Values<'_>) -> Result<Rows<'static>> {
        let Self { starts, ends, arch } = self;
        let mut edges = memory::filled(0, 2 * starts.len() + 1)?;
        let mut places = memory::filled(0, starts.len())?;
        let mut len = 0;
        for ((&start, &end_before), place) in starts.iter().zip(ends).zip(&mut places) {
            edges[len] = end_before;
            len += usize::from(start > end_before);
            (edges[len], *place) = (start, len);
            len += 1;
        }
        edges[len] = ends[starts.len()];
        let widths = Numbers::distances(&edges[..len], &edges[1..=len], *arch)?;
        edges.truncate(len);
        Ok(Rows { len, starts: edges.into(), values: values.spread(&places, len)?, widths })
    }
}
