//! Follows each feature of a chromosome up to its gene.
//!
//! In GFF3 that is the gene among its ancestors. A transcript without one, as every transcript of a
//! GTF is, joins the gene that it names. If that has no line, it is made from its transcripts.

use std::collections::HashMap;
use std::iter::successors;

use super::features::{Feature, Features};
use super::line::{Kind, Label};
use crate::intervals::merge;
use crate::memory::{self, Result};
use crate::track::Span;

/// UCSC's GTFs give all copies of a gene one id. Transcripts further apart than this are taken for
/// such copies, so that the gene does not span all that lies between them.
const MAX_GAP_IN_A_GENE: i64 = 1_000_000;
/// Ends the climb where features are their own ancestors.
const MAX_ANCESTORS: usize = 8;

#[derive(Default)]
pub struct Gene<'a> {
    pub label: Label<&'a str>,
    /// What its own lines and its transcripts span, and whether each is on the reverse strand.
    lines: Vec<(Span, bool)>,
    transcripts: Vec<(Span, bool)>,
    pub exons: Vec<&'a [Span]>,
}

#[derive(Default)]
pub struct Models<'a> {
    pub genes: Vec<Gene<'a>>,
    /// Exons that name no gene, and whose transcript has no line.
    pub strays: Vec<&'a [Span]>,
    by_id: HashMap<&'a str, usize>,
    by_symbol: HashMap<&'a str, Vec<usize>>,
}

impl Gene<'_> {
    /// The position of each start site, and whether it is on the reverse strand.
    pub fn sites(&self) -> impl Iterator<Item = (i64, bool)> {
        let spans = if self.transcripts.is_empty() { &self.lines } else { &self.transcripts };
        spans.iter().map(|&(span, is_reverse)| {
            (if is_reverse && !span.is_empty() { span.end - 1 } else { span.start }, is_reverse)
        })
    }

    pub fn bodies(&self) -> Result<Vec<Span>> {
        let (spans, max_gap) = match &*self.lines {
            [] => (&self.transcripts, MAX_GAP_IN_A_GENE),
            _ => (&self.lines, 0),
        };
        let mut bodies = memory::collect(spans.iter().map(|&(span, _)| span))?;
        merge(&mut bodies, max_gap);
        Ok(bodies)
    }
}

/// If the file `has_only_parts`, the parent of some exons is their gene, for want of a better one.
pub fn of(features: &Features, has_only_parts: bool) -> Result<Models<'_>> {
    let all = &features.all;
    let mut ids = memory::collect(all.iter().map(|_| None))?;
    features.places.iter().for_each(|(id, &place)| ids[place] = Some(&**id));
    let parents = all.iter().map(|it| features.places.get(it.parent.as_ref()?).copied());
    let parents = memory::collect(parents)?;
    // The highest of a feature and its ancestors that is a gene, or else that is a transcript.
    let heads = memory::collect((0..all.len()).map(|place| {
        let line = || successors(Some(place), |&it| parents[it]).take(MAX_ANCESTORS);
        let gene = line().filter(|&it| all[it].kind() == Kind::Gene).last();
        gene.or_else(|| line().filter(|&it| is_transcript(&all[it])).last())
    }))?;

    let mut models = Models::default();
    let mut gene_of_head = memory::collect(all.iter().map(|_| None))?;
    // Genes with a line come first, so that the transcripts find them.
    for are_genes in [true, false] {
        for (place, head) in all.iter().enumerate() {
            if heads[place] == Some(place) && are_genes == (head.kind() == Kind::Gene) {
                gene_of_head[place] = if are_genes {
                    Some(models.add_gene(head, ids[place])?)
                } else {
                    models.add_transcript(head, ids[place], has_only_parts)?
                };
                memory::check()?;
            }
        }
    }
    for (place, feature) in all.iter().enumerate() {
        let exons = if feature.exons.is_empty() { &feature.pieces } else { &feature.exons };
        let Some((head, gene)) = heads[place].and_then(|it| Some((it, gene_of_head[it]?))) else {
            memory::push(&mut models.strays, &feature.exons)?;
            continue;
        };
        let gene = &mut models.genes[gene];
        // The children of a transcript, such as a mature miRNA, are not transcribed on their own.
        let is_child = parents[place] == Some(head) && all[head].kind() == Kind::Gene;
        if is_child && (is_transcript(feature) || feature.kind() == Kind::Gene) {
            let is_reverse = feature.is_reverse.or(all[head].is_reverse) == Some(true);
            memory::push(&mut gene.transcripts, (span_of(feature), is_reverse))?;
        }
        if !exons.is_empty() {
            memory::push(&mut gene.exons, exons)?;
        }
    }
    Ok(models)
}

