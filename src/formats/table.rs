//! Parsed rows, column by column, on their way to the host.

use std::ops::Range;

use super::Result;
use crate::memory;

/// The rows that the host takes at a time.
const CHUNK_ROWS: usize = 2048;
/// Room beyond this is given back, so that one long text is not held on to.
const KEPT_TEXT_BYTES: usize = 8 << 20;

/// Where a [`Table`] keeps a column: its type, and its place among the columns of that type.
#[derive(Clone, Copy)]
pub enum Slot {
    Text(usize),
    Integer(usize),
    Number(usize),
}

/// Every row of a format has the same numbers of texts, integers and numbers. The rest stay empty.
#[derive(Default)]
pub struct Table {
    pub texts: [Texts; 6],
    pub integers: [Vec<i64>; 5],
    /// NaN stands for a missing number.
    pub numbers: [Vec<f64>; 1],
    rows: usize,
}

impl Table {
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// One line can give many rows, so a table may end up more than full.
    pub fn is_full(&self) -> bool {
        self.rows >= CHUNK_ROWS
    }

    pub fn push<const T: usize, const I: usize, const N: usize>(
        &mut self,
        texts: [Option<&str>; T],
        integers: [i64; I],
        numbers: [f64; N],
    ) -> Result<()> {
        for (column, text) in self.texts.iter_mut().zip(texts) {
            column.set_from(self.rows, text)?;
        }
        self.push_with_same_texts(integers, numbers)
    }

    /// Adds a row that has the first text of the one before, and then `texts`.
    pub fn push_with_same_chrom<const T: usize, const I: usize, const N: usize>(
        &mut self,
        texts: [Option<&str>; T],
        integers: [i64; I],
        numbers: [f64; N],
    ) -> Result<()> {
        let mut columns = self.texts[1..].iter_mut().zip(texts);
        columns.try_for_each(|(column, text)| column.set_from(self.rows, text))?;
        self.push_with_same_texts(integers, numbers)
    }

    /// Adds a row that has the texts of the one before.
    #[inline(always)]
    pub fn push_with_same_texts<const I: usize, const N: usize>(
        &mut self,
        integers: [i64; I],
        numbers: [f64; N],
    ) -> Result<()> {
        if self.rows.is_multiple_of(CHUNK_ROWS) {
            self.integers[..I].iter_mut().try_for_each(|column| column.try_reserve(CHUNK_ROWS))?;
            self.numbers[..N].iter_mut().try_for_each(|column| column.try_reserve(CHUNK_ROWS))?;
        }
        self.integers.iter_mut().zip(integers).for_each(|(column, integer)| column.push(integer));
        self.numbers.iter_mut().zip(numbers).for_each(|(column, number)| column.push(number));
        self.rows += 1;
        Ok(())
    }

    /// The texts of the rows from `row` on.
    pub fn texts_since(&self, row: usize) -> impl Iterator<Item = &str> {
        let used = self.texts.iter().filter(move |texts| row < self.rows && !texts.runs.is_empty());
        used.flat_map(move |texts| texts.runs(row..self.rows)).filter_map(|(text, _)| text)
    }

    pub fn clear(&mut self) {
        self.texts.iter_mut().for_each(Texts::clear);
        self.integers.iter_mut().for_each(Vec::clear);
        self.numbers.iter_mut().for_each(Vec::clear);
        self.rows = 0;
    }
}

/// A column of text, in which neighbours that are equal share one copy.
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
    fn set_from(&mut self, row: usize, text: Option<&str>) -> Result<()> {
        if self.runs.last().is_some_and(|run| self.text_of(run) == text) {
            return Ok(());
        }
        let start = self.all.len();
        self.all.try_reserve(text.map_or(0, str::len))?;
        self.all.push_str(text.unwrap_or_default());
        let text = text.map(|_| start..self.all.len());
        Ok(memory::push(&mut self.runs, Run { first_row: row, text })?)
    }

    /// Makes `text` that of every row, without copying it.
    pub fn replace_all(&mut self, text: String) {
        self.runs = vec![Run { first_row: 0, text: Some(0..text.len()) }];
        self.all = text;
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

    fn clear(&mut self) {
        self.runs.clear();
        self.all.clear();
        if self.all.capacity() > KEPT_TEXT_BYTES {
            self.all = String::new();
        }
    }
}
