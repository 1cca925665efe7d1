//! Where a peak is highest: the middle of its densest core.

use super::coverage::Coverage;
use super::runs::{Run, layout, show};
use crate::cores::{Bounds, Query};
use crate::error::Result;
use crate::memory;
use crate::number::Exact;
use crate::search::Search;
use crate::track::{Shape, Span};

/// In bases: wide enough to smooth the steps of single reads. Wider cores miss motifs more often.
const CORE: i64 = 50;

/// Of each of `peaks`, which are in order, and begin and end with a read.
pub fn summits(coverage: &Coverage, peaks: &[Span]) -> Result<Vec<i64>> {
    let core = || Exact::new(CORE.into(), 0);
    let bounds = Bounds::new(Shape::Runs, core(), Some(core()));
    let query = Query { layout: layout(None), bounds, k: 1, min_density: f64::NEG_INFINITY };
    let mut summits = memory::with_capacity(peaks.len())?;
    let mut peak = Vec::<Run>::new();
    coverage.for_each_within(peaks, |index, run| {
        if let Some(last) = peak.last().filter(|last| last.span.end < run.span.start) {
            let span = Span { start: last.span.end, end: run.span.start };
            memory::push(&mut peak, Run { span, value: 0.0 })?;
        }
        memory::push(&mut peak, run)?;
        if run.span.end == peaks[index].end {
            let mut found = Default::default();
            show(&peak, &query, &mut found)?;
            let top = match query.answers(found)?.first() {
                Some(core) => with_its_ties(Span { start: core.from, end: core.to }, &peak),
                None => peaks[index],
            };
            summits.push(top.start + (top.end - top.start) / 2);
            peak.clear();
        }
        Ok(())
    })?;
    Ok(summits)
}

/// The search gives the first of equal cores. This slides it on for as long as it gains what it
/// loses, and gives all that it passes over: the whole of a flat top.
fn with_its_ties(core: Span, runs: &[Run]) -> Span {
    let run_at = |position| runs.get(runs.partition_point(|run| run.span.end <= position));
    let mut end = core.end;
    while let (Some(lost), Some(gained)) = (run_at(end - CORE), run_at(end))
        && lost.value == gained.value
    {
        end = (lost.span.end + CORE).min(gained.span.end);
    }
    Span { end, ..core }
}
