//! Turns intervals that may overlap into a track.
//!
//! ```text
//! intervals   1 1 1 1
//!                 3 3 3 3
//! 'sum'       1 1 4 4 3 3
//! 'mean'      1 1 2 2 3 3
//! 'max'       1 1 3 3 3 3
//! ```
//!
//! The intervals wait in a stash. It replays them by their starts to a `sweep`, which holds only
//! those that cover its position.

mod combine;
mod sweep;

use std::ops::Range;
use std::sync::Arc;

use pulp::Arch;

pub use combine::Combine;
pub use sweep::Pile;

use self::sweep::Sweep;
use crate::error::Result;
use crate::input::{Batch, Column, Form};
use crate::memory;
use crate::number::{Exact, with_integers};
use crate::spill::{Evict, Resident, Stash, Store};
use crate::track::{Grid, Numbers, Series, Values};

/// One batch of `start`, `end` and `value`.
pub struct Layers<'a> {
    /// A value that was NULL is NaN here.
    batch: Batch<'a>,
    grid: Grid,
}

impl<'a> Layers<'a> {
    pub fn new(columns: &'a [Column], arch: Arch) -> Result<Self> {
        let mut batch = Batch::new(Form::Layers, columns, arch)?;
        let grid = batch.rows.values.grid(arch);
        if let Some(nulls) = columns[2].array.nulls()
            && let Values::Others(Numbers { rough, .. }) = &mut batch.rows.values
        {
            let marked = |row| if nulls.is_null(row) { f64::NAN } else { rough.get(row) };
            *rough = Series::from(memory::collect((0..nulls.len()).map(marked))?);
        }
        Ok(Self { batch, grid })
    }

    pub fn add_to(
        &self,
        state: &mut Option<Resident<Intervals>>,
        rows: Range<usize>,
        combine: Combine,
        store: &Arc<Store>,
    ) -> Result<()> {
        let Self { batch, grid } = self;
        let resident = match state {
            Some(resident) => resident,
            None => {
                state.insert(Intervals::new(combine, batch.value_notation.exact_unit(), store)?)
            }
        };
        resident.write(|intervals, store| {
            intervals.admit(combine, *grid, rows.len() as u64)?;
            batch
                .live(rows)
                .try_for_each(|live| intervals.stash.push(&batch.rows.slice(live), store))
        })
    }
}

/// One group's intervals, in any order.
pub struct Intervals {
    stash: Stash,
    combine: Combine,
    /// How a value of 1 is stored.
    value_unit: Exact,
    /// The values lie on this grid, and there are at most so many.
    grid: Grid,
    count: u64,
}

impl Intervals {
    fn new(combine: Combine, value_unit: Exact, store: &Arc<Store>) -> Result<Resident<Self>> {
        let (stash, grid, count) = Default::default();
        Resident::new(Self { stash, combine, value_unit, grid, count }, store)
    }

    #[inline]
    fn admit(&mut self, combine: Combine, grid: Grid, count: u64) -> Result<()> {
        (self.grid, self.count) = (self.grid.with(grid), self.count + count);
        self.combine.require_same(combine)
    }

    pub fn merge_into(
        &self,
        target: &mut Option<Resident<Self>>,
        store: &Arc<Store>,
    ) -> Result<()> {
        let target = match target {
            Some(target) => target,
            None => target.insert(Self::new(self.combine, self.value_unit.clone(), store)?),
        };
        target.write(|target, store| {
            target.admit(self.combine, self.grid, self.count)?;
            target.stash.merge(&self.stash, store)
        })
    }

    /// Reports the runs of the track in order.
    pub fn pile_up(
        &self,
        store: &Arc<Store>,
        report: impl FnMut(Pile) -> Result<()>,
    ) -> Result<()> {
        let mut replay = self.stash.replay(store)?;
        with_integers!(self.grid.bits + Grid::whole(self.count).bits, 0, N => {
            let mut sweep = Sweep::<N, _>::new(self.combine, self.grid, &self.value_unit, report);
            while let Some(rows) = replay.next_rows()? {
                sweep.push(&rows)?;
            }
            sweep.finish()
        })
    }
}

impl Evict for Intervals {
    #[inline]
    fn open_bytes(&self) -> usize {
        self.stash.open_bytes()
    }

    fn evict(&mut self, store: &Arc<Store>) -> Result<()> {
        self.stash.evict(store)
    }
}
