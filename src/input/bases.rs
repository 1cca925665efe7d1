//! DNA as text.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::memory;

/// One byte a letter: of a letter of several bytes, the first.
pub fn letters(sequence: &[u8]) -> Result<Cow<'_, [u8]>> {
    if sequence.is_ascii() {
        return Ok(sequence.into());
    }
    let mut letters = memory::with_capacity(sequence.len())?;
    letters.extend(sequence.iter().filter(|&&byte| !(0x80..0xC0).contains(&byte)));
    Ok(letters.into())
}

/// The first letters of a sequence tell what it is, and a chromosome need not be read twice.
const TELLING_LETTERS: usize = 1024;

/// Fails on protein, many of whose letters would pass for bases.
///
/// That takes a letter which only amino acids have, and over a fifth that are not plain bases, N,
/// a masking X or an inosine. So no IUPAC code is refused, nor DNA with a stray letter.
pub fn refuse_protein(letters: &[u8]) -> Result<()> {
    let front = &letters[..letters.len().min(TELLING_LETTERS)];
    let is_amino_acid = |letter: &u8| is_among(*letter, b"EFLPQ");
    // Without an early exit this vectorises, which counts for millions of short reads.
    if !front.iter().fold(false, |any, letter| any | is_amino_acid(letter)) {
        return Ok(());
    }
    let alphabetic = front.iter().filter(|letter| letter.is_ascii_alphabetic()).count();
    let plain = front.iter().filter(|&&letter| is_among(letter, b"ACGTUNXI")).count();
    match front.iter().copied().find(is_amino_acid) {
        Some(letter) if 5 * (alphabetic - plain) > alphabetic => {
            Err(Error::Protein { letter: letter.into() })
        }
        _ => Ok(()),
    }
}

/// In either case.
fn is_among<const N: usize>(letter: u8, capitals: &[u8; N]) -> bool {
    capitals.iter().fold(false, |any, &capital| any | (letter & Case::Any as u8 == capital))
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
