//! The targets of `clip` and `low_coverage`, and the intervals that are excluded from them.

use std::collections::BTreeMap;

use super::merge;
use super::texts::Texts;
use crate::memory::{self, Result};
use crate::track::Span;

/// A stretch of a target, and the number of its name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    pub span: Span,
    pub name: usize,
}

#[derive(Default)]
pub struct Targets {
    chromosomes: BTreeMap<Box<str>, Chromosome>,
    names: Texts,
}

#[derive(Default)]
struct Chromosome {
    pieces: Vec<Piece>,
    excluded: Vec<Span>,
}

impl Targets {
    /// An interval without a name is excluded.
    pub fn add<'a>(
        &mut self,
        key: &str,
        intervals: impl Iterator<Item = (Span, Option<&'a str>)>,
    ) -> Result<()> {
        let chromosome = match self.chromosomes.get_mut(key) {
            Some(chromosome) => chromosome,
            None => self.chromosomes.entry(key.into()).or_default(),
        };
        for (span, name) in intervals.filter(|(span, _)| !span.is_empty()) {
            match name.map(|name| self.names.push(name)).transpose()? {
                Some(name) => memory::push(&mut chromosome.pieces, Piece { span, name })?,
                None => memory::push(&mut chromosome.excluded, span)?,
            }
        }
        memory::check()
    }

    pub fn absorb(&mut self, other: &Self) -> Result<()> {
        other.chromosomes.iter().try_for_each(|(key, theirs)| {
            let pieces = theirs.pieces.iter().map(|piece| (piece.span, other.name(piece.name)));
            self.add(key, pieces.chain(theirs.excluded.iter().map(|&span| (span, None))))
        })
    }

    /// Merges the targets of one name that overlap or touch. It must come before `pieces`.
    pub fn settle(&mut self) {
        let name = |piece: &Piece| self.names.get(piece.name);
        for Chromosome { pieces, excluded } in self.chromosomes.values_mut() {
            merge(excluded, 0);
            pieces.sort_unstable_by_key(|piece| (name(piece), piece.span));
            pieces.dedup_by(|next, kept| {
                let is_same = next.span.start <= kept.span.end && name(next) == name(kept);
                if is_same {
                    kept.span = kept.span.hull(next.span);
                }
                is_same
            });
        }
    }

    /// A chromosome's targets, less what is excluded, by their starts. One that ends at `i64::MAX`
    /// ends with the track, at `last`.
    pub fn pieces(&self, key: &str, last: i64) -> Result<Vec<Piece>> {
        let none = Chromosome::default();
        let Chromosome { pieces, excluded } = self.chromosomes.get(key).unwrap_or(&none);
        let mut left = Vec::new();
        for &Piece { span: Span { mut start, end }, name } in pieces {
            let end = if end == i64::MAX { last } else { end };
            let later = &excluded[excluded.partition_point(|hole| hole.end <= start)..];
            let holes = later.iter().take_while(|hole| hole.start < end);
            for hole in holes.chain([&Span { start: end, end }]) {
                if start < hole.start {
                    memory::push(&mut left, Piece { span: Span { start, end: hole.start }, name })?;
                }
                start = hole.end;
            }
        }
        left.sort_unstable_by(|a, b| {
            a.span.cmp(&b.span).then_with(|| self.name(a.name).cmp(&self.name(b.name)))
        });
        Ok(left)
    }

    pub fn name(&self, number: usize) -> Option<&str> {
        self.names.get(number)
    }
}
