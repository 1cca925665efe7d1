//! Rows of a position, a value and a width: what every aggregate's input is turned into.

use std::ops::Range;

use super::window::Window;
use super::{Number, Numbers, Series, Track, Values, blocks};
use crate::memory::{self, Result};
use crate::search::screen::Block;
use crate::search::{Exact, Pick, Query, Shape, Span};

/// A run's width is its length, and its value is that of one unit. An event's width is unused.
#[derive(Debug, Default)]
pub struct Rows<'a> {
    pub len: usize,
    pub starts: Series<'a, i64>,
    pub values: Values<'a>,
    pub widths: Numbers<'a>,
}

impl Rows<'_> {
    #[inline(always)]
    pub fn start(&self, row: usize) -> i64 {
        self.starts.get(row)
    }

    /// The position after a row. Only a run covers more than one.
    #[inline(always)]
    pub fn end(&self, row: usize, shape: Shape) -> i64 {
        self.start(row).wrapping_add_unsigned(if shape == Shape::Runs {
            self.length(row)
        } else {
            1
        })
    }

    #[inline(always)]
    pub fn length(&self, run: usize) -> u64 {
        let Number { rough, rest } = self.widths.get(run);
        rough as u64 + rest as u64
    }

    /// Whether each row begins where the one before it ends.
    pub fn are_gapless(&self, shape: Shape) -> bool {
        let unit_runs = matches!(self.widths.rough, Series::Regular(1.0));
        if shape != Shape::Runs || unit_runs {
            return self.len == 0 || self.starts.is_regular_from(self.start(0), self.len);
        }
        (1..self.len).all(|row| self.start(row) == self.end(row - 1, shape))
    }

    /// How many of these sorted rows start at or before `position`.
    pub fn count_through(&self, position: i64) -> usize {
        match &self.starts {
            Series::Listed(starts) => starts.partition_point(|&start| start <= position),
            Series::Regular(first) if position < *first => 0,
            Series::Regular(first) => (position.abs_diff(*first) + 1).min(self.len as u64) as usize,
        }
    }

    #[inline(always)]
    pub fn slice(&self, rows: Range<usize>) -> Rows<'_> {
        Rows {
            len: rows.len(),
            starts: self.starts.slice(rows.clone()),
            values: self.values.slice(rows.clone()),
            widths: self.widths.slice(rows),
        }
    }

    #[inline]
    pub fn append(&mut self, other: &Rows<'_>) -> Result<()> {
        if other.len > 0 {
            self.starts.append(self.len, &other.starts, other.len)?;
            self.values.append(self.len, &other.values, other.len)?;
            self.widths.append(self.len, &other.widths, other.len)?;
            self.len += other.len;
        }
        Ok(())
    }

    /// Keeps the buffers for the rows to come.
    pub fn drop_front(&mut self, rows: usize) {
        self.starts.drop_front(rows);
        self.values.drop_front(rows);
        self.widths.drop_front(rows);
        self.len -= rows;
    }

    pub fn clear(&mut self) {
        self.drop_front(self.len);
    }

    /// A copy in as little memory as it takes.
    pub fn copy(&self) -> Result<Rows<'static>> {
        let mut copy = Rows::default();
        copy.append(self)?;
        Ok(copy)
    }

    /// A copy in order of position.
    pub fn sorted(&self) -> Result<Rows<'static>> {
        let Series::Listed(starts) = &self.starts else { return self.copy() };
        if starts.is_sorted() {
            return self.copy();
        }
        let mut order = memory::collect(starts.iter().copied().zip(0..self.len))?;
        order.sort_unstable_by_key(|&(start, _)| start);
        let sources = order.iter().map(|&(_, row)| Some(row));
        let starts = memory::collect(order.iter().map(|&(start, _)| start))?.into();
        let (values, widths) = (self.values.gather(sources.clone())?, self.widths.gather(sources)?);
        Ok(Rows { len: self.len, starts, values, widths })
    }

    /// The distance from an event to the next, or zero for the last.
    #[inline(always)]
    pub(super) fn pitch(&self, row: usize) -> f64 {
        self.start((row + 1).min(self.len - 1)).abs_diff(self.start(row)) as f64
    }

    fn reach(&self, rows: impl ExactSizeIterator<Item = usize>, query: &Query) -> usize {
        match &self.widths.rough {
            _ if query.shape == Shape::Events => {
                query.bounds.reach(rows.map(|row| self.pitch(row)))
            }
            Series::Regular(width) => query.bounds.even_reach(*width).min(rows.len()),
            Series::Listed(widths) => query.bounds.reach(rows.map(|row| widths[row])),
        }
    }
}

impl Track for Rows<'static> {
    fn len(&self) -> usize {
        self.len
    }

    fn span(&self, rows: Range<usize>, query: &Query) -> Span {
        Span { start: self.start(rows.start), end: self.end(rows.end - 1, query.shape) }
    }

    fn row_at(&self, position: i64) -> usize {
        self.count_through(position) - 1
    }

    fn reach_before(&self, row: usize, query: &Query) -> usize {
        row - self.reach((0..row).rev(), query)
    }

    fn reach_after(&self, row: usize, query: &Query) -> usize {
        row + self.reach(row..self.len, query)
    }

    fn blocks(
        &self,
        rows: Range<usize>,
        size: usize,
        density: f64,
        query: &Query,
    ) -> Result<Vec<Block>> {
        blocks::summarise(&self.slice(rows), size, density, query)
    }

    /// No segment is denser than its densest row.
    fn ceiling(&self, rows: Range<usize>, query: &Query) -> Option<Pick> {
        let rows = self.slice(rows);
        let width = match (query.shape, &rows.widths.rough) {
            (Shape::Runs, _) => 1.0,
            (Shape::Weighted, Series::Regular(width)) if rows.widths.are_doubles() => *width,
            _ => return None,
        };
        let peak = blocks::peak(&rows.values, query.tuning.arch)?;
        let span = Span { start: rows.start(0), end: rows.start(0) + 1 };
        Some(query.pick(span, Exact::from_double(peak), Exact::from_double(width)))
    }

    fn best(&self, span: Span, floor: Option<&Pick>, query: &Query) -> Result<Option<Pick>> {
        let first = match query.shape {
            Shape::Runs => self.row_at(span.start),
            Shape::Weighted | Shape::Events => self.count_through(span.start - 1),
        };
        let rows = self.slice(first..self.count_through(span.end - 1));
        if rows.len == 0 { Ok(None) } else { Window { rows, span, floor, query }.best() }
    }

    fn excerpt(&self, rows: Range<usize>) -> Result<Self> {
        self.slice(rows).copy()
    }
}
