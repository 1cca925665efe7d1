//! Times the search without DuckDB, with and without the screen, and prints the seconds as JSON.
//!
//! Usage: `cargo bench --bench kernel -- ROWS`

#![allow(dead_code, unused_imports, reason = "it uses a part of the modules that it compiles in")]

// The crate has no public API, and these two need nothing else of it.
#[path = "../src/memory.rs"]
mod memory;
#[path = "../src/search/mod.rs"]
mod search;

use std::time::Instant;

use search::kernel::general::general;
use search::kernel::{Goal, Point};
use search::{
    Bounds, Exact, Leaderboard, Numbers, Query, Rows, Series, Shape, Span, Track, Tuning, Values,
};

const WMIN: i64 = 1000;
const WMAX: i64 = 1500;

fn main() {
    let len = std::env::args().nth(1).and_then(|rows| rows.parse().ok()).expect("a row count");
    let mut rng = fastrand::Rng::with_seed(1);
    let values: Vec<i32> = (0..len).map(|_| rng.i32(0..100)).collect();

    // Each gets its input ready-made, in the form that it reads.
    let integers = Values::Integers(Series::from(values.clone()));
    let rows =
        Rows { len, values: integers, widths: Numbers::repeat(1.0.into()), ..Rows::default() };
    let mut points = vec![Point { x: 0, y: 0 }];
    for (row, value) in values.iter().enumerate() {
        points.push(Point { x: points[row].x + 1, y: points[row].y + i64::from(*value) });
    }

    let (screened, screened_pick) = best_of_three(|| with_screen(&rows));
    let (general, general_pick) = best_of_three(|| general_alone(&points));
    assert_eq!(screened_pick, general_pick);
    println!(r#"{{"screened": {screened}, "general": {general}}}"#);
}

fn best_of_three(search: impl Fn() -> Span) -> (f64, Span) {
    let timed = |_| {
        let (start, pick) = (Instant::now(), search());
        (start.elapsed().as_secs_f64(), pick)
    };
    (0..3).map(timed).min_by(|this, that| this.0.total_cmp(&that.0)).unwrap()
}

fn with_screen(rows: &Rows<'static>) -> Span {
    let query = Query {
        shape: Shape::Weighted,
        bounds: Bounds::new(Shape::Weighted, Exact::whole(WMIN), Some(Exact::whole(WMAX))),
        k: 1,
        min_density: f64::NEG_INFINITY,
        value_unit: Exact::whole(1),
        width_unit: Exact::whole(1),
        tuning: Tuning::default(),
    };
    let mut board = Leaderboard::default();
    board.sift(rows, &query).unwrap();
    board.picks(&query).unwrap()[0].span
}

fn general_alone(points: &[Point<i64>]) -> Span {
    let mut best = None;
    general(points, points, &Goal { min: WMIN, max: WMAX, floor: None }, &mut best).unwrap();
    best.map(|best| Span { start: best.from, end: best.to }).unwrap()
}
