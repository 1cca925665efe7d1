//! What a control says of the background: where it is raised, and where reads pile up in any sample.
//!
//! A control only ever raises the background. Its dips are mostly chance, and each would be a peak.

use std::collections::BTreeMap;

use super::coverage::Coverage;
use super::crew::Crew;
use super::fault::{Fault, Role};
use super::library::{FEWEST_WINDOWS, Library, occupied};
use super::mark::Mark;
use super::relief::Relief;
use super::significance::surprise;
use super::windows::{Tally, Windows};
use crate::error::Result;
use crate::memory;
use crate::track::Span;

/// The windows on either side that show a change in copy number.
const WIDE_FLANK: usize = 5;
/// Fragments added to both what was found and what was due, so that a stray read raises nothing.
const PRIOR_FRAGMENTS: f64 = 2.0;
/// The surprise from which a control's reads under a peak are a pile: chance gives one in 150.
const PILE: f64 = 5.0;

pub struct Control(BTreeMap<String, Controlled>);

/// The control on one chromosome.
pub struct Controlled {
    coverage: Coverage,
    start: i64,
    heights: Vec<f32>,
    depth: Depth,
}

/// Of the whole control.
#[derive(Clone, Copy)]
struct Depth {
    mean: f64,
    unit: f64,
}

impl Control {
    /// `windows` are those of `chromosomes`.
    pub fn new(
        chromosomes: Vec<Coverage>,
        windows: &[Windows],
        mark: Mark,
        crew: Crew,
    ) -> Result<Self> {
        let windows = memory::collect(windows.iter())?;
        match occupied(&windows) {
            0 => return Err(Fault::EmptyControl.into()),
            1..FEWEST_WINDOWS => return Err(Fault::TooLittle(Role::Control).into()),
            _ => {}
        }
        let library = Library::of(&windows, Mark::Narrow, crew)?;
        let depth = Depth { mean: library.mean(), unit: library.unit.unwrap_or(0.0) };
        let heights = crew.map(&windows, |windows| Ok(depth.heights(windows, mark)?))?;
        let mut control = BTreeMap::new();
        for ((coverage, windows), heights) in chromosomes.into_iter().zip(windows).zip(heights) {
            if !heights.is_empty() {
                let (key, start) = (coverage.key().to_owned(), windows.start);
                control.insert(key, Controlled { coverage, start, heights, depth });
            }
            memory::check()?;
        }
        Ok(Self(control))
    }

    pub fn on(&self, key: &str) -> Option<&Controlled> {
        self.0.get(key)
    }
}

impl Depth {
    /// The greater of a wide mean and, for narrow marks, a near one in which a window's two
    /// neighbours count half.
    fn heights(self, windows: &Windows, mark: Mark) -> memory::Result<Vec<f32>> {
        let prior = PRIOR_FRAGMENTS * self.unit;
        let height = |Tally { area, bases }| (area + prior) / (self.mean * bases + prior);
        memory::collect((0..windows.len()).map(|index| {
            let around = |flank| windows.around(index..index + 1, flank);
            let wide = height(around(WIDE_FLANK).sum());
            let Tally { area, bases } = around(0).chain(around(1)).sum();
            let near = height(Tally { area: area / 2.0, bases: bases / 2.0 });
            (if mark == Mark::Narrow { wide.max(near) } else { wide }) as f32
        }))
    }
}

impl Controlled {
    pub fn relief(&self) -> Relief<'_> {
        Relief { start: self.start, heights: &self.heights, ..Relief::FLAT }
    }

    /// A pile that is narrower than a window hardly shows in the relief. This gives the control's
    /// area in each of `spans`, over its mean, if that is more than the relief explains, and else 0.
    pub fn piles(&self, spans: &[Span]) -> Result<Vec<f64>> {
        let Depth { mean, unit } = self.depth;
        let mut areas = memory::collect(spans.iter().map(|_| 0.0))?;
        self.coverage.for_each_within(spans, |index, run| {
            areas[index] += run.area();
            Ok(())
        })?;
        for (area, &span) in areas.iter_mut().zip(spans) {
            let due = mean * self.relief().over(span).map(|run| run.area()).sum::<f64>();
            *area = if surprise(*area, due) > PILE * unit { *area / mean } else { 0.0 };
        }
        Ok(areas)
    }
}
