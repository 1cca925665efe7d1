//! Many short texts in one allocation, each known by its number.

use crate::memory::{self, Result};

#[derive(Default)]
pub struct Texts {
    joined: String,
    ends: Vec<usize>,
}

impl Texts {
    /// Returns the text's number.
    pub fn push(&mut self, text: &str) -> Result<usize> {
        self.joined.try_reserve(text.len())?;
        self.joined.push_str(text);
        memory::push(&mut self.ends, self.joined.len())?;
        Ok(self.ends.len() - 1)
    }

    pub fn get(&self, number: usize) -> Option<&str> {
        let end = *self.ends.get(number)?;
        Some(&self.joined[number.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }
}
