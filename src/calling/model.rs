//! The background and the fold of a typical peak, and the level that lies between them.

use std::f64::consts::E;
use std::ops::RangeInclusive;

use super::excess::{Bar, Candidate};
use super::mark::Mark;
use super::significance::{least_surprise, surprise};
use super::windows::Tally;
use crate::track::Span;

/// The deeper a library, the lower the fold that stands out from its noise. The least fold comes
/// down to where a peak of this many bases would, but no further than to a threefold one.
const NARROWEST_PEAK: f64 = 100.0;
const LOWEST_FOLD: f64 = 3.0;
const FOLD_STEP: f64 = 0.1;

/// A peak always bridges a dip that is no worse than this many bases without reads. In a deep
/// library, the noise on its flanks would otherwise cut it into slivers.
const SHORTEST_DIP: f64 = 50.0;

/// An extent counts for at most this many times the median fold, or one tower would set the level.
const TOWER: f64 = 3.0;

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
    let density = |extent: &Candidate| extent.area / extent.exposure;
    let bases = |Candidate { span: Span { start, end }, .. }: &Candidate| end - start;
    extents
        .sort_unstable_by(|a, b| density(a).total_cmp(&density(b)).then(bases(a).cmp(&bases(b))));
    let (all, mut so_far) = (extents.iter().map(bases).sum::<i64>(), 0);
    let median = extents.iter().find(|extent| {
        so_far += bases(extent);
        2 * so_far >= all
    })?;
    let most = TOWER * density(median);
    let capped = extents.iter().map(|extent| density(extent).min(most) * bases(extent) as f64);
    Some(capped.sum::<f64>() / all as f64)
}
