//! What a format that is a table says of itself: which columns it reads, and what it makes of them.

use super::counting::Counting;
use super::glance::Glance;
use crate::formats::Result;
use crate::formats::table::Table;
use crate::formats::text::extra::OtherColumns;
use crate::formats::text::fields::Fields;
use crate::formats::text::shape::Shape;

pub struct Kind {
    pub name: &'static str,
    /// The first columns, which every record has. A track's last is its value.
    pub shape: Shape,
    pub further: Further,
    /// The fields that may hold a fraction.
    pub fractions: &'static [usize],
    /// `None` where each line, or the file's head, shows how it counts.
    pub one_based: Option<bool>,
    /// The kind to read this file as, if not this one. It may also refuse the file.
    pub dialect: fn(&Glance) -> Result<Option<&'static Kind>>,
    /// The names of all columns, if the path tells them and the file has no header.
    pub extra_names: fn(path: &str) -> &'static [&'static str],
    pub record: fn(&Fields, &Rules, &mut Table) -> Result<()>,
}

/// What else a format reads, where a line has it.
pub enum Further {
    /// Nothing: the format is a track.
    Nothing,
    /// The columns that a header gives these names, or else those that come next.
    Named(&'static [&'static str]),
    /// Only the columns that the header gives these names.
    OnlyNamed(&'static [&'static str]),
    /// The columns with these indexes. Programs name them in too many ways to go by a header.
    At(&'static [usize]),
}

/// How one file's records are to be read.
pub struct Rules<'a> {
    pub counting: Counting,
    /// `None` unless `extra` is asked for.
    pub others: Option<&'a OtherColumns>,
    pub allows_text_score: bool,
}

impl Kind {
    /// What most kinds have in common, for `..Kind::USUAL`.
    pub const USUAL: Self = Self {
        name: "table",
        shape: Shape { columns: &["chrom", "start", "end"], optional: 0, ignores_surplus: true },
        further: Further::At(&[]),
        fractions: &[],
        one_based: None,
        dialect: |_| Ok(None),
        extra_names: |_| &[],
        record: |_, _, _| Ok(()),
    };

    pub fn is_track(&self) -> bool {
        matches!(self.further, Further::Nothing)
    }

    pub fn is_bed(&self) -> bool {
        matches!(self.further, Further::Named(_) | Further::OnlyNamed(_))
    }

    /// How many fields tell where a record lies, the chromosome included.
    pub fn place_fields(&self) -> usize {
        self.shape.columns.len() - usize::from(self.is_track())
    }
}
