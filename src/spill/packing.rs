//! Columns in as few whole bytes a number as lose nothing, by loops that vectorise.
//!
//! Integers count from their least, so 1000, 1007 and 1200 take a byte each. Doubles are packed as
//! integers if all are whole, and else as floats if that is exact. A run of coverage takes about 5
//! bytes, where it took 24.

use crate::memory::{self, Result};
use crate::number::{small_double, small_whole};

/// The tags of a column of doubles.
const WHOLE: u8 = 0;
const FLOATS: u8 = 1;
const DOUBLES: u8 = 2;

#[derive(Default)]
pub struct Packer(pub Vec<u8>);

impl Packer {
    #[inline(always)]
    pub fn items<const N: usize>(
        &mut self,
        items: impl ExactSizeIterator<Item = [u8; N]>,
    ) -> Result<()> {
        let first = self.0.len();
        self.0.try_reserve(N * items.len())?;
        self.0.resize(first + N * items.len(), 0);
        for (place, item) in self.0[first..].as_chunks_mut().0.iter_mut().zip(items) {
            *place = item;
        }
        Ok(())
    }

    pub fn item<const N: usize>(&mut self, item: [u8; N]) -> Result<()> {
        self.items([item].into_iter())
    }

    #[inline(always)]
    pub fn integers(&mut self, all: impl ExactSizeIterator<Item = i64> + Clone) -> Result<()> {
        let (mut least, mut most) = (i64::MAX, i64::MIN);
        for integer in all.clone() {
            (least, most) = (least.min(integer), most.max(integer));
        }
        let bits = u64::BITS - most.wrapping_sub(least).leading_zeros();
        let width = bits.div_ceil(8).next_power_of_two() as u8;
        self.item(least.to_le_bytes())?;
        self.item([width])?;
        let offsets = all.map(|integer| integer.wrapping_sub(least));
        match width {
            1 => self.items(offsets.map(|offset| (offset as u8).to_le_bytes())),
            2 => self.items(offsets.map(|offset| (offset as u16).to_le_bytes())),
            4 => self.items(offsets.map(|offset| (offset as u32).to_le_bytes())),
            _ => self.items(offsets.map(i64::to_le_bytes)),
        }
    }

    #[inline(always)]
    pub fn doubles(&mut self, all: &[f64]) -> Result<()> {
        let doubles = all.iter().copied();
        if survive(all, |double| small_double(i64::from(small_whole(double) as i32))) {
            self.item([WHOLE])?;
            self.integers(doubles.map(small_whole))
        } else if survive(all, |double| f64::from(double as f32)) {
            self.item([FLOATS])?;
            self.items(doubles.map(|double| (double as f32).to_le_bytes()))
        } else {
            self.item([DOUBLES])?;
            self.items(doubles.map(f64::to_le_bytes))
        }
    }
}

/// Whether all come back bit for bit.
#[inline(always)]
fn survive(all: &[f64], round_trip: impl Fn(f64) -> f64) -> bool {
    let mut changed = 0;
    for &double in all {
        changed |= round_trip(double).to_bits() ^ double.to_bits();
    }
    changed == 0
}

/// Reads what a [`Packer`] wrote, by the same calls in the same order.
pub struct Unpacker<'a>(pub &'a [u8]);

impl<'a> Unpacker<'a> {
    #[inline(always)]
    pub fn items<const N: usize>(
        &mut self,
        len: usize,
    ) -> impl ExactSizeIterator<Item = [u8; N]> + use<'a, N> {
        self.take(len).iter().copied()
    }

    pub fn item<const N: usize>(&mut self) -> [u8; N] {
        self.take(1)[0]
    }

    #[inline(always)]
    pub fn integers<T>(&mut self, len: usize, mut convert: impl FnMut(i64) -> T) -> Result<Vec<T>> {
        let least = i64::from_le_bytes(self.item());
        let mut place = |offset: i64| convert(least.wrapping_add(offset));
        match self.item() {
            [1] => memory::collect(self.items(len).map(|b| place(u8::from_le_bytes(b).into()))),
            [2] => memory::collect(self.items(len).map(|b| place(u16::from_le_bytes(b).into()))),
            [4] => memory::collect(self.items(len).map(|b| place(u32::from_le_bytes(b).into()))),
            _ => memory::collect(self.items(len).map(|b| place(i64::from_le_bytes(b)))),
        }
    }

    #[inline(always)]
    pub fn doubles(&mut self, len: usize) -> Result<Vec<f64>> {
        match self.item() {
            [WHOLE] => self.integers(len, small_double),
            [FLOATS] => memory::collect(self.items(len).map(|b| f32::from_le_bytes(b).into())),
            _ => memory::collect(self.items(len).map(f64::from_le_bytes)),
        }
    }

    #[inline(always)]
    fn take<const N: usize>(&mut self, len: usize) -> &'a [[u8; N]] {
        let (taken, rest) = self.0.split_at(N * len);
        self.0 = rest;
        taken.as_chunks().0
    }
}
