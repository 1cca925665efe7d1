//! DNA as text.

use std::borrow::Cow;

use crate::memory::{self, Result};

/// One byte a letter: of a letter of several bytes, the first.
pub fn letters(sequence: &[u8]) -> Result<Cow<'_, [u8]>> {
    if sequence.is_ascii() {
        return Ok(sequence.into());
    }
    let mut letters = memory::with_capacity(sequence.len())?;
    letters.extend(sequence.iter().filter(|&&byte| !(0x80..0xC0).contains(&byte)));
    Ok(letters.into())
}

/// The sequence in ASCII capitals. With `is_masked`, lower case becomes N, unless there is no other.
pub fn plain_bases(sequence: &[u8], is_masked: bool) -> Result<Vec<u8>> {
    let hides_lower_case = is_masked && sequence.iter().any(u8::is_ascii_uppercase);
    let plain = |&letter: &u8| {
        let is_hidden = !letter.is_ascii() | hides_lower_case & letter.is_ascii_lowercase();
        if is_hidden { b'N' } else { letter.to_ascii_uppercase() }
    };
    memory::collect(letters(sequence)?.iter().map(plain))
}
