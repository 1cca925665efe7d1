//! Cuts chromosomes into cells that suit a set of intervals, so that a join can match on the cell.
//!
//! Two intervals that share a base share a cell, wherever the cuts are. The cuts only decide the
//! cost. They follow Chazelle's window lists (Filtering search, SIAM J. Comput. 15, 1986): a window
//! ends before it meets more than twice the intervals that cover its emptiest base, plus a few. So
//! the intervals meet few windows on average, and most of those in a window do overlap whatever
//! else is there. A track of single bases is cut every few bases, and a lone gene not at all.
//!
//! Unlike the paper, we may see only one interval in `thinning`. A window is then divided evenly
//! into up to that many cells, none narrower than its intervals are on average. Where we have seen
//! them all, the bases that none covers get no cell, and a row there need not be joined.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::memory::{self, Result};
use crate::track::Span;

/// The intervals that a window may meet beyond twice its least depth.
const SLACK: u64 = 4;

/// Chromosomes by their keys. Cells are numbered through all of them.
#[derive(Default)]
pub struct Grid {
    chromosomes: BTreeMap<Box<str>, Cuts>,
    cells: usize,
}

impl Grid {
    pub fn add(&mut self, key: &str, spans: &[Span], thinning: u64) -> Result<()> {
        let cuts = Cuts::new(spans, thinning, self.cells)?;
        self.cells = cuts.next_cell;
        self.chromosomes.insert(key.into(), cuts);
        memory::check()
    }

    pub fn chromosome(&self, key: &str) -> Option<&Cuts> {
        self.chromosomes.get(key)
    }
}

/// One chromosome's windows, from the least position to the greatest.
pub struct Cuts {
    starts: Vec<i64>,
    /// A window's first cell, and the width of its cells, which is 0 if it has none.
    windows: Vec<(usize, u64)>,
    pub next_cell: usize,
}

/// The window that is being made.
struct Window {
    start: i64,
    intervals: u64,
    least_depth: u64,
    /// The bases of its intervals that lie in it.
    area: u128,
}

impl Cuts {
    pub fn new(spans: &[Span], thinning: u64, first_cell: usize) -> Result<Self> {
        let mut edges = memory::with_capacity(2 * spans.len())?;
        let filled = spans.iter().filter(|span| !span.is_empty());
        edges.extend(filled.flat_map(|span| [(span.start, true), (span.end, false)]));
        edges.sort_unstable_by_key(|&(position, _)| position);

        let mut cuts = Self { starts: Vec::new(), windows: Vec::new(), next_cell: first_cell };
        let mut window = Window { start: i64::MIN, intervals: 0, least_depth: 0, area: 0 };
        let (mut depth, mut previous) = (0, i64::MIN);
        let last = edges.last().map(|&(position, _)| position);
        for here in edges.chunk_by(|this, next| this.0 == next.0) {
            let position = here[0].0;
            let starts = here.iter().filter(|edge| edge.1).count() as u64;
            window.area += u128::from(depth) * u128::from(position.abs_diff(previous));
            let is_outermost = cuts.starts.is_empty() || Some(position) == last;
            let was_bare = depth == 0;
            (depth, previous) = (depth + starts - (here.len() as u64 - starts), position);
            let least_depth = window.least_depth.min(depth);
            let is_crowded = window.intervals + starts > 2 * least_depth + SLACK;
            if is_crowded || is_outermost || thinning == 1 && (was_bare || depth == 0) {
                cuts.close(&window, position, thinning)?;
                window = Window { start: position, intervals: depth, least_depth: depth, area: 0 };
            } else {
                window = Window { intervals: window.intervals + starts, least_depth, ..window };
            }
        }
        cuts.close(&window, i64::MAX, thinning)?;
        Ok(cuts)
    }

    /// The cells of a span that is not empty. `window` is where the search begins and ends, which
    /// saves it for sorted spans.
    #[inline]
    pub fn cells(&self, span: Span, window: &mut usize) -> Range<usize> {
        let last = span.end - 1;
        let (first_cell, _) = self.cell(span.start, window);
        let (last_cell, has_cell) = self.cell(last, window);
        first_cell..last_cell + usize::from(has_cell)
    }

    /// The cell at `position`, or else the next one, and which it is.
    #[inline]
    fn cell(&self, position: i64, window: &mut usize) -> (usize, bool) {
        let is_past = |window: usize| self.starts.get(window).is_some_and(|&it| it <= position);
        if !is_past(*window) || is_past(*window + 1) {
            *window = self.starts.partition_point(|&start| start <= position) - 1;
        }
        let ((first_cell, width), start) = (self.windows[*window], self.starts[*window]);
        let offset = position.abs_diff(start);
        let within = if width == 0 || offset < width { 0 } else { offset / width };
        (first_cell + within as usize, width > 0)
    }

    fn close(&mut self, window: &Window, end: i64, thinning: u64) -> Result<()> {
        let bases = end.abs_diff(window.start);
        let width = match window.area.checked_div(window.intervals.into()) {
            None if thinning == 1 => 0,
            None => bases,
            Some(mean_length) => bases.div_ceil(thinning).max(mean_length as u64),
        };
        memory::push(&mut self.starts, window.start)?;
        memory::push(&mut self.windows, (self.next_cell, width))?;
        self.next_cell += if width == 0 { 0 } else { bases.div_ceil(width) as usize };
        Ok(())
    }
}
