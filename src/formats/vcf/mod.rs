//! VCF, a row a line. `variants` and `genotypes` read its samples, with the parts that are here.

pub mod called;
pub mod calls;
mod samples;
pub mod site;

use super::Result;
use super::format::Format;
use super::table::{Table, record};
use super::text::lines::{self, LineFormat};
use site::{SHAPE, Site};

pub static FORMAT: Format = Format {
    name: "vcf",
    columns: &Line::COLUMNS,
    bytes_per_row: 100,
    endings: &[],
    open: |_, source, _| Ok(lines::reader(source, Vcf)),
};

record! {
    struct Line<'a> {
        pos: i64,
        start: i64,
        end: i64,
        id: Option<&'a str>,
        r#ref: &'a str,
        alt: Option<&'a str>,
        qual: f64,
        filter: Option<&'a str>,
        info: Option<&'a str>,
    }
}

#[derive(Clone)]
struct Vcf;

impl LineFormat for Vcf {
    fn name(&self) -> &'static str {
        "vcf"
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        SHAPE.parse(line, |fields| {
            let site = Site::new(fields)?;
            let (start, end, id) = (site.start(), site.end(), fields.text(2));
            let Site { chrom, pos, r#ref, alt, qual, filter, info } = site;
            table.push(chrom, Line { pos, start, end, id, r#ref, alt, qual, filter, info })
        })
    }
}
