//! What all the samples of one call share: the options, the control and what is excluded.

use std::collections::BTreeMap;
use std::slice;
use std::sync::Arc;

use super::control::Control;
use super::coverage::{Coverage, stretches_outside};
use super::crew::Crew;
use super::fault::Fault;
use super::gathering::Gathering;
use super::mark::Mark;
use super::runs::EVERYWHERE;
use super::sample::{self, Chromosome, Peak};
use super::windows::{self, Windows};
use crate::error::Result;
use crate::spill::{Resident, Store};
use crate::track::Span;
use crate::{chromosome, memory};

/// The rows of one chromosome in one sample of one input.
pub struct Part {
    /// As that input spells it.
    pub name: String,
    pub rows: Arc<Resident<Gathering>>,
}

impl Part {
    fn key(&self) -> &str {
        chromosome::key(&self.name)
    }
}

#[derive(Clone, Copy)]
pub struct Options {
    pub mark: Mark,
    pub fdr: f64,
}

pub struct Caller {
    options: Options,
    store: Arc<Store>,
    crew: Crew,
    /// What `exclude` leaves of the chromosomes that it names, by their keys.
    open: BTreeMap<String, Vec<Span>>,
    control: Option<Control>,
}

impl Caller {
    pub fn new(
        options: Options,
        control: Option<Vec<Part>>,
        exclude: Vec<Part>,
        store: &Arc<Store>,
    ) -> Result<Self> {
        if !(options.fdr > 0.0 && options.fdr <= 1.0) {
            return Err(Fault::Fdr(options.fdr).into());
        }
        let (crew, store) = (Crew { threads: store.settings.threads }, Arc::clone(store));
        let mut caller = Self { options, store, crew, open: BTreeMap::new(), control: None };
        for excluded in caller.added_up(exclude)? {
            caller.open.insert(excluded.key().to_owned(), stretches_outside(&excluded)?);
            memory::check()?;
        }
        if let Some(control) = control {
            let control = caller.added_up(control)?;
            let windows = caller.windows(&control)?;
            caller.control = Some(Control::new(control, &windows, options.mark, crew)?);
        }
        Ok(caller)
    }

    /// The peaks of each of a sample's `parts`. Ties in rank go to the earlier part.
    pub fn call(&self, parts: &[Part]) -> Result<Vec<Vec<Peak>>> {
        let coverages = self.crew.map(parts, |part| self.coverage(slice::from_ref(part)))?;
        let windows = self.windows(&coverages)?;
        let chromosomes = coverages.iter().zip(windows).map(|(coverage, windows)| Chromosome {
            coverage,
            open: self.open(coverage),
            windows,
            control: self.control.as_ref().and_then(|control| control.on(coverage.key())),
            depth: None,
        });
        let Options { mark, fdr } = self.options;
        sample::call(memory::collect(chromosomes)?, mark, fdr, self.crew)
    }

    /// One coverage for all the parts of each chromosome, in order of key.
    fn added_up(&self, mut parts: Vec<Part>) -> Result<Vec<Coverage>> {
        parts.sort_unstable_by(|this, that| this.key().cmp(that.key()));
        let mut coverages = Vec::new();
        for parts in parts.chunk_by(|this, next| this.key() == next.key()) {
            memory::push(&mut coverages, self.coverage(parts)?.with_overlaps())?;
        }
        Ok(coverages)
    }

    fn coverage(&self, parts: &[Part]) -> Result<Coverage> {
        let mut all = Gathering::default();
        for part in parts {
            part.rows.read(|rows, store| all.merge(rows, store))?;
        }
        Coverage::new(parts[0].name.clone(), all, Arc::clone(&self.store))
    }

    fn open(&self, coverage: &Coverage) -> &[Span] {
        self.open.get(coverage.key()).map_or(&[EVERYWHERE], Vec::as_slice)
    }

    fn windows(&self, genome: &[Coverage]) -> Result<Vec<Windows>> {
        windows::require_genome_sized(genome)?;
        self.crew.map(genome, |coverage| Windows::of(coverage, self.open(coverage)))
    }
}
