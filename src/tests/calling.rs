//! The peak caller's passes over a chromosome, against the same done base by base.

use fastrand::Rng;
use pulp::Arch;

use super::{for_seeds, tiny_tuning};
use crate::calling::Gathering;
use crate::calling::internals::{Bar, Coverage, Excess, Relief, WINDOW, Windows};
use crate::spill::Store;
use crate::track::{Rows, Series, Span, Values};

const FIRST: i64 = -2500;
const LAST: i64 = 6000;

/// Random rows that were gathered in random order, and the depth of each base that is open.
struct Case {
    coverage: Coverage,
    open: Vec<Span>,
    depths: Vec<Option<f64>>,
}

fn random_spans(rng: &mut Rng, widest: i64, longest_gap: i64) -> Vec<Span> {
    let (mut spans, mut start) = (Vec::new(), FIRST);
    while start < LAST {
        let end = LAST.min(start + rng.i64(1..=widest));
        spans.push(Span { start, end });
        start = end + rng.i64(-longest_gap..=longest_gap).max(0);
    }
    spans
}

fn case(rng: &mut Rng) -> Case {
    let store = Store::tuned(tiny_tuning(Arch::new(), rng));
    let widest = [2, 40, 1500][rng.usize(..3)];
    let (mut spans, mut open) = (random_spans(rng, widest, widest), random_spans(rng, 3000, 50));
    open.dedup_by(|next, last| next.start == last.end);
    let mut depths: Vec<_> = (FIRST..LAST)
        .map(|at| open.iter().any(|it| (it.start..it.end).contains(&at)).then_some(0.0))
        .collect();
    rng.shuffle(&mut spans);
    let mut rows = Gathering::default();
    for Span { start, end } in spans {
        let value = f64::from(rng.u8(..9));
        let bases = &mut depths[(start - FIRST) as usize..(end - FIRST) as usize];
        bases.iter_mut().flatten().for_each(|depth| *depth = value);
        let (values, widths) = (Series::Regular(value), Series::Regular((end - start) as f64));
        let (starts, values) = (Series::Regular(start), Values::Others(values.into()));
        rows.push(&Rows { len: 1, starts, values, widths: widths.into() }, &store).unwrap();
    }
    Case { coverage: Coverage::new("c".into(), rows, store).unwrap(), open, depths }
}

/// The longest stretches in which no prefix or suffix scores below 0, and no part below
/// `-max_drop`. None holds a `None`.
fn extents(scores: &[Option<f64>], bar: Bar) -> Vec<Span> {
    let (mut found, mut first) = (Vec::new(), 0);
    while first < scores.len() {
        let (mut sum, mut top, mut end) = (0.0, 0.0, first + 1);
        for (last, score) in scores.iter().enumerate().skip(first) {
            sum += score.unwrap_or(f64::NEG_INFINITY);
            if sum < 0.0 || top - sum > bar.max_drop {
                break;
            }
            if sum >= top {
                (top, end) = (sum, last + 1);
            }
        }
        if top >= bar.min_score {
            found.push(Span { start: FIRST + first as i64, end: FIRST + end as i64 });
        }
        first = end;
    }
    found
}

#[test]
fn extents_follow_the_relief_and_avoid_what_is_excluded() {
    for_seeds(150, |rng| {
        let Case { coverage, open, depths } = case(rng);
        let heights: Vec<f32> =
            (0..rng.usize(..6)).map(|_| f32::from(rng.u8(1..8)) / 4.0).collect();
        let relief = Relief { start: WINDOW * rng.i64(-3..2), heights: &heights, floor: 1.0 };
        let height = |at: i64| {
            let index = usize::try_from((at - relief.start).div_euclid(WINDOW)).ok();
            index.and_then(|index| heights.get(index)).map_or(1.0, |&it| f64::from(it).max(1.0))
        };
        let bar = Bar { level: 3.5, min_score: 4.0, max_drop: f64::from(rng.u8(..)) };
        let scores =
            (FIRST..).zip(&depths).map(|(at, depth)| Some((*depth)? - bar.level * height(at)));

        let found = Excess::over(bar).extents(&coverage, &open, relief).unwrap();
        let spans: Vec<_> = found.iter().map(|extent| extent.span).collect();
        assert_eq!(spans, extents(&scores.collect::<Vec<_>>(), bar));
        for extent in found {
            let bases = extent.span.start..extent.span.end;
            let area: f64 = bases.clone().filter_map(|at| depths[(at - FIRST) as usize]).sum();
            assert_eq!((extent.area, extent.exposure), (area, bases.map(height).sum()));
        }
    });
}

#[test]
fn windows_sum_the_open_bases_from_the_first_read_to_the_last() {
    for_seeds(100, |rng| {
        let Case { coverage, open, depths } = case(rng);
        let bases = || (FIRST..).zip(&depths).filter_map(|(at, depth)| Some((at, (*depth)?)));
        let covered: Vec<_> = bases().filter(|it| it.1 > 0.0).map(|it| it.0).collect();
        let bases: Vec<_> = bases()
            .filter(|it| covered.first() <= Some(&it.0) && Some(&it.0) <= covered.last())
            .collect();
        let windows = bases.chunk_by(|a, b| a.0.div_euclid(WINDOW) == b.0.div_euclid(WINDOW));
        let expected = windows.map(|all| (all.iter().map(|it| it.1).sum(), all.len() as f64));

        let found = Windows::of(&coverage, &open).unwrap();
        let found = found.all().filter(|it| it.bases > 0.0).map(|it| (it.area, it.bases));
        assert_eq!(found.collect::<Vec<(f64, f64)>>(), expected.collect::<Vec<_>>());
    });
}
