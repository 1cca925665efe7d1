//! Stretches of one value, and how they are handed to a search.

use crate::memory::{self, Result};
use crate::number::Exact;
use crate::search::Search;
use crate::track::{Layout, Numbers, Rows, Series, Shape, Span, Tuning, Values};

pub const EVERYWHERE: Span = Span { start: i64::MIN, end: i64::MAX };

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub span: Span,
    pub value: f64,
}

impl Run {
    pub fn area(self) -> f64 {
        self.value * width(self.span)
    }
}

pub fn width(span: Span) -> f64 {
    (span.end - span.start) as f64
}

/// That of runs of doubles.
pub fn layout(max_missing: Option<u64>) -> Layout {
    let (value_unit, width_unit) = (Exact::ONE, Exact::ONE);
    Layout { shape: Shape::Runs, max_missing, value_unit, width_unit, tuning: Tuning::default() }
}

/// Shows `runs`, which are in order, to `search`.
pub fn show<S: Search>(runs: &[Run], search: &S, found: &mut S::Findings) -> Result<()> {
    let column = |of: fn(&Run) -> f64| memory::collect(runs.iter().map(of)).map(Series::from);
    let rows = Rows {
        len: runs.len(),
        starts: memory::collect(runs.iter().map(|run| run.span.start))?.into(),
        values: Values::Others(Numbers::from(column(|run| run.value)?)),
        widths: Numbers::from(column(|run| width(run.span))?),
    };
    search.show(&rows, 0..rows.len, found)
}
