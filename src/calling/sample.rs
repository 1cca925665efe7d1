//! One sample on its way from windows to peaks.

use super::control::Controlled;
use super::coverage::Coverage;
use super::crew::Crew;
use super::excess::{Candidate, Excess};
use super::fault::{Fault, Role};
use super::library::{Library, has_only_piles, occupied};
use super::mark::Mark;
use super::model::Model;
use super::relief::Relief;
use super::runs::width;
use super::significance::{Discoveries, surprise};
use super::summit::summits;
use super::windows::{Tally, WINDOW, Windows};
use crate::error::Result;
use crate::memory;
use crate::track::Span;

/// The model is fitted to the extents that it gives, until its level moves by less than this share,
/// or for so many rounds. More would change little.
const SETTLED: f64 = 0.02;
const ROUNDS: usize = 7;

/// The windows on either side of a narrow peak that stand in for a control.
const LOCAL_FLANK: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Peak {
    pub span: Span,
    pub summit: i64,
    pub density: f64,
    pub fold: f64,
    pub surprise: f64,
    pub q: f64,
    pub rank: i64,
}

pub struct Chromosome<'a> {
    pub coverage: &'a Coverage,
    /// The stretches that are not excluded.
    pub open: &'a [Span],
    pub windows: Windows,
    pub control: Option<&'a Controlled>,
    /// Its background over the genome's, if it is so deep as to have its own.
    pub depth: Option<f64>,
}

/// The peaks of each of `chromosomes`, in order of position.
pub fn call(
    mut chromosomes: Vec<Chromosome<'_>>,
    mark: Mark,
    fdr: f64,
    crew: Crew,
) -> Result<Vec<Vec<Peak>>> {
    let windows = windows_of(&chromosomes)?;
    if occupied(&windows) == 0 {
        return Ok(Vec::new());
    }
    let library = Library::of(&windows, mark, crew)?;
    for (chromosome, depth) in chromosomes.iter_mut().zip(&library.depths) {
        chromosome.depth = depth.map(|depth| (depth / library.mean()).max(1.0));
    }
    let (model, extents) = fit(&chromosomes, &library, mark, crew)?;

    let found = memory::collect(chromosomes.iter().zip(extents))?;
    let weighed = crew.map(&found, |(chromosome, extents)| {
        Ok((chromosome.coverage, chromosome.weigh(extents, &model, &library, mark)?))
    })?;
    drop(found);
    let surprises = weighed.iter().flat_map(|(_, peaks)| peaks).map(|peak| peak.surprise);
    let discoveries = Discoveries::among(surprises, model.fragments())?;

    let mut peaks = crew.map(&weighed, |(coverage, peaks)| {
        let with_q = peaks.iter().map(|&peak| Peak { q: discoveries.q(peak.surprise), ..peak });
        let mut peaks = memory::collect(with_q)?;
        peaks.retain(|peak| peak.q <= fdr && peak.surprise > 0.0);
        let spans = memory::collect(peaks.iter().map(|peak| peak.span))?;
        peaks.iter_mut().zip(summits(coverage, &spans)?).for_each(|(peak, at)| peak.summit = at);
        Ok(peaks)
    })?;
    rank(&mut peaks)?;
    Ok(peaks)
}

/// Ties go to the earlier chromosome, and then to the earlier start.
fn rank(chromosomes: &mut [Vec<Peak>]) -> memory::Result<()> {
    let mut all = memory::with_capacity(chromosomes.iter().map(Vec::len).sum())?;
    all.extend(chromosomes.iter_mut().flatten().enumerate());
    all.sort_unstable_by(|(i, a), (j, b)| b.surprise.total_cmp(&a.surprise).then(i.cmp(j)));
    all.into_iter().zip(1..).for_each(|((_, peak), rank)| peak.rank = rank);
    Ok(())
}

