//! Cuts chromosomes into cells that suit a set of intervals, so that a join can match on the cell.
//!
//! Two intervals that share a base share a cell, wherever the cuts are. The cuts only decide the
//! cost. They follow Chazelle's window lists (Filtering search, SIAM J. Comput. 15, 1986): a window
//! ends before it meets more than twice the intervals that cover its emptiest base, plus a few. So
//! the intervals meet few windows on average, and most of those in a window do overlap whatever
//! else is there. Rows of one base are cut every fourth base, and a lone gene not at all.
//!
//! Unlike the paper, we may see only one interval in `thinning`. A window is then divided evenly
//! into up to that many cells, none narrower than its intervals are on average.

use super::Span;
use super::packed::{Packed, Packer, Records};
use crate::memory::{self, Result};

/// The intervals that a window may meet beyond twice its least depth.
const SLACK: u64 = 4;

/// Takes chromosomes in the order of their keys. Cells are numbered through all of them.
#[derive(Default)]
pub struct GridBuilder {
    keys: Packer,
    windows: Packer,
    cells: i64,
}

struct Window {
    start: i64,
    intervals: u64,
    least_depth: u64,
    /// The bases of its intervals that lie in it.
    area: u128,
}

impl GridBuilder {
    pub fn add(&mut self, key: &str, spans: &[Span], thinning: u64) -> Result<()> {
        let mut edges = memory::with_capacity(2 * spans.len())?;
        let filled = spans.iter().filter(|span| !span.is_empty());
        edges.extend(filled.flat_map(|span| [(span.start, true), (span.end, false)]));
        edges.sort_unstable();

        let mut windows = vec![self.undivided(i64::MIN)];
        let (Some(&(first, _)), Some(&(last, _))) = (edges.first(), edges.last()) else {
            return self.push(key, windows);
        };
        let mut window = Window { start: first, intervals: 0, least_depth: u64::MAX, area: 0 };
        let (mut depth, mut previous) = (0, first);
        for here in edges.chunk_by(|this, next| this.0 == next.0) {
            let position = here[0].0;
            let starts = here.iter().filter(|edge| edge.1).count() as u64;
            window.area += u128::from(depth) * u128::from(position.abs_diff(previous));
            (depth, previous) = (depth + starts - (here.len() as u64 - starts), position);
            let least_depth = window.least_depth.min(depth);
            if window.intervals + starts > 2 * least_depth + SLACK || position == last {
                memory::push(&mut windows, self.divided(&window, position, thinning))?;
                window = Window { start: position, intervals: depth, least_depth: depth, area: 0 };
            } else {
                window = Window { intervals: window.intervals + starts, least_depth, ..window };
            }
        }
        memory::push(&mut windows, self.undivided(last))?;
        self.push(key, windows)
    }

    pub fn cells(&self) -> i64 {
        self.cells
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        let mut grid = Packer::default();
        grid.push(&self.keys.finish()?)?;
        grid.push(&self.windows.finish()?)?;
        grid.finish()
    }

    fn push(&mut self, key: &str, windows: Vec<[i64; 3]>) -> Result<()> {
        self.keys.push(key.as_bytes())?;
        self.windows.push_records(windows)
    }

    /// A window's record is its start, its first cell, and the width of its cells if it has several.
    fn undivided(&mut self, start: i64) -> [i64; 3] {
        self.cells += 1;
        [start, self.cells - 1, 0]
    }

    fn divided(&mut self, window: &Window, end: i64, thinning: u64) -> [i64; 3] {
        let bases = end.abs_diff(window.start);
        let mean_length = (window.area / u128::from(window.intervals.max(1))) as u64;
        let width = bases.div_ceil(thinning).max(mean_length);
        if width == bases {
            return self.undivided(window.start);
        }
        let first_cell = self.cells;
        self.cells += bases.div_ceil(width).cast_signed();
        [window.start, first_cell, width.cast_signed()]
    }
}

#[derive(Clone, Copy)]
pub struct Grid<'a> {
    keys: Packed<'a>,
    windows: Packed<'a>,
}

impl<'a> Grid<'a> {
    pub fn new(packed: &'a [u8]) -> Self {
        let grid = Packed::new(packed);
        Self { keys: grid.list(0), windows: grid.list(1) }
    }

    /// The chromosome's number, in the order in which they were added.
    pub fn find(self, key: &str) -> Option<usize> {
        self.keys.find(key.as_bytes())
    }

    pub fn chromosome(self, number: usize) -> Cuts<'a> {
        Cuts(self.windows.records(number))
    }
}

/// One chromosome's share of a grid.
#[derive(Clone, Copy)]
pub struct Cuts<'a>(Records<'a, 3>);

impl Cuts<'_> {
    /// The first and the last cell of `span`. An empty one gets the cell of its start.
    pub fn cells(self, span: Span) -> [i64; 2] {
        let window_of = |position| self.0.count_while(|start| start <= position) - 1;
        let last = span.end.saturating_sub(1).max(span.start);
        let window = window_of(span.start);
        let reaches_the_next = self.0.get(window + 1).is_some_and(|[start, ..]| start <= last);
        let last_window = if reaches_the_next { window_of(last) } else { window };
        [self.cell(window, span.start), self.cell(last_window, last)]
    }

    fn cell(self, window: usize, position: i64) -> i64 {
        let [start, first_cell, width] = self.0.get(window).expect("a window");
        let within = position.abs_diff(start).checked_div(width.cast_unsigned());
        first_cell + within.unwrap_or(0).cast_signed()
    }
}
