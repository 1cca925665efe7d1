//! The genomics file formats, parsed in safe Rust that knows nothing of DuckDB.

mod attributes;
pub mod fasta;
mod fields;
pub mod lines;
pub mod long_lines;
pub mod source;

/// The start of `text`, quoted and escaped, for an error message.
fn excerpt(text: &str) -> String {
    const MAX_CHARS: usize = 120;
    match text.char_indices().nth(MAX_CHARS) {
        Some((cut, _)) => format!("{:?}...", &text[..cut]),
        None => format!("{text:?}"),
    }
}
