//! Sorted rows, packed a page at a time. A chunk never changes, so merged states can share it.

use std::sync::Arc;

use super::blob::Blob;
use super::packing::{Packer, Unpacker};
use super::store::Store;
use crate::error;
use crate::memory::{self, Result};
use crate::simd::vectorised;
use crate::track::{Numbers, Rows, Series, Step, Values};

pub type Chunk = Arc<Vec<Page>>;

pub struct Page {
    /// The starts of its first and its last row.
    pub first: i64,
    pub last: i64,
    pub len: usize,
    blob: Blob,
}

/// Goes on with `rows`, which are sorted.
pub fn add_pages(pages: &mut Vec<Page>, rows: &Rows<'_>, store: &Store) -> error::Result<()> {
    let step = store.tuning.tile_rows();
    for first in (0..rows.len).step_by(step) {
        let rows = rows.slice(first..rows.len.min(first + step));
        let bytes = vectorised(
            store.tuning.arch,
            #[inline(always)]
            || pack(&rows),
        )?;
        let (first, last, len) = (rows.start(0), rows.start(rows.len - 1), rows.len);
        memory::push(pages, Page { first, last, len, blob: store.put(bytes)? })?;
    }
    Ok(())
}

impl Page {
    pub fn rows(&self, store: &Store) -> error::Result<Rows<'static>> {
        let bytes = self.blob.read()?;
        Ok(vectorised(
            store.tuning.arch,
            #[inline(always)]
            || unpack(&mut Unpacker(&bytes), self.first, self.len),
        )?)
    }
}

/// Enough for most rows, which spares the packer from growing.
const USUAL_ROW_BYTES: usize = 16;

#[inline(always)]
fn pack(rows: &Rows<'_>) -> Result<Vec<u8>> {
    let packer = &mut Packer(memory::with_capacity(USUAL_ROW_BYTES * (rows.len + 4))?);
    if let Some(starts) = listed(packer, &rows.starts)? {
        // The page knows the first start.
        let steps = starts.iter().zip(&starts[1..]).map(|(this, next)| next.wrapping_sub(*this));
        packer.integers(steps)?;
    }
    packer.item([u8::from(matches!(rows.values, Values::Integers(_)))])?;
    match &rows.values {
        Values::Integers(integers) => {
            listed(packer, integers)?;
            packer.integers(integers.stored().iter().map(|&integer| integer.into()))?;
        }
        Values::Others(numbers) => pack_numbers(packer, numbers)?,
    }
    pack_numbers(packer, &rows.widths)?;
    Ok(std::mem::take(&mut packer.0))
}

#[inline(always)]
fn unpack(unpacker: &mut Unpacker<'_>, first: i64, len: usize) -> Result<Rows<'static>> {
    let starts = match unpacker.item() {
        [0] => Series::Regular(first),
        _ => {
            let mut starts = memory::filled(first, len)?;
            let steps = unpacker.integers(len - 1, |step| step)?;
            starts[1..].iter_mut().zip(steps).fold(first, |previous, (start, step)| {
                *start = previous.wrapping_add(step);
                *start
            });
            starts.into()
        }
    };
    let values = match unpacker.item() {
        [0] => Values::Others(unpack_numbers(unpacker, len)?),
        _ => {
            let stored = stored_len(unpacker, len);
            Values::Integers(series(unpacker.integers(stored, |integer| integer as i32)?))
        }
    };
    Ok(Rows { len, starts, values, widths: unpack_numbers(unpacker, len)? })
}

#[inline(always)]
fn pack_numbers(packer: &mut Packer, Numbers { rough, rest }: &Numbers<'_>) -> Result<()> {
    listed(packer, rough)?;
    packer.doubles(rough.stored())?;
    listed(packer, rest)?;
    packer.items(rest.stored().iter().map(|rest| rest.to_le_bytes()))
}

#[inline(always)]
fn unpack_numbers(unpacker: &mut Unpacker<'_>, len: usize) -> Result<Numbers<'static>> {
    let stored = stored_len(unpacker, len);
    let rough = series(unpacker.doubles(stored)?);
    let stored = stored_len(unpacker, len);
    let rest = series(memory::collect(unpacker.items(stored).map(i128::from_le_bytes))?);
    Ok(Numbers { rough, rest })
}

/// Notes whether the column is listed, and then gives its items.
fn listed<'a, T: Step>(packer: &mut Packer, series: &'a Series<'_, T>) -> Result<Option<&'a [T]>> {
    let is_listed = matches!(series, Series::Listed(_));
    packer.item([u8::from(is_listed)])?;
    Ok(is_listed.then(|| series.stored()))
}

fn stored_len(unpacker: &mut Unpacker<'_>, len: usize) -> usize {
    if unpacker.item() == [0] { 1 } else { len }
}

fn series<T: Step>(stored: Vec<T>) -> Series<'static, T> {
    if let [only] = stored[..] { Series::Regular(only) } else { stored.into() }
}
