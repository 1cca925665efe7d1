//! A motif, and the bases of a sequence that its matches cover.
//!
//! Vector compares turn 64 bases into one word for each of A, C, G and T. From there on a match
//! is an AND of shifted words, and its cover an OR of them. The motifs with names, `gap` and
//! `masked`, are one compare each.

use std::ops::RangeInclusive;

use arrow::buffer::BooleanBuffer;
use pulp::Arch;
use wide::u8x16;

use super::bases::{Case, refuse_protein};
use crate::error::{Error, Result};
use crate::memory;
use crate::simd::vectorised;
use crate::track::{Bits, Layout};

const MAX_LEN: usize = 1024;

/// The words of sequence that are matched at a time, few enough for the L1 cache.
const TILE: usize = 256;

/// One bit for each of A, C, G and T.
type Bases = u8;

pub struct Motif {
    alternatives: Vec<Vec<Bases>>,
    /// Whether `gap` is an alternative, which matches the letter N.
    gap: bool,
    /// Whether `masked` is one, which matches lower case.
    masked: bool,
}

impl Motif {
    pub fn parse(text: &str) -> Result<Self> {
        let fail = |fault: String| {
            let mut motif: String = text.chars().take(40).collect();
            motif += if motif.len() < text.len() { "..." } else { "" };
            Error::Motif { motif, fault }
        };
        match text.chars().count() {
            0 => Err(fail("is empty".into())),
            1..=MAX_LEN => {
                let mut motif = Self { alternatives: Vec::new(), gap: false, masked: false };
                for alternative in text.split('|') {
                    match alternative.to_ascii_lowercase().as_str() {
                        "gap" => motif.gap = true,
                        "masked" => motif.masked = true,
                        _ => motif.alternatives.push(parse_alternative(alternative).map_err(fail)?),
                    }
                }
                Ok(motif)
            }
            len => Err(fail(format!("is {len} characters long"))),
        }
    }

    /// The track of `letters`: a base is worth 1 if it lies inside a match.
    pub fn track(&self, letters: &[u8], case: Case, layout: &Layout) -> Result<Bits> {
        refuse_protein(letters)?;
        let covered = self.cover(letters, case, layout.tuning.arch)?;
        if layout.max_missing.is_none() {
            return Ok(Bits::new(covered));
        }
        // An N is missing, unless it is what is looked for.
        let data = Self { gap: self.gap, ..Self::parse("N")? };
        Ok(Bits::with_missing(&covered, &data.cover(letters, case, layout.tuning.arch)?)?)
    }

    /// One bit for each byte of `sequence`, set where it lies inside a match.
    pub fn cover(&self, sequence: &[u8], case: Case, arch: Arch) -> Result<BooleanBuffer> {
        let words = sequence.len().div_ceil(64);
        // The words that a match can run on for, past the one it starts in.
        let overhang = self.alternatives.iter().map(Vec::len).max().unwrap_or(0) / 64 + 1;
        let mut covered = memory::collect(std::iter::repeat_n(0, words + overhang))?;
        let mut planes = [(); 4].map(|()| vec![0; words.min(TILE) + overhang]);
        let mut matches = vec![0; words.min(TILE)];
        vectorised(
            arch,
            #[inline(always)]
            || {
                if self.gap {
                    mark(sequence, Case::Any, b'N'..=b'N', &mut covered);
                }
                if self.masked {
                    mark(sequence, Case::Upper, b'a'..=b'z', &mut covered);
                }
                for first in (0..words).step_by(TILE).filter(|_| !self.alternatives.is_empty()) {
                    classify(&sequence[first * 64..], case, &mut planes);
                    let matches = &mut matches[..TILE.min(words - first)];
                    for alternative in &self.alternatives {
                        if find(alternative, &planes, matches) {
                            spread(matches, alternative.len(), &mut covered[first..]);
                        }
                    }
                }
            },
        );
        Ok(BooleanBuffer::new(covered.into(), 0, sequence.len()))
    }
}

fn parse_alternative(text: &str) -> std::result::Result<Vec<Bases>, String> {
    let (mut steps, mut class) = (Vec::new(), None);
    for letter in text.chars() {
        match (letter, &mut class) {
            ('[', None) => class = Some(0),
            (']', Some(0)) => return Err("has an empty class".into()),
            (']', Some(_)) => steps.extend(class.take()),
            (_, Some(bases)) => *bases |= iupac(letter)?,
            (_, None) => steps.push(iupac(letter)?),
        }
    }
    match (class, steps.is_empty()) {
        (Some(_), _) => Err("has a [ that is not closed".into()),
        (None, true) => Err("has an empty alternative".into()),
        (None, false) => Ok(steps),
    }
}

