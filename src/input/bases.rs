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

/// Which letters count as bases. Masked with this number, those are capitals.
#[derive(Clone, Copy)]
pub enum Case {
    Any = 0xDF,
    Upper = 0xFF,
}

impl Case {
    /// Lower case is masked only where there is upper case too.
    pub fn of_masked(sequence: &[u8]) -> Self {
        if sequence.iter().any(u8::is_ascii_uppercase) { Self::Upper } else { Self::Any }
    }

    /// How many of `letters` are the capital `base`.
    pub fn count(self, letters: &[u8], base: u8) -> usize {
        letters.iter().filter(|&&letter| letter & self as u8 == base).count()
    }
}
