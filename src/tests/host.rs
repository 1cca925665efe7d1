//! Plays DuckDB: deals rows out to states in batches, and merges the states in any order.

use fastrand::Rng;

use super::cases::{Data, Limits};
use crate::error::Result;
use crate::input::Form;
use crate::search::Tuning;
use crate::stream::{Answer, State, Update};

#[derive(Debug)]
pub struct Table {
    pub form: Form,
    pub len: usize,
    pub columns: Vec<Data>,
}

impl Table {
    pub fn run(&self, limits: Limits, tuning: Tuning, rng: &mut Rng) -> Result<Vec<Answer>> {
        let ordered = self.form.is_ordered();
        let mut rows: Vec<usize> = (0..self.len).collect();
        if !ordered && rng.u8(..4) == 0 {
            rng.shuffle(&mut rows);
        }
        let mut row_groups = cut(&rows, self.len, rng);
        if !ordered && rng.bool() {
            rng.shuffle(&mut row_groups);
        }
        let mut states: Vec<State> =
            (0..if ordered { 1 } else { rng.usize(1..6) }).map(|_| None).collect();
        for row_group in row_groups {
            let thread = rng.usize(..states.len());
            for batch in cut(row_group, tuning.batch_rows, rng) {
                self.update(&mut states[thread], batch, limits, tuning)?;
            }
        }
        states.push(None);
        while let Some(source) =
            (states.len() > 1).then(|| states.swap_remove(rng.usize(..states.len())))
        {
            let target = rng.usize(..states.len());
            source.map_or(Ok(()), |source| source.merge_into(&mut states[target]))?;
        }
        states[0].as_ref().map_or(Ok(Vec::new()), |group| group.answers())
    }

    pub fn update(
        &self,
        state: &mut State,
        rows: &[usize],
        limits: Limits,
        tuning: Tuning,
    ) -> Result<()> {
        let data = self.columns.iter().map(|data| data.column(rows));
        let columns: Vec<_> = data.chain(limits.columns(rows.len())).collect();
        Update::new(self.form, &columns, tuning)?.apply(state, 0..rows.len())
    }
}

fn cut<'a>(mut rows: &'a [usize], most: usize, rng: &mut Rng) -> Vec<&'a [usize]> {
    let most = rng.usize(most / 16..=most).max(1);
    let part =
        || (!rows.is_empty()).then(|| rows.split_off(..rng.usize(1..=most).min(rows.len())))?;
    std::iter::from_fn(part).collect()
}