fn is_transcript(feature: &Feature) -> bool {
    let is_only_named = feature.line.is_none() && feature.reach.is_some();
    feature.kind() == Kind::Transcript || is_only_named || !feature.exons.is_empty()
}

fn span_of(feature: &Feature) -> Span {
    feature.line.map(|(_, span)| span).or(feature.reach).expect("some line made the feature")
}

/// Ensembl's GFF3 puts a prefix before each id.
fn without_prefix(id: &str) -> &str {
    id.strip_prefix("gene:").or(id.strip_prefix("transcript:")).unwrap_or(id)
}

impl<'a> Models<'a> {
    fn add_gene(&mut self, feature: &'a Feature, id: Option<&'a str>) -> Result<usize> {
        let mut label = feature.label.map(|text| &**text);
        label.id = label.id.or(id.map(without_prefix));
        let number = self.find_or_add(label.id)?;
        let gene = &mut self.genes[number];
        gene.label = gene.label.join(label);
        memory::push(&mut gene.lines, (span_of(feature), feature.is_reverse == Some(true)))?;
        Ok(number)
    }

    /// Adds a transcript that has no gene among its ancestors, unless it is a stray.
    fn add_transcript(
        &mut self,
        feature: &'a Feature,
        id: Option<&'a str>,
        has_only_parts: bool,
    ) -> Result<Option<usize>> {
        let (mut label, span) = (feature.label.map(|text| &**text), span_of(feature));
        let is_named = label.id.or(label.symbol).is_some();
        if feature.line.is_none() && !is_named && !has_only_parts {
            return Ok(None);
        }
        let namesake = match (label.id, label.symbol) {
            (None, Some(symbol)) => self.gene_around(span, symbol)?,
            _ => None,
        };
        let own_id = id.and_then(|id| id.split('\t').next());
        label.id = label.id.or(feature.parent.as_deref().or(own_id).map(without_prefix));
        let number = namesake.map_or_else(|| self.find_or_add(label.id), Ok)?;
        let gene = &mut self.genes[number];
        let has_line = !gene.lines.is_empty();
        gene.label = if has_line { gene.label.or(label) } else { gene.label.join(label) };
        let is_listed = feature.line.is_some() || id.is_some_and(|id| !id.ends_with('\t'));
        if is_listed || !has_line {
            let of_gene = gene.lines.first().map(|&(_, is_reverse)| is_reverse);
            let is_reverse = feature.is_reverse.or(of_gene) == Some(true);
            memory::push(&mut gene.transcripts, (span, is_reverse))?;
        }
        Ok(Some(number))
    }

    /// The gene of that symbol whose line meets `span`.
    fn gene_around(&mut self, span: Span, symbol: &str) -> Result<Option<usize>> {
        if self.by_symbol.is_empty() {
            self.by_symbol.try_reserve(self.genes.len())?;
            for (number, gene) in self.genes.iter().enumerate() {
                let numbers = self.by_symbol.entry(gene.label.symbol.unwrap_or_default());
                memory::push(numbers.or_default(), number)?;
            }
        }
        let namesakes = self.by_symbol.get(symbol).into_iter().flatten().copied();
        let around = namesakes.filter(|&it| self.genes[it].lines.iter().any(|it| it.0.meets(span)));
        Ok(around.min_by_key(|&it| self.genes[it].label))
    }

    fn find_or_add(&mut self, id: Option<&'a str>) -> Result<usize> {
        let next = self.genes.len();
        self.by_id.try_reserve(1)?;
        let number = id.map_or(next, |id| *self.by_id.entry(id).or_insert(next));
        if number == next {
            memory::push(&mut self.genes, Gene::default())?;
        }
        Ok(number)
    }
}
