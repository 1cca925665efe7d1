//! One chromosome's genes, sorted so that a binary search finds a row's start site, exon and genes.

use std::borrow::Cow;

use super::models::{Gene, Models};
use crate::intervals::grid::Cuts;
use crate::intervals::merge;
use crate::intervals::texts::Texts;
use crate::memory::{self, Result};
use crate::track::Span;

/// Genes are numbered in the order of their names and ids.
pub struct Locator {
    /// Three for each gene: its name, id and type.
    texts: Texts,
    sites: Vec<Site>,
    /// Merged. None if the whole file has no exons.
    exons: Option<Vec<Span>>,
    cuts: Cuts,
    /// The genes that meet each cell, cell after cell, and where each cell's begin.
    bodies: Vec<(Span, usize)>,
    cell_starts: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    position: i64,
    is_reverse: bool,
    gene: usize,
}

pub struct Nearest<'a> {
    pub gene: &'a str,
    pub id: Option<&'a str>,
    pub gene_type: Option<&'a str>,
    pub is_reverse: bool,
    /// Negative upstream.
    pub distance: i64,
}

impl Locator {
    pub(super) fn new(chrom: &str, models: &Models, has_exons: bool) -> Result<Self> {
        let mut named = memory::with_capacity(models.genes.len())?;
        for gene in &models.genes {
            named.push((name_of(gene, chrom)?, gene));
        }
        named.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.label.cmp(&b.1.label)));

        let (mut texts, mut sites, mut bodies) = (Texts::default(), Vec::new(), Vec::new());
        for (number, (name, gene)) in named.iter().enumerate() {
            for text in [Some(&**name), gene.label.id, gene.label.gene_type] {
                texts.push(text.unwrap_or_default())?;
            }
            for (position, is_reverse) in gene.sites() {
                memory::push(&mut sites, Site { position, is_reverse, gene: number })?;
            }
            memory::extend(&mut bodies, gene.bodies()?.into_iter().map(|span| (span, number)))?;
        }
        // Of the sites at one position on one strand, only the least gene's can win.
        sites.sort_unstable();
        sites.dedup_by_key(|site| (site.position, site.is_reverse));

        bodies.retain(|(span, _)| !span.is_empty());
        bodies.sort_unstable();
        let spans = memory::collect(bodies.iter().map(|&(span, _)| span))?;
        let cuts = Cuts::new(&spans, 1, 0)?;
        let (bodies, cell_starts) = by_cell(&bodies, &cuts)?;
        let exons = has_exons.then(|| exons_of(models, spans)).transpose()?;
        Ok(Self { texts, sites, exons, cuts, bodies, cell_starts })
    }

    pub fn nearest(&self, span: Span) -> Option<Nearest<'_>> {
        let before = self.sites.partition_point(|site| site.position < span.start);
        let inside = self.sites[before..].iter().take_while(|it| it.position < span.end).count();
        // A position has at most two sites, one on each strand.
        let around = before.saturating_sub(2)..self.sites.len().min(before + inside + 2);
        let measured = self.sites[around].iter().map(|&Site { position, is_reverse, gene }| {
            let ahead = match position {
                _ if position < span.start => span.start.saturating_sub(position),
                _ if position < span.end => 0,
                _ => -position.saturating_sub(span.end).saturating_add(1),
            };
            let distance = if is_reverse { -ahead } else { ahead };
            (distance.abs(), self.name(gene), distance, gene, is_reverse)
        });
        let (_, name, distance, gene, is_reverse) = measured.min()?;
        let text = |field: usize| self.texts.get(3 * gene + field).filter(|text| !text.is_empty());
        Some(Nearest { gene: name, id: text(1), gene_type: text(2), is_reverse, distance })
    }

    /// Where `span` lies, if not in a promoter.
    pub fn location(&self, span: Span) -> &'static str {
        let exons = self.exons.as_deref().unwrap_or_default();
        let next = exons.get(exons.partition_point(|exon| exon.end <= span.start));
        match self.exons {
            _ if next.is_some_and(|&exon| span.meets(exon)) => "exon",
            _ if self.genes_meeting(span).next().is_none() => "intergenic",
            Some(_) => "intron",
            None => "gene",
        }
    }

    /// The names of the genes that share a base with `span`, sorted, and each once.
    pub fn overlapping(&self, span: Span) -> Result<Vec<&str>> {
        let mut names = Vec::new();
        if !span.is_empty() {
            self.genes_meeting(span).try_for_each(|it| memory::push(&mut names, self.name(it)))?;
        }
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    /// A gene comes once for each cell that it shares with `span`.
    fn genes_meeting(&self, span: Span) -> impl Iterator<Item = usize> {
        let filled = Span { end: span.end.max(span.start.saturating_add(1)), ..span };
        let cells = self.cuts.cells(filled, &mut 0);
        let bodies = self.bodies.get(self.cell_starts[cells.start]..self.cell_starts[cells.end]);
        let bodies = bodies.unwrap_or_default().iter();
        bodies.filter_map(move |&(body, gene)| span.meets(body).then_some(gene))
    }

    fn name(&self, gene: usize) -> &str {
        self.texts.get(3 * gene).expect("a gene's number")
    }
}

/// Its symbol, or else its id, or else its place.
fn name_of<'a>(gene: &Gene<'a>, chrom: &str) -> Result<Cow<'a, str>> {
    if let Some(name) = gene.label.symbol.or(gene.label.id) {
        return Ok(name.into());
    }
    let Span { start, end } = gene.bodies()?[0];
    Ok(format!("{chrom}:{start}-{end}").into())
}

type Body = (Span, usize);

fn by_cell(bodies: &[Body], cuts: &Cuts) -> Result<(Vec<Body>, Vec<usize>)> {
    let cells_of = |&(span, _): &Body| cuts.cells(span, &mut 0);
    let ranges = memory::collect(bodies.iter().map(cells_of))?;
    // A counting sort, which fills each cell from its end to its start.
    let mut starts = memory::filled(0, cuts.next_cell + 1)?;
    ranges.iter().cloned().flatten().for_each(|cell| starts[cell] += 1);
    (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
    let mut sorted = memory::filled((Span { start: 0, end: 0 }, 0), starts[cuts.next_cell])?;
    for (&body, cells) in bodies.iter().zip(ranges) {
        for cell in cells {
            starts[cell] -= 1;
            sorted[starts[cell]] = body;
        }
    }
    Ok((sorted, starts))
}

/// An exon that names no gene counts if it lies in one of the `bodies`.
fn exons_of(models: &Models, mut bodies: Vec<Span>) -> Result<Vec<Span>> {
    merge(&mut bodies, 0);
    let is_in_a_gene = |stray: &&Span| {
        let around = bodies.get(bodies.partition_point(|body| body.end < stray.end));
        around.is_some_and(|body| body.start <= stray.start)
    };
    let strays = models.strays.iter().copied().flatten().filter(is_in_a_gene);
    let mut exons = Vec::new();
    for &exon in models.genes.iter().flat_map(|gene| &gene.exons).copied().flatten().chain(strays) {
        if !exon.is_empty() {
            memory::push(&mut exons, exon)?;
        }
    }
    merge(&mut exons, 0);
    exons.shrink_to_fit();
    Ok(exons)
}
