//! Motifs, against a matcher that takes one letter at a time.

use fastrand::Rng;
use num_rational::BigRational as Ratio;

use super::host::statements;
use super::tracks::Item;
use super::{for_seeds, instruction_sets};
use crate::error::Result;
use crate::input::{Ask, Case, Input, Limits, Motif, letters};
use crate::track::Tuning;

/// Steps of a motif, and the bases that each stands for.
const STEPS: [(&str, &str); 19] = [
    ("A", "A"),
    ("c", "C"),
    ("G", "G"),
    ("T", "T"),
    ("u", "T"),
    ("R", "AG"),
    ("Y", "CT"),
    ("S", "CG"),
    ("W", "AT"),
    ("K", "GT"),
    ("M", "AC"),
    ("B", "CGT"),
    ("D", "AGT"),
    ("H", "ACT"),
    ("V", "ACG"),
    ("N", "ACGT"),
    ("[GC]", "CG"),
    ("[aY]", "ACT"),
    ("[U]", "T"),
];

pub struct Dna {
    sequence: String,
    motif: Motif,
    covered: Vec<bool>,
    /// The letters that are never missing.
    data: &'static str,
}

impl Dna {
    pub fn items(&self, max_missing: Option<i64>) -> Vec<Item> {
        let letters = (0..).zip(self.sequence.chars().zip(&self.covered));
        letters
            .filter(|(_, (letter, _))| max_missing.is_none() || self.data.contains(*letter))
            .map(|(position, (_, &covered))| {
                Item::unit(position, Ratio::from_integer(u8::from(covered).into()))
            })
            .collect()
    }

    pub fn search<S: Ask>(&self, limits: &[Option<f64>], tuning: Tuning) -> Result<Vec<S::Answer>> {
        let request =
            Limits::<S>::new(statements(limits, 1, tuning), Input::of_dna(tuning)).request(0)?;
        let query = &request.query;
        query.answers_for_bits(&self.motif.track(
            &letters(self.sequence.as_bytes())?,
            Case::Any,
            query.layout(),
        )?)
    }

    pub fn random(len: usize, rng: &mut Rng) -> Self {
        let alphabet: Vec<char> = ["ACGT", "ACGTacgtuUNnRz`{-é5", "AAAAAAAC", "ACGTACGTACGTCGCGN"]
            [rng.usize(..4)]
        .chars()
        .collect();
        let sequence: Vec<char> = (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
        let bases: Vec<char> = sequence
            .iter()
            .map(char::to_ascii_uppercase)
            .map(|base| if base == 'U' { 'T' } else { base })
            .collect();
        let (mut alternatives, mut covered) = (Vec::new(), vec![false; len]);
        let (gap, masked) = (rng.u8(..6) == 0, rng.u8(..6) == 0);
        for (letter, is_covered) in sequence.iter().zip(&mut covered) {
            *is_covered = gap && "Nn".contains(*letter) || masked && letter.is_ascii_lowercase();
        }
        alternatives.extend(gap.then(|| "gap".to_owned()));
        alternatives.extend(masked.then(|| "Masked".to_owned()));
        for _ in 0..rng.usize(usize::from(alternatives.is_empty())..4) {
            let mut steps: Vec<_> =
                (0..rng.usize(1..4)).map(|_| STEPS[rng.usize(..STEPS.len())]).collect();
            if rng.u8(..6) == 0 {
                steps.splice(1..1, vec![("N", "ACGT"); rng.usize(55..200)]);
            }
            for (start, window) in bases.windows(steps.len()).enumerate() {
                if window.iter().zip(&steps).all(|(&base, step)| step.1.contains(base)) {
                    covered[start..][..steps.len()].fill(true);
                }
            }
            alternatives.push(steps.iter().map(|step| step.0).collect::<String>());
        }
        let motif = Motif::parse(&alternatives.join("|")).unwrap();
        let data = if gap { "ACGTUNacgtun" } else { "ACGTUacgtu" };
        Self { sequence: sequence.into_iter().collect(), motif, covered, data }
    }
}

#[test]
fn matches_cover_the_right_bases() {
    for_seeds(300, |rng| {
        let len = if rng.u8(..8) == 0 { rng.usize(16_000..40_000) } else { rng.usize(..500) };
        let Dna { sequence, motif, covered, .. } = Dna::random(len, rng);
        for arch in instruction_sets() {
            assert_eq!(
                Vec::from_iter(
                    &motif.cover(&letters(sequence.as_bytes()).unwrap(), Case::Any, arch).unwrap()
                ),
                covered
            );
        }
    });
}
