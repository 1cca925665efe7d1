//! A column of text, in which neighbours that are equal share one copy.

use std::mem;
use std::ops::Range;

use crate::memory::{self, Result};

/// Room beyond this is given back, so that one long text is not held on to.
const KEPT_TEXT_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct Texts {
    all: String,
    runs: Vec<Run>,
}

struct Run {
    first_row: usize,
    text: Option<Range<usize>>,
}

impl Texts {
    /// Gives `row`, and those that follow it, this text.
    #[inline]
    pub fn set_from(&mut self, row: usize, text: Option<&str>) -> Result<()> {
        let is_same = match (self.runs.last().map(|run| &run.text), text) {
            (Some(None), None) => true,
            (Some(Some(last)), Some(text)) => {
                // Neighbours often differ only at their ends, and that spares a call to `memcmp`.
                let (last, text) = (&self.all.as_bytes()[last.clone()], text.as_bytes());
                last.len() == text.len()
                    && last.last() == text.last()
                    && (last.len() == 1 || last == text)
            }
            _ => false,
        };
        if is_same { Ok(()) } else { self.begin_run(row, text) }
    }

    fn begin_run(&mut self, row: usize, text: Option<&str>) -> Result<()> {
        let start = self.all.len();
        self.all.try_reserve(text.map_or(0, str::len))?;
        self.all.push_str(text.unwrap_or_default());
        let text = text.map(|_| start..self.all.len());
        memory::push(&mut self.runs, Run { first_row: row, text })
    }

    /// Makes `text` that of every row, without copying it.
    pub fn replace_all(&mut self, text: String) {
        self.runs = vec![Run { first_row: 0, text: Some(0..text.len()) }];
        self.all = text;
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Drops the rows for which `is_kept` is false.
    pub fn retain(&mut self, is_kept: &[bool]) {
        let (mut seen, mut kept) = (0, 0);
        for run in &mut self.runs {
            kept += is_kept[seen..run.first_row].iter().filter(|&&is_kept| is_kept).count();
            seen = mem::replace(&mut run.first_row, kept);
        }
        // Of the runs that now begin in one row, all but the last are empty.
        self.runs.dedup_by(|later, earlier| {
            let is_empty = earlier.first_row == later.first_row;
            if is_empty {
                mem::swap(later, earlier);
            }
            is_empty
        });
    }

    pub fn last(&self) -> Option<&str> {
        self.text_of(self.runs.last()?)
    }

    /// The runs of equal text that make up `rows`, each with its length.
    pub fn runs(&self, rows: Range<usize>) -> impl Iterator<Item = (Option<&str>, usize)> {
        let first = self.runs.partition_point(|run| run.first_row <= rows.start) - 1;
        let runs = &self.runs[first..self.runs.partition_point(|run| run.first_row < rows.end)];
        let ends = runs[1..].iter().map(|run| run.first_row).chain([rows.end]);
        let length = move |run: &Run, end| end - run.first_row.max(rows.start);
        runs.iter().zip(ends).map(move |(run, end)| (self.text_of(run), length(run, end)))
    }

    fn text_of(&self, run: &Run) -> Option<&str> {
        run.text.clone().map(|text| &self.all[text])
    }

    pub fn clear(&mut self) {
        self.runs.clear();
        self.all.clear();
        if self.all.capacity() > KEPT_TEXT_BYTES {
            self.all = String::new();
        }
    }
}
