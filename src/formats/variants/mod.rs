//! The mutations that were called: a row for each carrier in a VCF, or a MAF's rows.

mod maf;
mod mutation;

use super::Result;
use super::format::Format;
use super::table::{Extra, Table, sample_first};
use super::text::either::Either;
use super::text::lines;
use super::vcf::called::{Called, CalledLines, is_real};
use super::vcf::calls::{Carried, for_each_carrier};
use crate::memory;
use maf::{Maf, is_maf};
use mutation::Mutation;

pub static FORMAT: Format = Format {
    name: "variants",
    columns: &sample_first(Mutation::COLUMNS),
    bytes_per_row: 100,
    endings: &["vcf", "maf"],
    open: |_, source, options| {
        let vcf = CalledLines::new("variants", if options.extra { with_info } else { plain });
        Ok(lines::reader(source, Either::new(vcf, Maf::new(options.extra), is_maf)))
    },
};

fn plain(called: &Called, table: &mut Table) -> Result<()> {
    carriers(called, Extra::UNASKED, table)
}

fn with_info(called: &Called, table: &mut Table) -> Result<()> {
    carriers(called, Extra(Some(&called.site.info_pairs()?)), table)
}

/// A record without genotypes gives one row, of no sample.
fn carriers(called: &Called, extra: Extra, table: &mut Table) -> Result<()> {
    let Called { site, alleles, keys, calls, .. } = called;
    let mut joined = String::new();
    let mut push = |sample: Option<&str>, carried: &Carried| {
        let mut real = carried.iter().map(|&index| alleles[index]).filter(|it| is_real(it));
        let Some(first) = real.next() else { return Ok(()) };
        joined.clear();
        for allele in real {
            joined.try_reserve(first.len() + allele.len() + 1)?;
            joined.extend([if joined.is_empty() { first } else { "" }, ",", allele]);
        }
        let alt = Some(if joined.is_empty() { first } else { &joined });
        let (pos, start, end) = (site.pos, site.start(), called.end_of(carried.iter().copied()));
        let r#ref = Some(site.r#ref);
        table.push(site.chrom, Mutation { sample, pos, start, end, r#ref, alt, extra })
    };
    match keys.genotype.filter(|_| called.sample_count() > 0) {
        Some(at) => for_each_carrier(calls, at, keys.filter, alleles.len(), |sample, carried| {
            push(called.sample(sample), carried)
        }),
        None => push(None, &memory::collect(0..alleles.len())?),
    }
}
