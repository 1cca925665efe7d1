//! A column that takes no memory for as long as it is regular.

use std::borrow::Cow;
use std::ops::Range;

use crate::memory::{self, Result};

/// What comes next in a regular column: positions, the only `i64`s, count up, and everything else
/// stays the same.
pub trait Step: Copy + Default + PartialEq + 'static {
    #[inline(always)]
    fn after(self, _rows: usize) -> Self {
        self
    }
}

impl Step for f64 {}

impl Step for i32 {}

impl Step for i128 {}

impl Step for i64 {
    #[inline(always)]
    fn after(self, rows: usize) -> Self {
        self.wrapping_add_unsigned(rows as u64)
    }
}

/// The owner keeps track of the length.
#[derive(Debug)]
pub enum Series<'a, T: Step> {
    Regular(T),
    Listed(Cow<'a, [T]>),
}

impl<T: Step> Default for Series<'_, T> {
    fn default() -> Self {
        Self::Regular(T::default())
    }
}

impl<T: Step> From<Vec<T>> for Series<'_, T> {
    fn from(items: Vec<T>) -> Self {
        Self::Listed(Cow::Owned(items))
    }
}

/// Spares a small group the first few reallocations.
const MIN_CAPACITY: usize = 12;

impl<T: Step> Series<'_, T> {
    #[inline(always)]
    pub fn get(&self, row: usize) -> T {
        match self {
            Self::Regular(first) => first.after(row),
            Self::Listed(items) => items[row],
        }
    }

    #[inline(always)]
    pub fn slice(&self, rows: Range<usize>) -> Series<'_, T> {
        match self {
            Self::Regular(first) => Series::Regular(first.after(rows.start)),
            Self::Listed(items) => Series::Listed(Cow::Borrowed(&items[rows])),
        }
    }

    /// What is in memory: all the items, or a regular column's first.
    pub fn stored(&self) -> &[T] {
        match self {
            Self::Regular(only) => std::slice::from_ref(only),
            Self::Listed(items) => items,
        }
    }

    /// The memory that the column owns.
    #[inline]
    pub fn bytes(&self) -> usize {
        match self {
            Self::Listed(Cow::Owned(items)) => items.capacity() * size_of::<T>(),
            _ => 0,
        }
    }

    /// Whether the first `len` items are what a regular column that begins with `first` holds.
    #[inline]
    pub fn is_regular_from(&self, first: T, len: usize) -> bool {
        match self {
            Self::Regular(own) => *own == first,
            Self::Listed(items) => (0..len).all(|row| items[row] == first.after(row)),
        }
    }

    /// The given rows of a column that does not count up, with zero for `None`.
    pub fn gather(
        &self,
        rows: impl ExactSizeIterator<Item = Option<usize>> + Clone,
    ) -> Result<Series<'static, T>> {
        if let Self::Regular(only) = *self
            && (only == T::default() || rows.clone().all(|row| row.is_some()))
        {
            return Ok(Series::Regular(only));
        }
        Ok(memory::collect(rows.map(|row| row.map_or(T::default(), |row| self.get(row))))?.into())
    }

    /// `len` items, with those of a column that does not count up at `places`, and else zero.
    pub fn spread(&self, places: &[usize], len: usize) -> Result<Series<'static, T>> {
        if matches!(*self, Self::Regular(only) if only == T::default() || places.len() == len) {
            return Ok(Series::Regular(self.get(0)));
        }
        let mut all = memory::filled(T::default(), len)?;
        match self {
            Self::Regular(only) => places.iter().for_each(|&place| all[place] = *only),
            Self::Listed(items) => {
                places.iter().zip(items.iter()).for_each(|(&place, &item)| all[place] = item);
            }
        }
        Ok(all.into())
    }

    /// The first `len` items.
    pub fn spelled_out(&self, len: usize) -> Result<Cow<'_, [T]>> {
        Ok(match self {
            Self::Regular(first) => memory::collect((0..len).map(|row| first.after(row)))?.into(),
            Self::Listed(items) => items[..len].into(),
        })
    }

    /// Adds `added` items from `other` to the `len` that are here.
    #[inline]
    pub fn append(&mut self, len: usize, other: &Series<'_, T>, added: usize) -> Result<()> {
        if let Self::Regular(first) = self {
            if len == 0 {
                *first = other.get(0);
            }
            if other.is_regular_from(first.after(len), added) {
                return Ok(());
            }
            let mut items = memory::with_capacity((len + added).max(MIN_CAPACITY))?;
            items.extend((0..len).map(|row| first.after(row)));
            *self = items.into();
        }
        if let Self::Listed(items) = self {
            let items = items.to_mut();
            items.try_reserve(added)?;
            match other {
                Series::Regular(first) => items.extend((0..added).map(|row| first.after(row))),
                Series::Listed(more) => items.extend_from_slice(more),
            }
        }
        Ok(())
    }

    pub fn drop_front(&mut self, rows: usize) {
        match self {
            Self::Regular(first) => *first = first.after(rows),
            Self::Listed(items) => drop(items.to_mut().drain(..rows)),
        }
    }
}
