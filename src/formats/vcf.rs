//! VCF, a row a line.

use super::Result;
use super::error::excerpt;
use super::table::Table;
use super::text::fields::{Fields, unquote};
use super::text::lines::LineFormat;
use super::text::shape::Shape;

pub const SHAPE: Shape = Shape {
    columns: &["chrom", "pos", "id", "ref", "alt", "qual", "filter", "info"],
    ignores_surplus: true,
};

/// The eight columns that every line has.
pub struct Site<'a> {
    pub chrom: &'a str,
    /// VCF gives a telomere the position 0.
    pub pos: i64,
    pub reference: &'a str,
    pub alt: Option<&'a str>,
    pub qual: f64,
    pub filter: Option<&'a str>,
    pub info: Option<&'a str>,
}

impl<'a> Site<'a> {
    pub fn new(fields: &Fields<'a>) -> Result<Self> {
        let (pos, reference) = (fields.whole(1, "pos")?, fields.get(3));
        let is_bases = !reference.is_empty() && reference.bytes().all(|b| b.is_ascii_alphabetic());
        // GATK has written `*` for a base that an earlier deletion removed.
        if !is_bases && reference != "*" {
            return Err(format!("ref must be one or more bases, not {}", excerpt(reference)).into());
        }
        // None of these begins with a quote, unless a spreadsheet wrapped it for its commas.
        let [alt, filter, info] = [4, 6, 7].map(|index| fields.text(index).map(unquote));
        let qual = fields.number(5, "qual")?;
        Ok(Self { chrom: fields.get(0), pos, reference, alt, qual, filter, info })
    }

    pub fn start(&self) -> i64 {
        self.pos - 1
    }

    /// Where REF ends.
    pub fn end(&self) -> i64 {
        self.start() + self.reference.len() as i64
    }
}

#[derive(Clone)]
pub struct Vcf;

impl LineFormat for Vcf {
    fn name(&self) -> &'static str {
        "vcf"
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        SHAPE.parse(line, |fields| {
            let site = Site::new(fields)?;
            let (chrom, id, reference) = (Some(site.chrom), fields.text(2), Some(site.reference));
            let texts = [chrom, id, reference, site.alt, site.filter, site.info];
            table.push(texts, [site.start(), site.end(), site.pos], [site.qual])
        })
    }
}
