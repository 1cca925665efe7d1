//! One reader for two formats, such as VCF and MAF, which a file's head tells apart.

use super::lines::LineFormat;
use crate::formats::Result;
use crate::formats::table::Table;

#[derive(Clone)]
pub struct Either<U, O> {
    usual: U,
    other: O,
    shows_other: fn(&[&str]) -> bool,
    is_other: bool,
}

impl<U, O> Either<U, O> {
    pub fn new(usual: U, other: O, shows_other: fn(head: &[&str]) -> bool) -> Self {
        Self { usual, other, shows_other, is_other: false }
    }
}

impl<U: LineFormat, O: LineFormat> LineFormat for Either<U, O> {
    fn name(&self) -> &'static str {
        if self.is_other { self.other.name() } else { self.usual.name() }
    }

    fn open(&mut self, head: &[&str]) -> Result<usize> {
        self.is_other = (self.shows_other)(head);
        if self.is_other { self.other.open(head) } else { self.usual.open(head) }
    }

    fn skim(&mut self, text: &[u8]) {
        if self.is_other { self.other.skim(text) } else { self.usual.skim(text) }
    }

    fn parse(&mut self, line: &str, table: &mut Table) -> Result<()> {
        if self.is_other { self.other.parse(line, table) } else { self.usual.parse(line, table) }
    }

    fn parse_fast<'a>(&self, text: &'a [u8], table: &mut Table) -> Result<&'a [u8]> {
        match self.is_other {
            true => self.other.parse_fast(text, table),
            false => self.usual.parse_fast(text, table),
        }
    }
}
