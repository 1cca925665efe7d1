//! What the windows tell of a library as a whole: the area of one fragment, and the mean depth.
//!
//! Neither may be swayed by peaks, by towers of repeats, by stretches that cannot be mapped, or by
//! an organelle at a thousand times the depth.

use super::crew::Crew;
use super::mark::Mark;
use super::windows::{Tally, WINDOW, Windows};
use crate::error::Result;
use crate::memory;

/// The fewest windows that a background is fitted to. A mitochondrion has as many.
pub const FEWEST_WINDOWS: usize = 16;
/// So many windows, evenly spread, pin a quantile or the unit down to a percent.
const ENOUGH_WINDOWS: usize = 100_000;
/// Noise is measured over longer stretches only while there are this many of them.
const FEWEST_STRETCHES: usize = 60;

/// A chromosome so many times as deep as the genome has a background of its own, if it has enough
/// windows not to be one peak.
const DEEP: f64 = 10.0;
const FEWEST_DEEP_WINDOWS: usize = 10;

/// A step between neighbours of more than three standard deviations is an edge, and not noise.
const EDGE: f64 = 3.0 * 3.0;
/// Neighbours that differ by less than this share differ only by rounding.
const TIE: f64 = 1e-9;
/// No window counts for more than this quantile of those that hold reads.
const CAP: f64 = 0.99;
/// An empty stretch in which more fragments were due cannot be mapped: the odds are e^-10.
const MOST_DUE: f64 = 10.0;
/// The unit and the mean each decide what is left out of them. They settle in fewer rounds.
const UNIT_ROUNDS: usize = 8;
const MEAN_ROUNDS: usize = 3;

/// A unit that spans this many rises in depth is no fragment. One in bins rises twice.
const RISES_OF_A_PILE: f64 = 5.0;

pub struct Library {
    /// The area that one fragment adds, with its duplicates. `None` if there is no noise to tell.
    pub unit: Option<f64>,
    /// The most that a window's area counts for.
    pub cap: f64,
    /// All that can be mapped of the chromosomes that are not deep.
    pub genome: Tally,
    /// For each chromosome: its own depth, if it is deep.
    pub depths: Vec<Option<f64>>,
}

impl Library {
    /// Some of `chromosomes` must hold reads.
    pub fn of(chromosomes: &[&Windows], mark: Mark, crew: Crew) -> Result<Self> {
        let depths = depths_if_deep(chromosomes)?;
        let mut usual = memory::with_capacity(chromosomes.len())?;
        usual.extend(chromosomes.iter().zip(&depths).filter(|it| it.1.is_none()).map(|it| *it.0));
        let unit = unit(&usual, mark)?;
        let cap = quantile(&mut occupied_areas(&usual)?, CAP);
        let genome = mappable(&usual, cap, unit.unwrap_or(0.0), crew)?;
        Ok(Self { unit, cap, genome, depths })
    }

    pub fn mean(&self) -> f64 {
        self.genome.area / self.genome.bases
    }
}

fn depths_if_deep(chromosomes: &[&Windows]) -> memory::Result<Vec<Option<f64>>> {
    let usual = quantile(&mut occupied_areas(chromosomes)?, 0.5);
    let mut depths = memory::with_capacity(chromosomes.len())?;
    for &windows in chromosomes {
        // Counting the deep windows is quicker than finding each chromosome's median.
        let deep = windows.areas.iter().filter(|&&area| area > DEEP * usual).count();
        depths.push(if deep >= FEWEST_DEEP_WINDOWS && 2 * deep > windows.occupied {
            Some(quantile(&mut occupied_areas(&[windows])?, 0.5) / WINDOW as f64)
        } else {
            None
        });
    }
    Ok(depths)
}

