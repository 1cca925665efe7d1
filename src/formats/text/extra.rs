//! The columns of a line that its record has no field for, as `extra` gives them.

use std::collections::HashSet;

use super::fields::{Fields, Picks};
use crate::formats::Result;
use crate::formats::table::Pairs;

#[derive(Clone)]
pub struct OtherColumns {
    /// Empty for a column that goes by its number.
    keys: Vec<String>,
    picks: Picks,
}

impl OtherColumns {
    /// A map's keys must differ, so a name that is taken, or is a number, gives way to the column's.
    pub fn new(names: Vec<String>, picks: Picks) -> Self {
        Self { keys: keys(names), picks }
    }

    pub fn are_called<'a>(&self, names: impl Iterator<Item = &'a str>) -> bool {
        self.keys == keys(names.map(str::to_owned).collect())
    }

    /// `unread` is a picked field that the record could make nothing of.
    pub fn of(&self, fields: &Fields, unread: Option<usize>) -> Result<Pairs> {
        let mut pairs = Pairs::default();
        let is_other = |index| self.picks.field_of(index).is_none_or(|field| Some(field) == unread);
        for (index, text) in fields.all().enumerate().filter(|&(index, _)| is_other(index)) {
            match self.keys.get(index).filter(|key| !key.is_empty()) {
                Some(key) => pairs.push(key, &fields.unescape(text))?,
                None if text.is_empty() => {}
                None => pairs.push(&(index + 1).to_string(), &fields.unescape(text))?,
            }
        }
        Ok(pairs)
    }
}

fn keys(mut names: Vec<String>) -> Vec<String> {
    let mut taken = HashSet::new();
    for name in &mut names {
        if name.parse::<usize>().is_ok() || !taken.insert(name.clone()) {
            name.clear();
        }
    }
    names
}
