//! The extents of a chromosome above a level that follows its relief.
//!
//! The search for extents knows only flat levels, so it is shown the track less the level, and
//! asked for what stays above 0.

use dashu_ratio::RBig;

use super::coverage::Coverage;
use super::relief::Relief;
use super::runs::{Run, layout, show, width};
use crate::error::Result;
use crate::extents::{Least, Query};
use crate::memory;
use crate::number::bit_length;
use crate::search::Search;
use crate::track::Span;

/// The level is cut to a whole number of this many bits, by scaling it and the track alike. Counts
/// then stay whole numbers, on which the search is fastest.
const LEVEL_BITS: i32 = 16;

/// What to search for, in the track's own units.
#[derive(Clone, Copy)]
pub struct Bar {
    /// Where the relief is 1.
    pub level: f64,
    pub min_score: f64,
    pub max_drop: f64,
}

/// An extent, which may be a peak.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub span: Span,
    pub area: f64,
    /// The area of the relief: times the background, that is the area to expect.
    pub exposure: f64,
}

pub struct Excess {
    zoom: f64,
    /// These two are zoomed.
    level: f64,
    max_drop: f64,
    query: Query,
}

impl Excess {
    pub fn over(bar: Bar) -> Self {
        let zoom = 2_f64.powi(LEVEL_BITS - bit_length(bar.level));
        let (level, max_drop) = ((bar.level * zoom).trunc(), (bar.max_drop * zoom).trunc());
        let query = Query::new(
            layout(Some(0)),
            RBig::ZERO,
            RBig::try_from(max_drop).ok(),
            bar.min_score * zoom,
            Least::default(),
            usize::MAX,
        );
        Self { zoom, level, max_drop, query }
    }

    /// In order of position. Each lies within one of the `open` stretches.
    pub fn extents(
        &self,
        coverage: &Coverage,
        open: &[Span],
        relief: Relief<'_>,
    ) -> Result<Vec<Candidate>> {
        let (mut found, mut runs) = (Vec::new(), Vec::new());
        // The stretch of the last run, and its end.
        let mut last = None;
        coverage.for_each_within(open, |stretch, run| {
            // What lies between two stretches is left missing, and no extent spans that.
            if let Some((_, end)) = last.filter(|&(of, end)| of == stretch && end < run.span.start)
            {
                self.add_gap(Span { start: end, end: run.span.start }, relief, &mut runs)?;
            }
            last = Some((stretch, run.span.end));
            self.add(run, relief, &mut runs)?;
            if runs.len() >= self.query.rows_at_a_time() {
                show(&runs, &self.query, &mut found)?;
                runs.clear();
            }
            Ok(())
        })?;
        show(&runs, &self.query, &mut found)?;
        let mut extents = self.query.answers(found)?;
        extents.sort_unstable_by_key(|extent| extent.segment.from);
        Ok(memory::collect(extents.iter().map(|extent| {
            let span = Span { start: extent.segment.from, end: extent.segment.to };
            let below = relief.over(span).map(|run| self.level_at(run.value) * width(run.span));
            let area = (extent.score + below.sum::<f64>()) / self.zoom;
            Candidate { span, area, exposure: relief.over(span).map(Run::area).sum() }
        }))?)
    }

    #[inline(always)]
    fn add(&self, run: Run, relief: Relief<'_>, runs: &mut Vec<Run>) -> memory::Result<()> {
        relief.over(run.span).try_for_each(|Run { span, value: height }| {
            memory::push(runs, Run { span, value: run.value * self.zoom - self.level_at(height) })
        })
    }

    /// A gap that no extent can bridge where the relief is lowest needs no closer look.
    #[inline(always)]
    fn add_gap(&self, span: Span, relief: Relief<'_>, runs: &mut Vec<Run>) -> memory::Result<()> {
        if self.level * width(span) > self.max_drop {
            return memory::push(runs, Run { span, value: -self.level });
        }
        self.add(Run { span, value: 0.0 }, relief, runs)
    }

    #[inline(always)]
    fn level_at(&self, height: f64) -> f64 {
        (self.level * height) as i64 as f64
    }
}
