//! The records of a VCF that were called: they pass FILTER, and have a real alternate allele.

use std::sync::Arc;

use memchr::memchr_iter;

use super::calls::{Keys, has_passed};
use super::samples::Samples;
use super::site::{SHAPE, Site};
use crate::formats::Result;
use crate::formats::table::Table;
use crate::formats::text::fields::{Fields, at_tab, parts};
use crate::formats::text::lines::LineFormat;
use crate::memory;

/// These say that the base is unknown, deleted elsewhere, or anything but the reference.
const NOT_REAL: [&str; 6] = ["", ".", "*", "<*>", "<NON_REF>", "<X>"];

pub fn is_real(allele: &str) -> bool {
    !NOT_REAL.contains(&allele)
}

pub struct Called<'a> {
    pub site: Site<'a>,
    /// Those of ALT.
    pub alleles: Vec<&'a str>,
    /// Each allele's, or empty if none is symbolic.
    ends: Vec<i64>,
    pub keys: Keys,
    /// The samples' columns. Empty ones at the end are left off.
    pub calls: &'a str,
    samples: Option<&'a Samples>,
}

impl<'a> Called<'a> {
    fn new(fields: &Fields<'a>, samples: Option<&'a Samples>) -> Result<Option<Self>> {
        let site = Site::new(fields)?;
        let mut alleles = Vec::new();
        for allele in site.alt.into_iter().flat_map(|alt| parts(alt, b',')) {
            memory::push(&mut alleles, allele.trim_ascii())?;
        }
        let (format, calls) = at_tab(fields.surplus).unzip();
        let keys = Keys::of(format.unwrap_or(fields.surplus));
        check_sample_count(calls, samples, keys.genotype.is_some())?;
        let mut real = alleles.iter().filter(|allele| is_real(allele)).peekable();
        if real.peek().is_none() || !has_passed(site.filter.unwrap_or_default().as_bytes()) {
            return Ok(None);
        }
        let is_symbolic = real.any(|allele| allele.starts_with('<'));
        let ends = if is_symbolic { site.ends_of(&alleles)? } else { Vec::new() };
        let calls = calls.unwrap_or_default().trim_end();
        Ok(Some(Self { site, alleles, ends, keys, calls, samples }))
    }

    pub fn sample_count(&self) -> usize {
        self.samples.map_or(0, Samples::count)
    }

    pub fn sample(&self, index: usize) -> Option<&'a str> {
        self.samples.map(|samples| samples.name(index))
    }

    /// Where the longest of these alleles ends, if it is real.
    pub fn end_of(&self, alleles: impl Iterator<Item = usize>) -> i64 {
        let real = alleles.filter(|&index| index < self.ends.len() && is_real(self.alleles[index]));
        real.map(|index| self.ends[index]).max().unwrap_or(self.site.end())
    }
}

/// A file that was cut in the middle of a line shows here. Since VCF 4.5 a sample's column may be
/// empty, and a spreadsheet adds empty ones, so those at the end may count or not.
fn check_sample_count(
    calls: Option<&str>,
    samples: Option<&Samples>,
    has_genotypes: bool,
) -> Result<()> {
    let count = |calls: &str| memchr_iter(b'\t', calls.as_bytes()).count() + 1;
    let filled = calls.map(str::trim_end).filter(|calls| !calls.is_empty()).map_or(0, count);
    match samples.map(Samples::count) {
        None if has_genotypes && filled > 0 => {
            Err("there are genotypes, but no #CHROM line has named their samples".into())
        }
        Some(named) if named < filled || named > filled && named > calls.map_or(0, count) => {
            Err(format!("the #CHROM line names {named} samples, but this one has {filled}").into())
        }
        _ => Ok(()),
    }
}

/// Reads a VCF, and leaves it to `rows` what to make of each record that was called.
#[derive(Clone)]
pub struct CalledLines {
    name: &'static str,
    rows: Rows,
    /// Those that the last `#CHROM` line named.
    samples: Option<Arc<Samples>>,
}

type Rows = fn(&Called, &mut Table) -> Result<()>;

impl CalledLines {
    pub fn new(name: &'static str, rows: Rows) -> Self {
        Self { name, rows, samples: None }
    }
}

impl LineFormat for CalledLines {
    fn name(&self) -> &'static str {
        self.name
    }

    fn skim(&mut self, text: &[u8]) {
        self.samples = Samples::last_in(text).or(self.samples.take());
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        if let Some(named) = Samples::named_by(line)? {
            self.samples = Some(named);
            return Ok(());
        }
        SHAPE.parse(line, |fields| match Called::new(fields, self.samples.as_deref())? {
            Some(called) => (self.rows)(&called, table),
            None => Ok(()),
        })
    }
}
