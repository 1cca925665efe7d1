//! The formats that are tables of intervals: which columns each reads, and what it makes of them.

use std::borrow::Cow;

use crate::formats::Result;
use crate::formats::table::Table;
use crate::formats::text::fields::{Fields, zero_based};
use crate::formats::text::shape::Shape;

pub struct Kind {
    pub name: &'static str,
    /// The first columns, which every record has. A track's last is its value.
    pub shape: Shape,
    pub further: Further,
    /// The fields that may hold a fraction.
    pub fractions: &'static [usize],
    pub record: fn(&Fields, &mut Table) -> Result<()>,
}

/// What else a format reads, where a line has it.
pub enum Further {
    /// Nothing: the format is a track.
    Nothing,
    /// The columns that come next, or those that a header gives these names.
    Named(&'static [&'static str]),
    /// The columns with these indexes. Programs name them in too many ways to go by a header.
    At(&'static [usize]),
}

impl Kind {
    pub fn is_track(&self) -> bool {
        matches!(self.further, Further::Nothing)
    }

    pub fn is_bed(&self) -> bool {
        matches!(self.further, Further::Named(_))
    }

    /// How many fields tell where a record lies, the chromosome included.
    pub fn place_fields(&self) -> usize {
        self.shape.columns.len() - usize::from(self.is_track())
    }
}

pub static BEDGRAPH: Kind = Kind {
    name: "bedgraph",
    shape: Shape { columns: &["chrom", "start", "end", "value"], ignores_surplus: false },
    further: Further::Nothing,
    fractions: &[3],
    record: |fields, table| {
        table.push([Some(fields.get(0))], fields.start_and_end(1)?, [fields.number(3, "value")?])
    },
};

pub static DEPTH: Kind = Kind {
    name: "depth",
    shape: Shape { columns: &["chrom", "pos", "depth"], ignores_surplus: false },
    further: Further::Nothing,
    fractions: &[2],
    record: |fields, table| {
        let pos = fields.whole(1, "pos")?;
        let advice = "The output of genomecov -dz counts from 0: use -d or -bga in its place";
        let start = zero_based(pos, "pos").map_err(|error| error.advise(advice))?;
        table.push([Some(fields.get(0))], [start, pos], [fields.number(2, "depth")?])
    },
};

pub static BED: Kind = Kind {
    name: "bed",
    shape: Shape { columns: &["chrom", "start", "end"], ignores_surplus: true },
    further: Further::Named(&["name", "score", "strand"]),
    fractions: &[4],
    record: |fields, table| {
        let (range, score) = (fields.start_and_end(1)?, fields.number(4, "score")?);
        let name = fields.text(3).map(|name| match fields.is_csv {
            true => name.replace("\"\"", "\"").into(),
            false => Cow::from(name),
        });
        table.push([Some(fields.get(0)), name.as_deref(), fields.text(5)], range, [score])
    },
};
