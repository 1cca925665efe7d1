//! The grid of the join, whatever share of the intervals it has seen. The functions themselves face
//! their oracles in `test/`, since half of each is SQL.

use fastrand::Rng;

use super::for_seeds;
use crate::chromosome::key;
use crate::intervals::grid::Grid;
use crate::intervals::sample::Sample;
use crate::track::Span;

fn grid_of<const CAPACITY: usize>(spans: &[Span]) -> Grid {
    let mut whole = Sample::<CAPACITY>::default();
    for half in spans.chunks(spans.len().div_ceil(2)) {
        let mut sample = Sample::<CAPACITY>::default();
        half.chunks(7).for_each(|few| sample.add("1", few.iter().copied()).unwrap());
        whole.absorb(&sample).unwrap();
    }
    whole.grid().unwrap()
}

fn random_spans(rng: &mut Rng) -> Vec<Span> {
    let span = |rng: &mut Rng| match rng.i64(-99..99) {
        start if rng.u8(..) < 4 => Span { start, end: i64::MAX },
        end if rng.u8(..) < 4 => Span { start: i64::MIN, end },
        start => Span { start, end: start + rng.choice([1, 1, 2, 9, 70]).unwrap() },
    };
    (0..rng.usize(1..80)).map(|_| span(rng)).collect()
}

#[test]
fn intervals_that_share_a_base_share_a_cell() {
    for_seeds(500, |rng| {
        let (these, those) = (random_spans(rng), random_spans(rng));
        for grid in [grid_of::<1000>(&those), grid_of::<9>(&those), grid_of::<1>(&those)] {
            let (cuts, mut window) = (grid.chromosome("1").unwrap(), 0);
            for (this, that) in these.iter().flat_map(|a| those.iter().map(move |b| (a, b))) {
                let [a, b] = [this, that].map(|&span| cuts.cells(span, &mut window));
                let share_a_base = this.start.max(that.start) < this.end.min(that.end);
                assert!(!share_a_base || a.start.max(b.start) < a.end.min(b.end));
            }
        }
    });
}

/// The rows and the pairs that DuckDB's join would see are a few for each row and each result.
#[test]
fn the_work_of_a_join_is_linear() {
    const ROWS: i64 = 20_000;
    let spans = |at: fn(i64) -> [i64; 2]| (0..ROWS).map(at).map(|[start, end]| Span { start, end });
    let bases: Vec<_> = spans(|row| [row, row + 1]).collect();
    let shapes: [Vec<_>; 4] = [
        bases.clone(),
        bases.iter().copied().chain([Span { start: 0, end: 1 << 60 }]).collect(),
        spans(|row| [-1 - row, 0]).collect(),
        spans(|row| [row % 2 * ROWS - 1, row % 2 * ROWS]).collect(),
    ];
    for those in shapes {
        let results: i64 = those.iter().map(|it| (it.end.min(ROWS) - it.start.max(0)).max(0)).sum();
        for grid in [grid_of::<100_000>(&those), grid_of::<5000>(&those)] {
            let cuts = grid.chromosome("1").unwrap();
            let mut in_cell = vec![0; cuts.next_cell];
            those.iter().flat_map(|&it| cuts.cells(it, &mut 0)).for_each(|cell| in_cell[cell] += 1);
            let met = bases.iter().flat_map(|&it| cuts.cells(it, &mut 0)).map(|cell| in_cell[cell]);
            let work = in_cell.iter().copied().chain(met).sum::<i64>();
            assert!(work < 12 * (ROWS + results), "{work} for {results} results");
        }
    }
}

#[test]
fn names_of_one_chromosome_have_one_key() {
    for (names, expected) in [
        (["7", "chr7", "NC_000007.14", "NC_000073.6"], "7"),
        (["x", "ChrX", "NC_000023", "NC_000086.8"], "X"),
        (["M", "chrMT", "NC_012920.1", "NC_005089.1"], "MT"),
    ] {
        assert_eq!(names.map(key), [expected; 4]);
    }
    for name in ["chromosome_1", "chr", "NC_000025.1", "NC_000007.x", "NT_000007.1", "é"] {
        assert_eq!(key(name), name);
    }
}
