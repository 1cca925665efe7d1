//! The Mutation Annotation Format of cancer studies, whose columns are found by name.

use std::sync::Arc;

use memchr::memchr;

use super::mutation::Mutation;
use crate::formats::Result;
use crate::formats::table::{Extra, Table};
use crate::formats::text::extra::OtherColumns;
use crate::formats::text::fields::{Fields, Picks, Separator, split, unquote, zero_based};
use crate::formats::text::lines::LineFormat;
use crate::formats::text::numbers::is_missing;
use crate::formats::text::shape::{check_chrom, holds_no_data, is_comment};

const COLUMNS: [&str; 6] = [
    "Chromosome",
    "Start_Position",
    "End_Position",
    "Tumor_Sample_Barcode",
    "Reference_Allele",
    "Tumor_Seq_Allele2",
];

#[derive(Clone, Default)]
pub struct Maf {
    extra: bool,
    picks: Picks,
    /// How many columns it takes to hold all six.
    width: usize,
    /// How many the header names.
    named: usize,
    others: Option<Arc<OtherColumns>>,
}

/// Whether the first line that is no comment names a MAF's columns.
pub fn is_maf(head: &[&str]) -> bool {
    let first = head.iter().find(|line| !holds_no_data(line));
    first.is_some_and(|line| find_columns(line)[1..].iter().any(Option::is_some))
}

fn names(line: &str) -> impl Iterator<Item = &str> {
    split(line, Separator::Tab).map(unquote)
}

fn find_columns(line: &str) -> [Option<usize>; 6] {
    COLUMNS.map(|column| names(line).position(|name| name.eq_ignore_ascii_case(column)))
}

impl LineFormat for Maf {
    fn name(&self) -> &'static str {
        "variants"
    }

    fn open(&mut self, head: &[&str]) -> Result<usize> {
        let Some(index) = head.iter().position(|line| !holds_no_data(line)) else { return Ok(0) };
        let found = find_columns(head[index]);
        if let Some((missing, _)) = COLUMNS.iter().zip(found).find(|(_, index)| index.is_none()) {
            return Err(format!("a MAF must have a column called {missing}").into());
        }
        self.width = found.iter().flatten().max().map_or(0, |last| last + 1);
        self.picks = Picks::new(found);
        self.named = names(head[index]).count();
        let names = names(head[index]).map(str::to_owned).collect();
        self.others = self.extra.then(|| Arc::new(OtherColumns::new(names, self.picks.clone())));
        Ok(index + 1)
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        // Files joined with `cat` repeat the names.
        let repeats_names = || {
            let has_same_others = |others: &Arc<OtherColumns>| others.are_called(names(line));
            Picks::new(find_columns(line)) == self.picks && self.others.iter().all(has_same_others)
        };
        if is_comment(line) {
            return Ok(());
        }
        if memchr(b'"', line.as_bytes()).is_some() && names(line.trim_end()).count() > self.named {
            return Err("the row has more columns than the header, as from a tab in quotes".into());
        }
        match self.mutation(&Fields::picked(line, Separator::Tab, &self.picks), table) {
            Err(_) if holds_no_data(line) || repeats_names() => Ok(()),
            outcome => outcome,
        }
    }
}

impl Maf {
    pub fn new(extra: bool) -> Self {
        Self { extra, ..Self::default() }
    }

    fn mutation(&self, fields: &Fields, table: &mut Table) -> Result<()> {
        let (width, found) = (self.width, fields.columns);
        if found < width {
            let expected = format!("{width} or more columns separated by tabs");
            return Err(format!("expected {expected} but found {found}").into());
        }
        // A study may know a mutation only by its protein. cBioPortal then writes NA or -1.
        let is_unknown = |field| is_missing(fields.get(field)) || fields.get(field) == "-1";
        if is_unknown(1) && is_unknown(2) || fields.get(0) == "NA" {
            return Ok(());
        }
        check_chrom(fields.get(0))?;
        let [pos, end] = fields.start_and_end(1)?;
        let [sample, r#ref, alt] = [3, 4, 5].map(|field| fields.text(field).map(unquote));
        if r#ref.is_none() && alt.is_none() {
            return Err("the row has no alleles".into());
        }
        let start = zero_based(pos, COLUMNS[1])?;
        let pairs = self.others.as_ref().map(|others| others.of(fields, None)).transpose()?;
        let extra = Extra(pairs.as_ref());
        table.push(fields.get(0), Mutation { sample, pos, start, end, r#ref, alt, extra })
    }
}
