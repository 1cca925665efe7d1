//! Motifs, against a matcher that takes one letter at a time.

use fastrand::Rng;
use num_rational::BigRational as Ratio;

use super::aggregates::cut_short;
use super::cases::Limits;
use super::{for_seeds, instruction_sets, oracle, tiny_tuning};
use crate::input::{self, Motif};
use crate::search::Shape;
use crate::stream::search_sequence;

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

/// A sequence, a motif, and the bases that it covers.
fn draw(len: usize, rng: &mut Rng) -> (String, Motif, Vec<bool>) {
    let alphabet: Vec<char> =
        ["ACGT", "ACGTacgtuUNnR-é5", "AAAAAAAC"][rng.usize(..3)].chars().collect();
    let sequence: Vec<char> = (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
    let bases: Vec<char> = sequence
        .iter()
        .map(char::to_ascii_uppercase)
        .map(|base| if base == 'U' { 'T' } else { base })
        .collect();
    let (mut alternatives, mut covered) = (Vec::new(), vec![false; len]);
    for _ in 0..rng.usize(1..4) {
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
    (sequence.into_iter().collect(), Motif::parse(&alternatives.join("|")).unwrap(), covered)
}

#[test]
fn matches_cover_the_right_bases() {
    for_seeds(300, |rng| {
        let len = if rng.u8(..8) == 0 { rng.usize(16_000..40_000) } else { rng.usize(..500) };
        let (sequence, motif, expected) = draw(len, rng);
        for arch in instruction_sets() {
            assert_eq!(Vec::from_iter(&motif.cover(sequence.as_bytes(), arch).unwrap()), expected);
        }
    });
}

#[test]
fn picks_match_the_brute_force() {
    for_seeds(400, |rng| {
        let (sequence, motif, covered) = draw(rng.usize(..300), rng);
        let limits = Limits::random([5, 40][rng.usize(..2)], 1.0, rng);
        let units = covered.iter().map(|&covered| Ratio::from_integer(u8::from(covered).into()));
        let all = oracle::units(0, units.collect(), &limits.ask());
        for limits in limits.endings(&Vec::from_iter(all.iter().map(|pick| pick.density)), rng) {
            for arch in instruction_sets() {
                let columns = limits.columns(1);
                let request =
                    input::Limits::new(&columns, Shape::Runs, tiny_tuning(arch, rng)).request(0);
                let found = search_sequence(sequence.as_bytes(), &motif, &request.unwrap().query);
                assert_eq!(found, Ok(cut_short(&all, limits)), "{limits:?}");
            }
        }
    });
}