fn iupac(letter: char) -> std::result::Result<Bases, String> {
    // A code's place in this string is its set of bases.
    const CODES: &str = "ACMGRSVTWYHKDBN";
    let code = if letter.eq_ignore_ascii_case(&'U') { 'T' } else { letter.to_ascii_uppercase() };
    let bases = CODES.chars().zip(1..).find_map(|(known, bases)| (known == code).then_some(bases));
    bases.ok_or_else(|| format!("has a stray {letter:?}"))
}

/// The whole words of `sequence`, and the rest filled up with zeros.
#[inline(always)]
fn in_words(sequence: &[u8]) -> (&[[u8; 64]], [u8; 64]) {
    let (whole, rest) = sequence.as_chunks();
    let mut last = [0; 64];
    last[..rest.len()].copy_from_slice(rest);
    (whole, last)
}

/// A bit for each of `letters` that passes `test`, once `case` is applied.
#[inline(always)]
fn bits_where(letters: &[u8; 64], case: Case, test: impl Fn(u8x16) -> u8x16) -> u64 {
    let lanes = letters.as_chunks().0.iter();
    let masks = lanes.map(|&lanes| test(u8x16::new(lanes) & u8x16::splat(case as u8)).to_bitmask());
    masks.rev().fold(0, |word, mask| word << 16 | u64::from(mask))
}

/// Sets the bit of `covered` for each letter of `sequence` that is in `range`.
#[inline(always)]
fn mark(sequence: &[u8], case: Case, range: RangeInclusive<u8>, covered: &mut [u64]) {
    let (least, most) = (u8x16::splat(*range.start()), u8x16::splat(*range.end()));
    let (whole, last) = in_words(sequence);
    for (word, letters) in covered.iter_mut().zip(whole.iter().chain([&last])) {
        *word |= bits_where(letters, case, |lanes| lanes.max(least).min(most).simd_eq(lanes));
    }
}

/// Fills `planes` from the front of `sequence`, with zeros past its end.
#[inline(always)]
fn classify(sequence: &[u8], case: Case, planes: &mut [Vec<u64>; 4]) {
    let (whole, last) = in_words(sequence);
    for word in 0..planes[0].len() {
        let letters = whole.get(word).unwrap_or(if word == whole.len() { &last } else { &[0; 64] });
        let bits_of = |base| bits_where(letters, case, |upper| upper.simd_eq(u8x16::splat(base)));
        planes[0][word] = bits_of(b'A');
        planes[1][word] = bits_of(b'C');
        planes[2][word] = bits_of(b'G');
        planes[3][word] = bits_of(b'T') | bits_of(b'U');
    }
}

/// Sets the bits of `matches` at which `steps` begins, and tells whether there is one.
#[inline(always)]
fn find(steps: &[Bases], planes: &[Vec<u64>; 4], matches: &mut [u64]) -> bool {
    matches.fill(u64::MAX);
    for (offset, bases) in steps.iter().enumerate() {
        let (skip, shift) = (offset / 64, offset % 64);
        let [a, c, g, t] = [0, 1, 2, 3].map(|base| &planes[base][skip..=skip + matches.len()]);
        let [use_a, use_c, use_g, use_t] =
            [0, 1, 2, 3].map(|base| u64::from(bases >> base & 1).wrapping_neg());
        let fits =
            |word: usize| a[word] & use_a | c[word] & use_c | g[word] & use_g | t[word] & use_t;
        let mut any = 0;
        for (word, found) in matches.iter_mut().enumerate() {
            *found &= fits(word) >> shift | fits(word + 1) << 1 << (63 - shift);
            any |= *found;
        }
        if any == 0 {
            return false;
        }
    }
    true
}

/// Sets `len` bits of `covered` from each bit of `matches` on.
#[inline(always)]
fn spread(matches: &[u64], len: usize, covered: &mut [u64]) {
    for offset in 0..len {
        let (skip, shift) = (offset / 64, offset % 64);
        for (word, found) in covered[skip..].iter_mut().zip(matches) {
            *word |= found << shift;
        }
        for (word, found) in covered[skip + 1..].iter_mut().zip(matches) {
            *word |= found >> 1 >> (63 - shift);
        }
    }
}
