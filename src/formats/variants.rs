//! The mutations that were called: a row for each carrier in a VCF, or a MAF's rows.

use std::mem;
use std::sync::Arc;

use memchr::memchr_iter;

use super::genotypes::{self, Carried};
use super::maf::Maf;
use super::table::Table;
use super::text::fields::{Fields, Separator, find_tab, split, unquote};
use super::text::lines::{self, LineFormat, has_replacement};
use super::text::numbers::Decimals;
use super::vcf::{SHAPE, Site};
use super::{Error, Result};
use crate::memory;

/// These say that the base is unknown, deleted elsewhere, or anything but the reference.
const NOT_REAL: [&str; 5] = ["", ".", "*", "<*>", "<NON_REF>"];
/// The columns before the first sample's.
const FIXED_COLUMNS: usize = 9;

#[derive(Clone)]
pub enum Variants {
    /// The samples that the last `#CHROM` line named. Files joined with `cat` have several.
    Vcf(Option<Arc<Samples>>),
    Maf(Maf),
}

impl Default for Variants {
    fn default() -> Self {
        Self::Vcf(None)
    }
}

impl LineFormat for Variants {
    fn name(&self) -> &'static str {
        "variants"
    }

    fn open(&mut self, head: &[&str]) -> Result<usize> {
        let Some((maf, header_lines)) = Maf::find(head)? else { return Ok(0) };
        *self = Self::Maf(maf);
        Ok(header_lines)
    }

    fn skim(&mut self, text: &[u8]) {
        let Self::Vcf(samples) = self else { return };
        let mut start = 0;
        for end in memchr_iter(b'\n', text) {
            let line = &text[mem::replace(&mut start, end + 1)..end];
            // A record's second column is a number.
            let second = find_tab(line).map_or(&[][..], |tab| &line[tab + 1..]);
            if second.first().is_none_or(u8::is_ascii_digit) {
                continue;
            }
            if let Ok(Some(named)) = lines::decode(line).and_then(|line| Samples::named_by(&line)) {
                *samples = Some(named);
            }
        }
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        match self {
            Self::Maf(maf) => maf.parse(line, table),
            Self::Vcf(samples) => {
                if let Some(named) = Samples::named_by(line)? {
                    *samples = Some(named);
                    return Ok(());
                }
                SHAPE.parse(line, |fields| record(fields, samples.as_deref(), table))
            }
        }
    }
}

pub struct Samples {
    names: String,
    /// Where each name begins, and where the last ends.
    bounds: Vec<usize>,
}

impl Samples {
    /// `None` unless the line is the row of column names.
    fn named_by(line: &str) -> Result<Option<Arc<Self>>> {
        let mut columns =
            split(line, Separator::Tab).map(|name| unquote(name).trim_start_matches('#'));
        let mut is_next =
            |name: &str| columns.next().is_some_and(|it| it.eq_ignore_ascii_case(name));
        if !(is_next("CHROM") && is_next("POS")) {
            return Ok(None);
        }
        let (mut names, mut bounds) = (String::new(), vec![0]);
        names.try_reserve(line.len())?;
        for name in split(line.trim_end(), Separator::Tab).skip(FIXED_COLUMNS) {
            names.push_str(unquote(name));
            memory::push(&mut bounds, names.len())?;
        }
        if has_replacement(&names) {
            return Err(Error::not_utf8());
        }
        Ok(Some(Arc::new(Self { names, bounds })))
    }

    fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    fn name(&self, index: usize) -> &str {
        &self.names[self.bounds[index]..self.bounds[index + 1]]
    }
}

fn record(fields: &Fields, samples: Option<&Samples>, table: &mut Table) -> Result<()> {
    let site = Site::new(fields)?;
    let mut alleles = Vec::new();
    let listed = site.alt.into_iter().flat_map(|alt| alt.split(','));
    listed.map(str::trim).try_for_each(|allele| memory::push(&mut alleles, allele))?;
    let (format, calls) = fields.surplus.split_once('\t').unwrap_or((fields.surplus, ""));
    let calls = calls.trim_end();
    let genotype_at = unquote(format.trim()).split(':').position(|key| key == "GT");
    check_sample_count(calls, samples, genotype_at.is_some())?;
    let has_passed = site.filter.is_none_or(|filter| filter.eq_ignore_ascii_case("PASS"));
    if !has_passed || alleles.iter().all(|allele| NOT_REAL.contains(allele)) {
        return Ok(());
    }
    let mut call = Call { site, alleles, joined: String::new(), symbolic_end: None };
    match (genotype_at, samples) {
        (Some(at), Some(samples)) if !calls.is_empty() => {
            genotypes::for_each_carrier(calls, at, call.alleles.len(), |sample, carried| {
                call.push(Some(samples.name(sample)), carried, table)
            })
        }
        _ => call.push(None, &memory::collect(0..call.alleles.len())?, table),
    }
}

/// A file that was cut in the middle of a line shows here.
fn check_sample_count(calls: &str, samples: Option<&Samples>, has_genotypes: bool) -> Result<()> {
    let tabs = memchr_iter(b'\t', calls.as_bytes()).count();
    let found = if calls.is_empty() { 0 } else { tabs + 1 };
    match samples.map(Samples::count) {
        None if has_genotypes && found > 0 => {
            Err("there are genotypes, but no #CHROM line has named their samples".into())
        }
        Some(named) if named != found => {
            Err(format!("the #CHROM line names {named} samples, but this one has {found}").into())
        }
        _ => Ok(()),
    }
}

/// A record that has passed its filters.
struct Call<'a> {
    site: Site<'a>,
    alleles: Vec<&'a str>,
    /// Room for a row's `alt`.
    joined: String,
    symbolic_end: Option<i64>,
}

impl Call<'_> {
    /// Adds a row, if any of the carried alleles is real.
    fn push(&mut self, sample: Option<&str>, carried: &Carried, table: &mut Table) -> Result<()> {
        self.joined.clear();
        let real = carried.iter().map(|&index| self.alleles[index]);
        for allele in real.filter(|allele| !NOT_REAL.contains(allele)) {
            self.joined.try_reserve(allele.len() + 1)?;
            self.joined.extend([allele, ","]);
        }
        let Some(alt) = self.joined.strip_suffix(',') else { return Ok(()) };
        let site = &self.site;
        let end = match self.symbolic_end {
            _ if !alt.split(',').any(|allele| allele.starts_with('<')) => site.end(),
            Some(end) => end,
            None => *self.symbolic_end.insert(symbolic_end(site)?),
        };
        let texts = [Some(site.chrom), sample, Some(site.reference), Some(alt)];
        table.push(texts, [site.start(), end, site.pos], [])
    }
}

/// Some callers give a translocation the `END` of its partner, on the chromosome `CHR2`.
fn symbolic_end(site: &Site) -> Result<i64> {
    let value = |key| site.info?.split(';').find_map(|pair| pair.trim().strip_prefix(key));
    let is_elsewhere = value("CHR2=").is_some_and(|chrom| chrom != site.chrom);
    match value("END=") {
        Some(end) if end != "." && !is_elsewhere => {
            Ok(Decimals::Point.whole(end, "END")?.max(site.end()))
        }
        _ => Ok(site.end()),
    }
}
