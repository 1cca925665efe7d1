//! `crate::intervals::genes` for SQL: an aggregate makes the index, and a scalar looks a row up.

use std::ops::Range;

use super::columns::{Arguments, Output};
use super::kept;
use super::lookup::Lookup;
use super::summary::Summary;
use crate::error::Result;
use crate::extension::logical_type::LogicalType;
use crate::intervals::genes::{Annotation, Index, Label, Line, Nearest};
use crate::track::Span;

/// `(chrom, start, end, strand, type, attributes, name, gene_id, gene_type, wanted)`. A row with
/// `attributes` is a line of a GFF, and any other is a gene. `wanted` is NULL, or the types to keep
/// with a tab between them.
#[derive(Default)]
pub struct Indexer {
    annotation: Annotation,
    wanted: Option<String>,
}

impl Summary for Indexer {
    fn parameters() -> Vec<LogicalType> {
        let place = [LogicalType::text(), LogicalType::bigint(), LogicalType::bigint()];
        place.into_iter().chain((0..7).map(|_| LogicalType::text())).collect()
    }

    fn result() -> LogicalType {
        let chromosome = [c"key", c"name", c"alias"].map(|name| (name, LogicalType::text()));
        LogicalType::structure(&[
            (c"index", kept::receipt_type()),
            (c"count", LogicalType::bigint()),
            (c"types", LogicalType::text().list()),
            (c"chromosomes", LogicalType::structure(&chromosome).list()),
        ])
    }

    fn update(&mut self, arguments: &Arguments, rows: Range<usize>) -> Result<()> {
        let [strands, kinds, attributes, names, ids, gene_types, wanted] =
            [3, 4, 5, 6, 7, 8, 9].map(|index| arguments.texts(index));
        self.wanted = wanted(rows.start).map(str::to_owned);
        let spans = arguments.spans(1);
        for (chrom, rows) in arguments.text_runs(0, rows) {
            let Some(chrom) = chrom else { continue };
            let chromosome = self.annotation.chromosome(chrom);
            for (row, span) in rows.filter_map(|row| Some((row, spans(row)?))) {
                let (strand, kind) = (strands(row), kinds(row).unwrap_or_default());
                if let Some(attributes) = attributes(row) {
                    chromosome.add_line(Line { kind, span, strand, attributes })?;
                } else {
                    let [symbol, id, gene_type] = [names, ids, gene_types]
                        .map(|texts| texts(row).filter(|it| !it.is_empty()));
                    chromosome.add_gene(span, strand, Label { symbol, id, gene_type })?;
                }
                crate::memory::check()?;
            }
        }
        Ok(())
    }

    fn absorb(&mut self, other: Self) -> Result<()> {
        self.wanted = self.wanted.take().or(other.wanted);
        Ok(self.annotation.absorb(other.annotation)?)
    }

    fn finish(self, store: Option<i64>, output: Output) -> Result<()> {
        let genes = self.annotation.genes(|gene_type| {
            let wanted = self.wanted.as_ref();
            wanted.is_none_or(|all| all.split('\t').any(|wanted| Some(wanted) == gene_type))
        })?;
        kept::keep(genes.index, store, &output.field(0))?;
        output.field(1).bigints([Some(genes.count as i64)]);
        output.field(2).lists([genes.types.len()]).texts(genes.types.iter().map(|it| Some(&**it)));
        let all = || self.annotation.chromosomes();
        let chromosomes = output.field(3).lists([all().len()]);
        chromosomes.field(0).texts(all().map(|(key, _)| Some(key)));
        chromosomes.field(1).texts(all().map(|(_, chromosome)| Some(&*chromosome.name)));
        chromosomes.field(2).texts(all().map(|(_, chromosome)| chromosome.alias.as_deref()));
        Ok(())
    }
}

/// `(store, number, key, start, end, summit, promoter)`: the columns that `annotate` adds.
pub const ANNOTATE: Lookup = Lookup {
    parameters: || {
        let numbers = (0..4).map(|_| LogicalType::bigint());
        [LogicalType::bigint(), LogicalType::bigint(), LogicalType::text()]
            .into_iter()
            .chain(numbers)
            .collect()
    },
    result: || {
        LogicalType::structure(&[
            (c"gene", LogicalType::text()),
            (c"gene_id", LogicalType::text()),
            (c"gene_type", LogicalType::text()),
            (c"gene_strand", LogicalType::text()),
            (c"tss_distance", LogicalType::bigint()),
            (c"location", LogicalType::text()),
            (c"genes", LogicalType::text().list()),
        ])
    },
    execute: annotate,
};

#[derive(Default)]
struct Found<'a> {
    nearest: Option<Nearest<'a>>,
    /// None for a row without a place.
    location: Option<&'static str>,
    genes: Vec<&'a str>,
}

fn annotate(arguments: &Arguments, output: Output) -> Result<()> {
    let (indexes, spans) = (kept::of_arguments::<Index>(arguments)?, arguments.spans(3));
    let (summits, promoters) = (arguments.bigints(5), arguments.bigints(6));
    let mut found: Vec<Found> = (0..arguments.rows).map(|_| Found::default()).collect();
    let runs = indexes.iter().flat_map(|(index, rows)| {
        arguments.text_runs(2, rows.clone()).map(move |(key, rows)| (index, key, rows))
    });
    for (index, key, rows) in runs {
        let Some(locator) = key.map(|key| index.get(key)) else { continue };
        for (row, span) in rows.filter_map(|row| Some((row, spans(row)?))) {
            let Some(locator) = locator else {
                found[row].location = Some("intergenic");
                continue;
            };
            let place =
                summits(row).map_or(span, |start| Span { start, end: start.saturating_add(1) });
            let nearest = locator.nearest(place);
            let is_promoter =
                nearest.as_ref().is_some_and(|it| Some(it.distance.abs()) <= promoters(row));
            let location = if is_promoter { "promoter" } else { locator.location(place) };
            found[row] =
                Found { nearest, location: Some(location), genes: locator.overlapping(span)? };
        }
    }

    let nearest = || found.iter().map(|found| found.nearest.as_ref());
    output.field(0).texts(nearest().map(|it| Some(it?.gene)));
    output.field(1).texts(nearest().map(|it| it?.id));
    output.field(2).texts(nearest().map(|it| it?.gene_type));
    output.field(3).texts(nearest().map(|it| Some(if it?.is_reverse { "-" } else { "+" })));
    output.field(4).bigints(nearest().map(|it| Some(it?.distance)));
    output.field(5).texts(found.iter().map(|found| found.location));
    let genes = output.field(6).lists(found.iter().map(|found| found.genes.len()));
    genes.texts(found.iter().flat_map(|found| &found.genes).map(|&gene| Some(gene)));
    Ok(())
}
