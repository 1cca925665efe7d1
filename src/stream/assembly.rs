//! Puts a group's chunks in order of position, and searches what has not been searched yet.
//!
//! A chunk is passed on as it is for as long as no other has a row in its range. Where chunks do
//! interleave, a few rows from each are sorted together, which keeps the sort within the cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pulp::Arch;

use super::stretch::Stretch;
use crate::error::{Error, Result};
use crate::memory;
use crate::search::Search;
use crate::track::{Numbers, Rows, Series, Shape, Span};

/// Each of `chunks` is sorted, and `found` has all that matters of each span of `searched`.
pub fn assemble<S: Search>(
    chunks: &[&Rows<'_>],
    mut searched: Vec<Span>,
    found: S::Findings,
    search: &S,
) -> Result<S::Findings> {
    let mut line = Line { found, stretch: Stretch::first(), search };
    let mut queue = Queue::new(chunks)?;
    searched.sort_unstable_by_key(|span| span.start);
    for span in searched {
        queue.pass_on_through(span.start - 1, &mut line)?;
        line.skip(span)?;
    }
    queue.pass_on_through(i64::MAX, &mut line)?;
    Ok(line.stretch.finish(line.found, search)?)
}

/// The first row of a chunk that has not been passed on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cursor {
    position: i64,
    chunk: usize,
    row: usize,
}

struct Queue<'a> {
    chunks: &'a [&'a Rows<'a>],
    cursors: BinaryHeap<Reverse<Cursor>>,
}

impl<'a> Queue<'a> {
    fn new(chunks: &'a [&'a Rows<'a>]) -> Result<Self> {
        let mut queue = Self { chunks, cursors: memory::with_capacity(chunks.len())?.into() };
        (0..chunks.len()).for_each(|chunk| queue.resume(chunk, 0));
        Ok(queue)
    }

    /// Passes on, in order, the rows that start at or before `last`.
    fn pass_on_through(&mut self, last: i64, line: &mut Line<'_, impl Search>) -> Result<()> {
        let (mut due, mut mixed) = (Vec::new(), Rows::default());
        loop {
            let mut through = last;
            while self.next_position().is_some_and(|next| next <= through)
                && let Some(Reverse(cursor)) = self.cursors.pop()
            {
                let chunk = self.chunks[cursor.chunk];
                let share_ends =
                    (cursor.row + line.search.layout().tuning.few_rows).min(chunk.len - 1);
                through = through.min(chunk.start(share_ends));
                memory::push(&mut due, cursor)?;
            }
            match due.len() {
                0 => return Ok(()),
                1 => {
                    let through = self.next_position().map_or(last, |next| last.min(next - 1));
                    due.drain(..).try_for_each(|cursor| line.push(&self.take(&cursor, through)))?;
                }
                _ => {
                    mixed.clear();
                    due.drain(..)
                        .try_for_each(|cursor| mixed.append(&self.take(&cursor, through)))?;
                    line.push(&mixed.sorted()?)?;
                }
            }
        }
    }

    fn next_position(&self) -> Option<i64> {
        self.cursors.peek().map(|Reverse(cursor)| cursor.position)
    }

    fn take(&mut self, cursor: &Cursor, through: i64) -> Rows<'a> {
        let chunk = self.chunks[cursor.chunk];
        let end = chunk.count_through(through);
        self.resume(cursor.chunk, end);
        chunk.slice(cursor.row..end)
    }

    fn resume(&mut self, chunk: usize, row: usize) {
        if row < self.chunks[chunk].len {
            self.cursors.push(Reverse(Cursor {
                position: self.chunks[chunk].start(row),
                chunk,
                row,
            }));
        }
    }
}

/// Takes rows in order, and makes one stretch of them if they do not collide.
struct Line<'a, S: Search> {
    found: S::Findings,
    stretch: Stretch,
    search: &'a S,
}

impl<S: Search> Line<'_, S> {
    fn push(&mut self, rows: &Rows<'_>) -> Result<()> {
        let layout = self.search.layout();
        let step = layout.tuning.tile_rows();
        for first in (0..rows.len).step_by(step) {
            let mut rows = rows.slice(first..rows.len.min(first + step));
            let end = self.stretch.end(layout.shape).unwrap_or(rows.start(0));
            match layout.shape {
                Shape::Weighted => require_distinct(&rows, end)?,
                Shape::Runs if rows.start(0) == end && rows.are_gapless(layout) => {}
                Shape::Runs => {
                    require_disjoint(&rows, end)?;
                    if layout.max_missing.is_none() {
                        rows = with_gaps_as_zeros(&rows, end, layout.tuning.arch)?;
                    }
                }
                Shape::Events => {}
            }
            self.stretch.push(&rows, &mut self.found, self.search)?;
        }
        Ok(())
    }

    fn skip(&mut self, searched: Span) -> Result<()> {
        let (position, shape) = (searched.start, self.search.layout().shape);
        match shape {
            _ if self.stretch.end(shape) == Some(position) => {
                Ok(self.stretch.skip(searched, &mut self.found, self.search)?)
            }
            Shape::Runs => Err(Error::Overlap { position }),
            _ => Err(Error::Repeat { position }),
        }
    }
}

/// `end` is the position after the rows that came before.
fn require_distinct(rows: &Rows<'_>, end: i64) -> Result<()> {
    let repeat = match &rows.starts {
        _ if rows.start(0) < end => Some(rows.start(0)),
        Series::Regular(_) => None,
        Series::Listed(starts) => {
            starts.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
        }
    };
    repeat.map_or(Ok(()), |position| Err(Error::Repeat { position }))
}

fn require_disjoint(runs: &Rows<'_>, mut end: i64) -> Result<()> {
    for run in 0..runs.len {
        if runs.start(run) < end {
            return Err(Error::Overlap { position: runs.start(run) });
        }
        end = runs.end(run, Shape::Runs);
    }
    Ok(())
}

/// Adds a run of zeros wherever one of `runs` starts after `end` or after the run before it.
fn with_gaps_as_zeros(runs: &Rows<'_>, mut end: i64, arch: Arch) -> Result<Rows<'static>> {
    let mut starts = memory::with_capacity(2 * runs.len + 1)?;
    let mut sources = memory::with_capacity(2 * runs.len)?;
    for run in 0..runs.len {
        let start = runs.start(run);
        if start > end {
            starts.push(end);
            sources.push(None);
        }
        starts.push(start);
        sources.push(Some(run));
        end = runs.end(run, Shape::Runs);
    }
    starts.push(end);
    let widths = Numbers::distances(&starts[..sources.len()], &starts[1..], arch)?;
    let values = runs.values.gather(sources.iter().copied())?;
    starts.pop();
    Ok(Rows { len: starts.len(), starts: starts.into(), values, widths })
}
