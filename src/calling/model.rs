//! The background and the fold of a typical peak, and the level that lies between them.

use std::f64::consts::E;
use std::ops::RangeInclusive;

use super::excess::{Bar, Candidate};
use super::mark::Mark;
use super::runs::width;
use super::significance::{least_surprise, surprise};
use super::windows::Tally;

/// The deeper a library, the lower the fold that stands out from its noise. The least fold comes
/// down to where a peak of this many bases would, but no further than to a threefold one.
const NARROWEST_PEAK: f64 = 100.0;
const LOWEST_FOLD: f64 = 3.0;
const FOLD_STEP: f64 = 0.1;

/// A peak always bridges a dip that is no worse than this many bases without reads. In a deep
/// library, the noise on its flanks would otherwise cut it into slivers.
const SHORTEST_DIP: f64 = 50.0;

/// An extent that is this many times as dense as the median one is taken for an artefact, and says
/// nothing of the fold. Nor does any count for more than this many times the median width.
const OUTLIER: f64 = 10.0;

pub struct Model {
    pub background: f64,
    fold: f64,
    folds: RangeInclusive<f64>,
    pub unit: f64,
    /// Of the genome.
    bases: f64,
}

impl Model {
    /// The first guess: all is background, and peaks are as weak as they may be.
    pub fn new(genome: Tally, unit: f64, mark: Mark) -> Self {
        let (background, folds) = (genome.area / genome.bases, mark.folds());
        let mut model = Self { background, fold: *folds.start(), folds, unit, bases: genome.bases };
        let due = background * NARROWEST_PEAK / unit;
        let needed = least_surprise(model.fragments());
        while model.fold > LOWEST_FOLD && surprise(model.fold - FOLD_STEP, 1.0) * due >= needed {
            model.fold -= FOLD_STEP;
        }
        model.folds = model.fold..=*model.folds.end();
        model
    }

    /// How many the background holds. Each could begin a false peak.
    pub fn fragments(&self) -> f64 {
        (self.background * self.bases / self.unit).max(E)
    }

    /// For the extents that are surely peaks: a peak is likelier than background by odds of the
    /// number of fragments. A dip at the same odds parts two.
    pub fn sure(&self) -> Bar {
        let level = self.background * (self.fold - 1.0) / self.fold.ln();
        let min_score = self.fragments().ln() * self.unit / self.fold.ln();
        Bar { level, min_score, max_drop: min_score.max(level * SHORTEST_DIP) }
    }

    /// For all extents that rise above the level by a fragment or more.
    pub fn possible(&self) -> Bar {
        Bar { min_score: self.unit, ..self.sure() }
    }

    /// Learns from the `sure` extents, and from what lies `outside` them.
    pub fn refit(&mut self, sure: &mut [Candidate], outside: Tally) {
        if outside.bases > 0.0 {
            // One fragment more, since a track may have been cleared of all but its peaks.
            self.background = (outside.area.max(0.0) + self.unit) / outside.bases;
        }
        if let Some(density) = typical_density(sure) {
            self.fold = (density / self.background).clamp(*self.folds.start(), *self.folds.end());
        }
    }
}

/// The mean over the bases of `extents`, each against its relief.
fn typical_density(extents: &mut [Candidate]) -> Option<f64> {
    let middle = extents.len().checked_sub(1)? / 2;
    let by_width = |a: &Candidate, b: &Candidate| width(a.span).total_cmp(&width(b.span));
    let widest = OUTLIER * width(extents.select_nth_unstable_by(middle, by_width).1.span);
    let weight = |extent: &Candidate| width(extent.span).min(widest);
    let density = |extent: &Candidate| extent.area / extent.exposure;
    extents.sort_unstable_by(|a, b| density(a).total_cmp(&density(b)).then(by_width(a, b)));
    let (all, mut so_far) = (extents.iter().map(weight).sum::<f64>(), 0.0);
    let median = extents.iter().find(|extent| {
        so_far += weight(extent);
        2.0 * so_far >= all
    })?;
    let usual = extents.iter().filter(|extent| density(extent) <= OUTLIER * density(median));
    let area: f64 = usual.clone().map(|extent| density(extent) * weight(extent)).sum();
    Some(area / usual.map(weight).sum::<f64>())
}