/// If two neighbours of one size hold the areas x and y, (x - y)² / (x + y) averages to the unit,
/// whatever the depth is there.
fn unit(chromosomes: &[&Windows], mark: Mark) -> memory::Result<Option<f64>> {
    let size = stretch_size(chromosomes, mark);
    let firsts = chromosomes
        .iter()
        .flat_map(|&windows| (0..windows.len()).step_by(size).map(move |first| (windows, first)));
    let pairs = firsts.clone().zip(firsts.skip(1));
    let mut steps = Vec::new();
    for pair in pairs.step_by((occupied(chromosomes) / size).div_ceil(ENOUGH_WINDOWS).max(1)) {
        let [x, y] = [pair.0, pair.1].map(|(windows, at)| windows.around(at..at + size, 0).sum());
        if let Some(step) = squared_step(x, y) {
            memory::push(&mut steps, step)?;
        }
    }
    if steps.len() < FEWEST_WINDOWS {
        return Ok(None);
    }
    // The median of a squared normal deviate is about half its mean.
    let mut unit = 2.0 * quantile(&mut steps, 0.5);
    for _ in 0..UNIT_ROUNDS {
        let noise = steps.iter().filter(|&&step| step <= EDGE * unit);
        unit = noise.clone().sum::<f64>() / noise.count() as f64;
    }
    Ok(Some(unit))
}

/// How many windows make one neighbour. It must outspan the rows of a track in wide bins.
fn stretch_size(chromosomes: &[&Windows], mark: Mark) -> usize {
    let windows: usize = chromosomes.iter().map(|windows| windows.len()).sum();
    let runs: usize = chromosomes.iter().map(|windows| windows.runs).sum();
    let covered: f64 = chromosomes.iter().map(|windows| windows.covered).sum();
    let two_runs = (2.0 * covered / runs as f64 / WINDOW as f64).ceil() as usize;
    mark.windows_of_a_peak().min(windows / FEWEST_STRETCHES).max(two_runs)
}

/// For neighbours of any sizes. A tie says nothing: it is emptiness, or a constant that was added.
fn squared_step(x: Tally, y: Tally) -> Option<f64> {
    let (this, that) = (x.area * y.bases, y.area * x.bases);
    let step = (this - that).abs();
    (step > TIE * (this + that)).then(|| step / (x.area + y.area) * step / (x.bases * y.bases))
}

fn mappable(chromosomes: &[&Windows], cap: f64, unit: f64, crew: Crew) -> Result<Tally> {
    let capped = |window: Tally| Tally { area: window.area.min(cap), ..window };
    let each = crew.map(chromosomes, |windows| Ok(windows.all().map(capped).sum::<Tally>()))?;
    let whole: Tally = each.into_iter().sum();
    let mut bases = whole.bases;
    for _ in 0..MEAN_ROUNDS {
        let longest = MOST_DUE * unit / whole.area * bases;
        let barren = crew.map(chromosomes, |windows| Ok(in_gaps_beyond(longest, windows)))?;
        bases = whole.bases - barren.iter().sum::<u64>() as f64;
    }
    Ok(Tally { bases, ..whole })
}

/// The bases in empty stretches that are longer than `longest`.
fn in_gaps_beyond(longest: f64, windows: &Windows) -> u64 {
    let (longest, mut gap, mut total) = (longest as u64, 0, 0);
    for Tally { area, bases } in windows.all() {
        total += gap * u64::from((area > 0.0) & (gap > longest));
        gap = (gap + bases as u64) * u64::from(area == 0.0);
    }
    total
}

/// Whether a track is mostly empty, and what passes for its fragments are piles of them.
pub fn has_only_piles(chromosomes: &[&Windows], unit: f64) -> bool {
    let windows: usize = chromosomes.iter().map(|windows| windows.len()).sum();
    let rises: usize = chromosomes.iter().map(|windows| windows.rises).sum();
    let area: f64 = chromosomes.iter().flat_map(|windows| &windows.areas).sum();
    2 * occupied(chromosomes) < windows && unit * rises as f64 > RISES_OF_A_PILE * area
}

pub fn occupied(chromosomes: &[&Windows]) -> usize {
    chromosomes.iter().map(|windows| windows.occupied).sum()
}

/// Of enough of the windows that hold reads, and at least one.
fn occupied_areas(chromosomes: &[&Windows]) -> memory::Result<Vec<f64>> {
    let step = occupied(chromosomes).div_ceil(ENOUGH_WINDOWS);
    let all = chromosomes.iter().flat_map(|windows| &windows.areas).copied();
    let mut areas = Vec::new();
    // A chromosome's first window holds its first read.
    for area in all.step_by(step).filter(|&area| area > 0.0) {
        memory::push(&mut areas, area)?;
    }
    Ok(areas)
}

fn quantile(numbers: &mut [f64], share: f64) -> f64 {
    let index = ((numbers.len() - 1) as f64 * share).round() as usize;
    *numbers.select_nth_unstable_by(index, f64::total_cmp).1
}
