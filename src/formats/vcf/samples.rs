//! The samples that a VCF's `#CHROM` line names.

use std::mem;
use std::sync::Arc;

use memchr::memchr_iter;

use crate::formats::text::fields::{Separator, find_tab, split, unquote};
use crate::formats::text::lines::{self, has_replacement};
use crate::formats::{Error, Result};
use crate::memory;

/// The columns before the first sample's.
const FIXED_COLUMNS: usize = 9;

pub struct Samples {
    names: String,
    /// Where each name begins, and where the last ends.
    bounds: Vec<usize>,
}

impl Samples {
    /// Those of the last `#CHROM` line in `text`. Files joined with `cat` have several.
    pub fn last_in(text: &[u8]) -> Option<Arc<Self>> {
        let (mut start, mut last) = (0, None);
        for end in memchr_iter(b'\n', text) {
            let line = &text[mem::replace(&mut start, end + 1)..end];
            // A record's second column is a number.
            let second = find_tab(line).map_or(&[][..], |tab| &line[tab + 1..]);
            if second.first().is_some_and(|byte| !byte.is_ascii_digit())
                && let Ok(Some(named)) = lines::decode(line).and_then(|line| Self::named_by(&line))
            {
                last = Some(named);
            }
        }
        last
    }

    /// `None` unless the line is the row of column names.
    pub fn named_by(line: &str) -> Result<Option<Arc<Self>>> {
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

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn name(&self, index: usize) -> &str {
        &self.names[self.bounds[index]..self.bounds[index + 1]]
    }
}
