//! Genes, packed so that a binary search finds a row's start site, its exon and its genes.
//!
//! Genes are numbered in the order of their names on each chromosome, so the lesser number has the
//! lesser name. Each chromosome has its sorted start sites and its merged exons, and each cell of a
//! grid has the genes that meet it.

use std::borrow::Cow;

use super::models::{Gene, Models};
use crate::intervals::grid::{Grid, GridBuilder};
use crate::intervals::packed::{Packed, Packer};
use crate::intervals::{Span, merge};
use crate::memory::{self, Result};

/// Takes chromosomes in the order of their keys.
#[derive(Default)]
pub struct Builder {
    has_exons: bool,
    grid: GridBuilder,
    /// Three for each gene: its name, id and type.
    texts: Packer,
    genes: i64,
    sites: Packer,
    exons: Packer,
    /// For each chromosome, its genes' bodies: the span and the gene.
    bodies: Vec<Vec<(Span, i64)>>,
}

impl Builder {
    pub fn new(has_exons: bool) -> Self {
        Self { has_exons, ..Self::default() }
    }

    pub fn add(&mut self, key: &str, chrom: &str, models: Models) -> Result<()> {
        let mut named = memory::with_capacity(models.genes.len())?;
        for gene in &models.genes {
            named.push((name_of(gene, chrom)?, gene));
        }
        named.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.label.cmp(&b.1.label)));

        let (mut sites, mut exons, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        for (number, (name, gene)) in (self.genes..).zip(&named) {
            for text in [Some(&**name), gene.label.id, gene.label.gene_type] {
                self.texts.push(text.unwrap_or_default().as_bytes())?;
            }
            for (position, is_reverse) in gene.sites() {
                memory::push(&mut sites, [position, is_reverse.into(), number])?;
            }
            gene.exons.iter().try_for_each(|it| memory::extend(&mut exons, it.iter().copied()))?;
            memory::extend(&mut bodies, gene.bodies()?.into_iter().map(|span| (span, number)))?;
        }
        self.genes += named.len() as i64;
        // Of the sites at one position on one strand, only the least gene's can win.
        sites.sort_unstable();
        sites.dedup_by_key(|&mut [position, is_reverse, _]| (position, is_reverse));
        self.sites.push_records(sites)?;

        bodies.retain(|(span, _)| !span.is_empty());
        let mut covered = memory::collect(bodies.iter().map(|&(span, _)| span))?;
        self.grid.add(key, &covered, 1)?;
        memory::push(&mut self.bodies, bodies)?;

        merge(&mut covered, 0);
        for &stray in models.strays.iter().copied().flatten() {
            let around = covered.get(covered.partition_point(|it| it.end < stray.end));
            if around.is_some_and(|it| it.start <= stray.start) {
                memory::push(&mut exons, stray)?;
            }
        }
        exons.retain(|exon| self.has_exons && !exon.is_empty());
        merge(&mut exons, 0);
        self.exons.push_records(exons.into_iter().map(|exon| [exon.end, exon.start]))
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        let (cell_count, grid) = (self.grid.cells(), self.grid.finish()?);
        let mut entries = Vec::new();
        for (number, bodies) in self.bodies.into_iter().enumerate() {
            let cuts = Grid::new(&grid).chromosome(number);
            for (span, gene) in bodies {
                let [first, last] = cuts.cells(span);
                for cell in first..=last {
                    memory::push(&mut entries, (cell, [span.start, span.end, gene]))?;
                }
            }
        }
        entries.sort_unstable_by_key(|&(cell, _)| cell);
        let (mut entries, mut cells) = (entries.into_iter().peekable(), Packer::default());
        for cell in 0..cell_count {
            let here = std::iter::from_fn(|| entries.next_if(|entry| entry.0 == cell));
            cells.push_records(here.map(|(_, body)| body))?;
        }

        let mut index = Packer::default();
        index.push(&[self.has_exons.into()])?;
        index.push(&grid)?;
        for list in [self.texts, self.sites, self.exons, cells] {
            index.push(&list.finish()?)?;
        }
        index.finish()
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

#[derive(Clone, Copy)]
pub struct Index<'a> {
    has_exons: bool,
    grid: Grid<'a>,
    texts: Packed<'a>,
    sites: Packed<'a>,
    exons: Packed<'a>,
    cells: Packed<'a>,
}

