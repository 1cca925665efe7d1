//! The attributes of a line of GFF3 (`key=value;`) or GTF (`key "value";`), read only as far as needed.

use std::borrow::Cow;

use crate::formats::gff::attributes::{Attributes, unescape};

/// The keys that have a value, each with that value unquoted. `decode` does the rest.
#[derive(Clone)]
pub struct Pairs<'a> {
    rest: &'a str,
    pub is_gff3: bool,
}

impl<'a> Pairs<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, is_gff3: Attributes::new(text).is_gff3() }
    }

    pub fn decode(&self, value: &'a str) -> Cow<'a, str> {
        if self.is_gff3 { unescape(value) } else { value.into() }
    }
}

impl<'a> Iterator for Pairs<'a> {
    type Item = (&'a str, &'a str);

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let pair;
            (pair, self.rest) = if self.is_gff3 {
                self.rest.split_once(';').unwrap_or((self.rest, ""))
            } else {
                split_gtf(self.rest)
            };
            let ends_key = |c: char| if self.is_gff3 { c == '=' } else { c.is_whitespace() };
            let Some((key, value)) = pair.trim_start_matches([' ', '"']).split_once(ends_key)
            else {
                continue;
            };
            let value = value.trim_matches([' ', '"', '\\']);
            if !value.is_empty() {
                return Some((key.trim_end(), value));
            }
        }
        None
    }
}

/// A GTF's first pair, and those after it. A quoted value may hold anything. Outside quotes, a `#`
/// that is not inside a word begins a comment.
fn split_gtf(text: &str) -> (&str, &str) {
    // Spreadsheets and pandas wrap the column in quotes, and double the quotes inside it.
    let text = text.strip_prefix('"').unwrap_or(text);
    let (bytes, mut is_quoted) = (text.as_bytes(), false);
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b';' if !is_quoted => return (&text[..at], &text[at + 1..]),
            b'#' if !is_quoted && matches!(bytes[..at], [] | [.., b' ' | b'"']) => {
                return (&text[..at], "");
            }
            _ => {}
        }
    }
    (text, "")
}