fn windows_of<'a>(chromosomes: &'a [Chromosome<'_>]) -> memory::Result<Vec<&'a Windows>> {
    memory::collect(chromosomes.iter().map(|chromosome| &chromosome.windows))
}

/// The model, and all the extents of each chromosome in its last round.
fn fit(
    chromosomes: &[Chromosome<'_>],
    library: &Library,
    mark: Mark,
    crew: Crew,
) -> Result<(Model, Vec<Vec<Candidate>>)> {
    let unit = library.unit.ok_or(Fault::TooLittle(Role::Track))?;
    let (mut model, mut round) = (Model::new(library.genome, unit, mark), 1);
    loop {
        let bar = model.sure();
        // The first guess is low, and would let much of the noise through.
        let excess = Excess::over(if round == 1 { bar } else { model.possible() });
        let found = crew.map(chromosomes, |chromosome| chromosome.extents(&excess))?;
        let (mut sure, mut outside) = (Vec::new(), library.genome);
        for (chromosome, extents) in
            chromosomes.iter().zip(&found).filter(|it| it.0.depth.is_none())
        {
            let first = sure.len();
            for &extent in extents.iter().filter(|extent| extent.score >= bar.min_score) {
                memory::push(&mut sure, extent)?;
            }
            let inside = chromosome.share_of(&sure[first..], library.cap);
            outside =
                Tally { area: outside.area - inside.area, bases: outside.bases - inside.bases };
        }
        if sure.is_empty() && has_only_piles(&windows_of(chromosomes)?, unit) {
            return Err(Fault::OnlyPeaks.into());
        }
        model.refit(&mut sure, outside);
        let is_settled = (model.sure().level / bar.level - 1.0).abs() < SETTLED;
        if round == ROUNDS || round > 1 && is_settled {
            return Ok((model, found));
        }
        round += 1;
    }
}

impl Chromosome<'_> {
    fn relief(&self) -> Relief<'_> {
        let relief = self.control.map_or(Relief::FLAT, Controlled::relief);
        Relief { floor: self.depth.unwrap_or(relief.floor), ..relief }
    }

    fn extents(&self, excess: &Excess) -> Result<Vec<Candidate>> {
        excess.extents(self.coverage, self.open, self.relief())
    }

    /// What `extents` add to the genome's tally, in which no window counts for more than `cap`.
    fn share_of(&self, extents: &[Candidate], cap: f64) -> Tally {
        let under = |extent: &Candidate| self.windows.under(extent.span);
        let clusters = extents.chunk_by(|this, next| under(next).start < under(this).end);
        let shares = clusters.map(|cluster| {
            let windows = under(&cluster[0]).start..under(&cluster[cluster.len() - 1]).end;
            let areas = &self.windows.areas[windows];
            let inside: f64 = cluster.iter().map(|extent| extent.area).sum();
            let counted: f64 = areas.iter().map(|area| area.min(cap)).sum();
            let left = (areas.iter().sum::<f64>() - inside).min(counted);
            Tally { area: counted - left, bases: cluster.iter().map(|it| width(it.span)).sum() }
        });
        shares.sum()
    }

    /// Sets each extent against its background. Without a control, a narrow peak must also stand out
    /// from its surroundings. Those include the peak, so they do not bear on its fold.
    fn weigh(
        &self,
        extents: &[Candidate],
        model: &Model,
        library: &Library,
        mark: Mark,
    ) -> Result<Vec<Peak>> {
        let spans = memory::collect(extents.iter().map(|extent| extent.span))?;
        let piles = self.control.map(|control| control.piles(&spans)).transpose()?;
        Ok(memory::collect(extents.iter().enumerate().map(|(index, extent)| {
            let Candidate { span, area, exposure, .. } = *extent;
            let pile = piles.as_ref().map_or(0.0, |piles| piles[index] * library.mean());
            let expected = pile.max(model.background * exposure);
            let local = match (self.control, mark) {
                (None, Mark::Narrow) => self.mean_around(span, model) * width(span),
                _ => 0.0,
            };
            let surprise = surprise(area / model.unit, expected.max(local) / model.unit);
            let (density, fold) = (area / width(span), area / expected);
            Peak { span, density, fold, surprise, ..Peak::default() }
        }))?)
    }

    /// Background stands in for bases that are excluded or beyond the chromosome's ends.
    fn mean_around(&self, span: Span, model: &Model) -> f64 {
        let windows = self.windows.under(span);
        let wanted = (windows.len() + 2 * LOCAL_FLANK) as f64 * WINDOW as f64;
        let Tally { area, bases } = self.windows.around(windows, LOCAL_FLANK).sum();
        (area + (wanted - bases) * model.background * self.relief().floor) / wanted
    }
}
