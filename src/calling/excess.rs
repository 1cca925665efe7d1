//! The extents of a chromosome above a level that follows its relief.
//!
//! The search for extents knows only flat levels, so it is shown the track less the level, and
//! asked for what stays above 0. A depth of 9 where the level is 4 and the relief 2 is shown as 1.

use dashu_ratio::RBig;

use super::coverage::Coverage;
use super::relief::Relief;
use super::runs::{Run, Runs, layout, width};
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
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub span: Span,
    pub area: f64,
    /// Its area above the level.
    pub score: f64,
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
            layout(),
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
        let (mut runs, mut found) = (Runs::new(&self.query)?, Vec::new());
        // The last run's stretch and level, and how far both go on.
        let (mut stretch, mut level, mut until) = (None, 0.0, i64::MIN);
        coverage.for_each_within(open, |index, Run { span, value }| {
            if span.end <= until {
                runs.extend_to(span.start, -level, &mut found)?;
                return Ok(runs.extend_to(span.end, value * self.zoom - level, &mut found)?);
            }
            match stretch.replace(index) {
                None => runs.end = span.start,
                // No extent may bridge what is excluded.
                Some(last) if last != index => {
                    runs.extend_to(runs.end + 1, -self.max_drop - 1.0, &mut found)?;
                    runs.extend_to(span.start, -self.level, &mut found)?;
                }
                // A gap that no extent can bridge where the relief is lowest needs no closer look.
                _ if self.level * (span.start - runs.end) as f64 > self.max_drop => {
                    runs.extend_to(span.start, -self.level, &mut found)?;
                }
                _ => {}
            }
            for (end, value) in [(span.start, 0.0), (span.end, value * self.zoom)] {
                while runs.end < end {
                    let (height, step_ends) = relief.at(runs.end);
                    (level, until) = (self.level_at(height), step_ends.min(open[index].end));
                    runs.extend_to(end.min(until), value - level, &mut found)?;
                }
            }
            Ok(())
        })?;
        runs.show(&mut found)?;
        let mut extents = self.query.answers(found)?;
        extents.sort_unstable_by_key(|extent| extent.segment.from);
        Ok(memory::collect(extents.iter().map(|extent| {
            let span = Span { start: extent.segment.from, end: extent.segment.to };
            let below = relief.over(span).map(|run| self.level_at(run.value) * width(run.span));
            let area = (extent.score + below.sum::<f64>()) / self.zoom;
            Candidate {
                span,
                area,
                score: extent.score / self.zoom,
                exposure: relief.over(span).map(Run::area).sum(),
            }
        }))?)
    }

    #[inline(always)]
    fn level_at(&self, height: f64) -> f64 {
        (self.level * height) as i64 as f64
    }
}
