//! Pile-ups, against adding up each base on its own.

use num_rational::BigRational as Ratio;
use num_traits::ToPrimitive;

use super::cases::{self, Data};
use super::spill::tiny_lease;
use super::{for_seeds, instruction_sets, tiny_tuning};
use crate::pileup::{Combine, Layers};
use crate::spill::Store;
use crate::track::Tuning;

#[test]
fn a_base_is_worth_the_sum_mean_or_max_of_what_covers_it() {
    for_seeds(1500, |rng| {
        let (len, origin) = (rng.usize(1..40), [0, -(1 << 62), (1 << 62) - 200][rng.usize(..3)]);
        let starts: Vec<_> = (0..len).map(|_| origin + rng.i64(0..100)).collect();
        let ends: Vec<_> = starts.iter().map(|start| start + rng.i64(0..25)).collect();
        let values = cases::values(len, true, rng).with_some_nulls(rng);
        let combine = Combine::ALL[rng.usize(..3)];

        let mut expected: Vec<(i64, i64, Option<f64>)> = Vec::new();
        for base in origin..origin + 125 {
            let covering = (0..len).filter(|&row| (starts[row]..ends[row]).contains(&base));
            let known: Option<Vec<_>> = covering.clone().map(|row| values.ratio(row)).collect();
            let value = known.filter(|known| !known.is_empty()).map(|known| match combine {
                Combine::Sum => known.iter().sum(),
                Combine::Mean => {
                    known.iter().sum::<Ratio>() / Ratio::from_integer(known.len().into())
                }
                Combine::Max => known.into_iter().max().unwrap(),
            });
            let value = value.map(|value| value.to_f64().unwrap());
            match expected.last_mut() {
                _ if covering.count() == 0 => {}
                Some((_, end, last)) if (*end, *last) == (base, value) => *end += 1,
                _ => expected.push((base, base + 1, value)),
            }
        }

        let data = [Data::bigints(starts), Data::bigints(ends), values];
        for arch in instruction_sets() {
            let lease = tiny_lease(tiny_tuning(arch, rng), rng);
            let unlimited = Store::tuned(Tuning { arch, ..Tuning::default() });
            let store = if rng.bool() { &lease.0 } else { &unlimited };
            let mut states = [None, None, None];
            for rows in Vec::from_iter(0..len).chunks(rng.usize(1..=len)) {
                let columns = data.each_ref().map(|data| data.column(rows));
                let layers = Layers::new(&columns, arch).unwrap();
                layers.add_to(&mut states[rng.usize(..3)], 0..rows.len(), combine, store).unwrap();
            }
            let (mut whole, mut piles) = (None, Vec::new());
            for state in states.iter().flatten() {
                state.read(|intervals, store| intervals.merge_into(&mut whole, store)).unwrap();
            }
            let report = |pile| {
                piles.push(pile);
                Ok(())
            };
            whole.unwrap().read(|intervals, store| intervals.pile_up(store, report)).unwrap();
            let found = piles.iter().map(|pile| {
                (pile.span.start, pile.span.end, Some(pile.value).filter(|value| !value.is_nan()))
            });
            assert_eq!(Vec::from_iter(found), expected);
        }
    });
}
