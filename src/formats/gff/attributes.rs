//! Finds a feature's name among its GFF3 (`key=value;`) or GTF (`key "value";`) attributes.

use std::borrow::Cow;
use std::mem;

use memchr::{memchr_iter, memchr2_iter};
use percent_encoding::percent_decode_str;

use crate::formats::text::fields::unquote;

/// The keys that can name a feature, best first: symbols before identifiers.
const NAME_KEYS: [&str; 5] = ["Name", "gene_name", "gene", "ID", "gene_id"];

pub struct Attributes<'a> {
    text: &'a str,
    is_gff3: bool,
}

impl<'a> Attributes<'a> {
    pub fn new(text: &'a str) -> Self {
        // Spreadsheets and pandas wrap the column in quotes and double the quotes inside it.
        let text = unquote(text);
        let first_mark = text.matches(['=', '"', '#']).next();
        Self { text, is_gff3: first_mark == Some("=") }
    }

    pub fn is_gff3(&self) -> bool {
        self.is_gff3
    }

    pub fn feature_name(&self) -> Option<Cow<'a, str>> {
        let Self { text, is_gff3 } = *self;
        let pairs = pairs(if is_gff3 { text } else { without_comment(text) }, is_gff3);
        let (_, name) = pairs
            .filter_map(|pair| {
                // Most pairs have other keys, and their first letter shows it.
                let first = *pair.trim_ascii_start().as_bytes().first()?;
                if first.is_ascii_graphic()
                    && !NAME_KEYS.iter().any(|key| key.as_bytes()[0] == first)
                {
                    return None;
                }
                let ends_key = |c: char| if is_gff3 { c == '=' } else { c.is_whitespace() };
                let (key, value) = pair.trim().split_once(ends_key)?;
                let rank = NAME_KEYS.iter().position(|&known| known == key.trim_end())?;
                let name = value.trim_start();
                let name = if is_gff3 { unquote(name) } else { name.trim_matches(['"', '\\']) };
                (!name.is_empty()).then_some((rank, name))
            })
            .min_by_key(|&(rank, _)| rank)?;
        Some(if is_gff3 { unescape(name) } else { name.into() })
    }
}

/// In GTF a quoted value may hold a semicolon. In GFF3 a quote means nothing.
fn pairs(text: &str, is_gff3: bool) -> impl Iterator<Item = &str> {
    let (bytes, mut start, mut is_quoted) = (text.as_bytes(), 0, false);
    let ends = memchr2_iter(b';', b'"', bytes).filter(move |&at| {
        is_quoted ^= bytes[at] == b'"' && !is_gff3;
        bytes[at] == b';' && !is_quoted
    });
    ends.chain([text.len()]).map(move |end| &text[mem::replace(&mut start, end + 1)..end])
}

/// A GTF's comment begins at a `#` that is outside quotes and not inside a word.
fn without_comment(text: &str) -> &str {
    let (mut scanned, mut quotes) = (0, 0);
    let comment = memchr_iter(b'#', text.as_bytes()).find(|&at| {
        quotes += text[scanned..at].matches('"').count();
        scanned = at;
        quotes % 2 == 0 && (at == 0 || text[..at].ends_with([' ', ';', '"']))
    });
    &text[..comment.unwrap_or(text.len())]
}

/// Decodes GFF3's `%` escapes, unless they spell something that is not UTF-8.
pub fn unescape(text: &str) -> Cow<'_, str> {
    percent_decode_str(text).decode_utf8().unwrap_or(text.into())
}

#[cfg(test)]
mod tests {
    use super::Attributes;

    #[test]
    fn the_best_key_names_the_feature() {
        for (attributes, name) in [
            ("ID=g1;Name=ABC", Some("ABC")),
            ("ID=g1; Parent=p", Some("g1")),
            ("Note=5\" end;Name=a%2Cb c", Some("a,b c")),
            ("Name=100%", Some("100%")),
            ("Alt_Name=x;Note=Name=y", None),
            (r#"gene_id "g1"; gene_name "ABC";"#, Some("ABC")),
            (r#"gene_id "g1"; gene_name "";"#, Some("g1")),
            (r#"note "a=b; gene_name x"; gene_id "g;%31""#, Some("g;%31")),
            (r#"gene_id "g1"; # was; gene_name "OLD";"#, Some("g1")),
            (r#"gene_id "g #1" # a note"#, Some("g #1")),
            ("gene_id g#1; # Name=x", Some("g#1")),
            ("gene_id\u{a0}g1", Some("g1")),
            (r#""gene_id ""g1""; gene_name ""ABC"";""#, Some("ABC")),
            (r#"gene_id \"g1\";"#, Some("g1")),
        ] {
            assert_eq!(Attributes::new(attributes).feature_name().as_deref(), name, "{attributes}");
        }
    }
}