#[derive(Debug, PartialEq)]
pub struct Nearest<'a> {
    pub gene: &'a str,
    pub id: Option<&'a str>,
    pub gene_type: Option<&'a str>,
    pub is_reverse: bool,
    /// Negative upstream.
    pub distance: i64,
}

impl<'a> Index<'a> {
    pub fn new(packed: &'a [u8]) -> Self {
        let index = Packed::new(packed);
        let [texts, sites, exons, cells] = [2, 3, 4, 5].map(|item| index.list(item));
        let (has_exons, grid) = (index.get(0) == [1], Grid::new(index.get(1)));
        Self { has_exons, grid, texts, sites, exons, cells }
    }

    /// The number by which the other methods know a chromosome.
    pub fn find(self, key: &str) -> Option<usize> {
        self.grid.find(key)
    }

    pub fn nearest(self, chromosome: usize, span: Span) -> Option<Nearest<'a>> {
        let sites = self.sites.records(chromosome);
        let before = sites.count_while(|position| position < span.start);
        let upto = sites.count_while(|position| position < span.end);
        // A position has at most two sites, one on each strand.
        let around = (before.saturating_sub(2)..upto + 2).filter_map(|site| sites.get(site));
        let measured = around.map(|[position, strand, gene]| {
            let ahead = match position {
                _ if position < span.start => span.start.saturating_sub(position),
                _ if position < span.end => 0,
                _ => -position.saturating_sub(span.end).saturating_add(1),
            };
            let distance = if strand == 1 { -ahead } else { ahead };
            (distance.abs(), self.texts.get(3 * gene as usize), distance, gene, strand)
        });
        let (_, _, distance, gene, strand) = measured.min()?;
        let [name, id, gene_type] = [0, 1, 2].map(|field| self.text(gene, field));
        let [id, gene_type] = [id, gene_type].map(|text| (!text.is_empty()).then_some(text));
        Some(Nearest { gene: name, id, gene_type, is_reverse: strand == 1, distance })
    }

    /// Where `span` lies, if not in a promoter.
    pub fn location(self, chromosome: usize, span: Span) -> &'static str {
        let exons = self.exons.records(chromosome);
        let next = exons.get(exons.count_while(|end| end <= span.start));
        if next.is_some_and(|[end, start]| span.meets(Span { start, end })) {
            return "exon";
        }
        match self.genes_meeting(chromosome, span).next() {
            None => "intergenic",
            Some(_) if self.has_exons => "intron",
            Some(_) => "gene",
        }
    }

    /// The names of the genes that share a base with `span`, sorted, and each once.
    pub fn overlapping(self, chromosome: usize, span: Span) -> Result<Vec<&'a str>> {
        let mut names = Vec::new();
        if !span.is_empty() {
            for gene in self.genes_meeting(chromosome, span) {
                memory::push(&mut names, self.text(gene, 0))?;
            }
        }
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    /// A gene comes once for each cell that it shares with `span`.
    fn genes_meeting(self, chromosome: usize, span: Span) -> impl Iterator<Item = i64> {
        let [first, last] = self.grid.chromosome(chromosome).cells(span);
        let bodies = (first..=last).flat_map(move |cell| self.cells.records(cell as usize).iter());
        bodies.filter_map(move |[start, end, gene]| span.meets(Span { start, end }).then_some(gene))
    }

    fn text(self, gene: i64, field: usize) -> &'a str {
        str::from_utf8(self.texts.get(3 * gene as usize + field)).expect("a packed text")
    }
}
