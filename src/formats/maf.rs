//! The Mutation Annotation Format of cancer studies, whose columns are found by name.

use super::Result;
use super::table::Table;
use super::text::fields::{Fields, Picks, Separator, split, unquote, zero_based};
use super::text::shape::{check_chrom, holds_no_data};

const COLUMNS: [&str; 6] = [
    "Chromosome",
    "Start_Position",
    "End_Position",
    "Tumor_Sample_Barcode",
    "Reference_Allele",
    "Tumor_Seq_Allele2",
];

#[derive(Clone)]
pub struct Maf {
    picks: Picks,
    /// How many columns it takes to hold all six.
    width: usize,
}

impl Maf {
    /// The layout that the head's row of column names gives, and the number of lines up to it.
    /// `None` for a file that is no MAF.
    pub fn find(head: &[&str]) -> Result<Option<(Self, usize)>> {
        let Some(index) = head.iter().position(|line| !holds_no_data(line)) else {
            return Ok(None);
        };
        Ok(Self::named_by(head[index])?.map(|maf| (maf, index + 1)))
    }

    fn named_by(line: &str) -> Result<Option<Self>> {
        let names = || split(line, Separator::Tab).map(unquote);
        let found =
            COLUMNS.map(|column| names().position(|name| name.eq_ignore_ascii_case(column)));
        if found[1..].iter().all(Option::is_none) {
            return Ok(None);
        }
        if let Some((missing, _)) = COLUMNS.iter().zip(found).find(|(_, index)| index.is_none()) {
            return Err(format!("a MAF must have a column called {missing}").into());
        }
        let width = found.iter().flatten().max().map_or(0, |last| last + 1);
        Ok(Some(Self { picks: Picks::new(found), width }))
    }

    pub fn parse(&self, line: &str, table: &mut Table) -> Result<()> {
        // Files joined with `cat` repeat the names.
        let repeats_names =
            || matches!(Self::named_by(line), Ok(Some(maf)) if maf.picks == self.picks);
        if line.trim_start().starts_with('#') {
            return Ok(());
        }
        match self.mutation(&Fields::picked(line, Separator::Tab, &self.picks), table) {
            Err(_) if holds_no_data(line) || repeats_names() => Ok(()),
            outcome => outcome,
        }
    }

    fn mutation(&self, fields: &Fields, table: &mut Table) -> Result<()> {
        let (width, found) = (self.width, fields.columns);
        if found < width {
            let expected = format!("{width} or more columns separated by tabs");
            return Err(format!("expected {expected} but found {found}").into());
        }
        check_chrom(fields.get(0))?;
        let [first, last] = fields.start_and_end(1)?;
        let [sample, reference, alt] = [3, 4, 5].map(|field| fields.text(field).map(unquote));
        if reference.is_none() && alt.is_none() {
            return Err("the row has no alleles".into());
        }
        let integers = [zero_based(first, COLUMNS[1])?, last, first];
        table.push([Some(fields.get(0)), sample, reference, alt], integers, [])
    }
}
