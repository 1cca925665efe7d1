//! Extents of every input, from Arrow batches to answers.

use fastrand::Rng;
use num_rational::BigRational as Ratio;
use num_traits::ToPrimitive;

use super::cases::Data;
use super::extent_oracle::{self, simplest_fraction};
use super::tracks::{Case, Item, with_zeros};
use super::{for_seeds, instruction_sets, motifs, tiny_tuning};
use crate::error::Result;
use crate::extents::{Extent, Query};
use crate::input::Form;
use crate::search::Width;
use crate::track::{Shape, Tuning};

fn width(extent: &Extent) -> f64 {
    match extent.segment.width {
        Width::Real(width) => width,
        Width::Whole(width) => width as f64,
    }
}

/// The density and the score of a few neighbours, which as limits make for ties.
fn sample(items: &[Item], min_density: &Ratio, rng: &mut Rng) -> Option<(f64, f64)> {
    let first = rng.usize(..items.len().max(1));
    let items = items.get(first..items.len().min(first + rng.usize(1..6)))?;
    let total: Ratio = items.iter().map(|item| &item.total).sum();
    let width: Ratio =
        items.iter().map(|item| item.width.clone()).reduce(|sum, width| sum + width)?;
    let (density, score) = ((&total / &width).to_f64()?, (total - width * min_density).to_f64()?);
    (density.is_finite() && score.is_finite()).then_some((density, score))
}

fn check(
    items: &[Item],
    (shape, is_floating, max_missing): (Shape, bool, Option<i64>),
    search: impl Fn(&[Option<f64>], Tuning, &mut Rng) -> Result<Vec<Extent>>,
    rng: &mut Rng,
) {
    let meaning = |limit| {
        if is_floating { Ratio::from_float(limit).unwrap() } else { simplest_fraction(limit) }
    };
    let density = sample(items, &Ratio::default(), rng).map_or(0.5, |(density, _)| density);
    let min_density = if shape == Shape::Events && density == 0.0 { 1.0 / 3.0 } else { density };
    let max_drop = match rng.u8(..5) {
        0 => Some(0.0),
        1 | 2 => None,
        _ => sample(items, &meaning(min_density), rng).map(|(_, score)| score.abs()),
    };
    let drop = max_drop.map(meaning);
    let all =
        extent_oracle::extents(items, shape, &meaning(min_density), drop.as_ref(), max_missing);

    for arch in instruction_sets() {
        // A filter sits right at an extent's own figure, or just above it.
        let mut filter = |figure: fn(&Extent) -> f64| {
            let least = figure(rng.choice(&all).filter(|_| rng.bool())?);
            Some(if rng.bool() || least.is_infinite() { least } else { least.next_up() })
        };
        let (wmin, min_score) = (filter(width), filter(|extent| extent.score));
        let k = rng.bool().then(|| rng.usize(1..4));
        let passing = all.iter().filter(|extent| {
            width(extent) >= wmin.unwrap_or(0.0) && extent.score >= min_score.unwrap_or(0.0)
        });
        let expected = passing.take(k.unwrap_or(usize::MAX)).copied().collect();

        let max_drop = max_drop.or(min_score.map(|_| f64::INFINITY));
        let [k, max_missing] = [k.map(|k| k as f64), max_missing.map(|most| most as f64)];
        let limits = [Some(min_density), wmin, min_score, max_drop, k, max_missing];
        let tuning =
            if rng.bool() { tiny_tuning(arch, rng) } else { Tuning { arch, ..<_>::default() } };
        assert_eq!(search(&limits, tuning, rng), Ok(expected), "{limits:?} {tuning:?}");
    }
}

fn check_form(form: Form) {
    for_seeds(1500, |rng| {
        let most = [8, 30, 70][rng.usize(..3)];
        let case = Case::random(form, rng.usize(..most), rng);
        let (shape, max_missing) = (form.shape(), case.max_missing(rng));
        let gaps_are_zeros = shape != Shape::Weighted && max_missing.is_none();
        let items = if gaps_are_zeros { with_zeros(&case.items) } else { case.items };
        let is_floating = case.table.columns.iter().any(|data| matches!(data, Data::Double(_)));
        let search =
            |limits: &[_], tuning, rng: &mut _| case.table.run::<Query>(limits, tuning, rng);
        check(&items, (shape, is_floating, max_missing), search, rng);
    });
}

#[test]
fn peaks() {
    check_form(Form::Intervals);
}

#[test]
fn hotspots() {
    check_form(Form::Events);
}

#[test]
fn domains() {
    check_form(Form::PlacedRows);
}

#[test]
fn islands() {
    for_seeds(600, |rng| {
        let dna = motifs::Dna::random(rng.usize(..200), rng);
        let max_missing = rng.bool().then(|| rng.i64(0..4));
        let search = |limits: &[_], tuning, _: &mut _| dna.search::<Query>(limits, tuning);
        check(&dna.items(max_missing), (Shape::Runs, false, max_missing), search, rng);
    });
}

#[test]
fn a_fraction_means_what_it_says() {
    for (numerator, denominator) in (-60..60).flat_map(|n| (1..60).map(move |d| (n, d))) {
        let meant = crate::number::simplest_fraction(f64::from(numerator) / f64::from(denominator));
        assert_eq!(meant * dashu_ratio::RBig::from(denominator), numerator.into());
    }
}
