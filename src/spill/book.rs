//! Results that wait in the store, so that DuckDB never has to hold them as one list.

use std::ops::Range;
use std::sync::Arc;

use super::blob::Blob;
use super::packing::{Packer, Unpacker};
use super::store::Store;
use crate::error::{Error, Result};
use crate::memory;
use crate::simd::vectorised;

/// A number in a result. NaN stands for NULL.
#[derive(Clone, Copy)]
pub enum Cell {
    Whole(i64),
    Real(f64),
}

/// A column of results.
pub enum Cells {
    Whole(Vec<i64>),
    Real(Vec<f64>),
}

/// Consecutive results of a book.
#[derive(Default)]
pub struct Sheet {
    pub numbers: Range<usize>,
    pub columns: Vec<Cells>,
}

pub struct Book {
    store: Arc<Store>,
    /// All but the last are full.
    sheets: Vec<Blob>,
    len: usize,
}

pub struct Writer {
    book: Book,
    sheet: Sheet,
}

impl Writer {
    pub fn new(store: Arc<Store>) -> Self {
        Self { book: Book { store, sheets: Vec::new(), len: 0 }, sheet: Sheet::default() }
    }

    /// The number that the next result gets.
    pub fn next_number(&self) -> usize {
        self.book.len
    }

    /// All results have the same kinds of cell.
    #[inline(always)]
    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) -> Result<()> {
        let columns = &mut self.sheet.columns;
        for (index, cell) in row.into_iter().enumerate() {
            match (columns.get_mut(index), cell) {
                (Some(Cells::Whole(cells)), Cell::Whole(whole)) => memory::push(cells, whole)?,
                (Some(Cells::Real(cells)), Cell::Real(real)) => memory::push(cells, real)?,
                (_, Cell::Whole(whole)) => columns.push(Cells::Whole(vec![whole])),
                (_, Cell::Real(real)) => columns.push(Cells::Real(vec![real])),
            }
        }
        self.book.len += 1;
        self.sheet.numbers.end += 1;
        if self.sheet.numbers.len() == self.book.sheet_len() { self.turn_sheet() } else { Ok(()) }
    }

    /// Leaves the book in its store, under the number that is returned.
    pub fn close(mut self) -> Result<i64> {
        self.turn_sheet()?;
        Arc::clone(&self.book.store).keep(Arc::new(self.book))
    }

    fn turn_sheet(&mut self) -> Result<()> {
        if self.sheet.numbers.is_empty() {
            return Ok(());
        }
        self.sheet.numbers.start = self.book.len;
        let (Book { store, sheets, .. }, mut packer) = (&mut self.book, Packer::default());
        for column in &mut self.sheet.columns {
            packer.item([u8::from(matches!(column, Cells::Real(_)))])?;
            vectorised(
                store.tuning.arch,
                #[inline(always)]
                || match column {
                    Cells::Whole(cells) => {
                        packer.integers(cells.iter().copied()).map(|()| cells.clear())
                    }
                    Cells::Real(cells) => packer.doubles(cells).map(|()| cells.clear()),
                },
            )?;
        }
        Ok(memory::push(sheets, store.put(packer.0)?)?)
    }
}

impl Book {
    /// The sheet that has the result of this number.
    pub fn sheet_with(&self, number: usize) -> Result<Sheet> {
        if number >= self.len {
            return Err(Error::NoStore);
        }
        let first = number - number % self.sheet_len();
        let len = self.sheet_len().min(self.len - first);
        let bytes = self.sheets[number / self.sheet_len()].read()?;
        let (mut unpacker, mut columns) = (Unpacker(&bytes), Vec::new());
        while !unpacker.0.is_empty() {
            columns.push(match unpacker.item() {
                [0] => Cells::Whole(unpacker.integers(len, |whole| whole)?),
                _ => Cells::Real(unpacker.doubles(len)?),
            });
        }
        Ok(Sheet { numbers: first..first + len, columns })
    }

    fn sheet_len(&self) -> usize {
        self.store.tuning.tile_rows()
    }
}
