//! Turns a BAM's pieces, in order, into the runs of its track.

use std::ops::Range;
use std::sync::Arc;
use std::{mem, vec};

use super::alignment::Alignment;
use super::depth::{Depth, END};
use super::fragments::{Fragments, Library};
use super::header::Header;
use super::records::Records;
use crate::formats::Result;
use crate::formats::coverage::Coverage;
use crate::formats::format::Batch;
use crate::formats::region::Region;
use crate::formats::source::index_mismatch;
use crate::formats::table::Table;
use crate::memory;

pub struct Track {
    records: Records,
    pile: Pile,
    /// A read that starts here or later is the last one needed.
    stop: Option<i64>,
}

#[derive(Default)]
struct Pile {
    min_mapq: u8,
    region: Option<Region>,
    /// Whether an index has picked the records.
    is_indexed: bool,
    /// `None` piles up the reads themselves.
    library: Option<Library>,
    chromosome: Option<usize>,
    /// The part of it that is asked for.
    span: Range<i64>,
    last_start: i64,
    fragments: Fragments,
    depth: Depth,
    runs: Vec<Run>,
}

struct Run {
    chromosome: usize,
    span: Range<i64>,
    depth: i64,
}

impl Track {
    pub fn new(records: Records, min_mapq: u8, region: Option<Region>, stop: Option<i64>) -> Self {
        let is_indexed = records.has_header();
        Self { records, pile: Pile { min_mapq, region, is_indexed, ..Pile::default() }, stop }
    }

    pub fn has_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| self.pile.last_start >= stop)
    }

    /// Takes the next piece, and returns the runs that no later one can change.
    pub fn take(&mut self, bytes: &[u8], is_last: bool, library: Option<Library>) -> Result<Runs> {
        if self.has_stopped() {
            return Ok(Runs::default());
        }
        self.pile.library = library;
        self.records.split(bytes, is_last, |header, read| self.pile.add(header, read))?;
        let (is_last, pile) = (is_last || self.has_stopped(), &mut self.pile);
        // A reverse read's fragment starts before the read does.
        let reach = library.map_or(0, |library| library.length);
        pile.settle(if is_last { END } else { pile.last_start - reach })?;
        if let Some(library) = library.filter(|_| is_last && pile.region.is_none()) {
            pile.fragments.check(library)?;
        }
        let room = memory::with_capacity(pile.runs.len())?;
        let runs = mem::replace(&mut pile.runs, room).into_iter();
        Ok(Runs { header: self.records.header.clone(), runs })
    }
}

impl Pile {
    #[inline]
    fn add(&mut self, header: &Header, read: &Alignment) -> Result<()> {
        if self.chromosome != Some(read.chromosome) {
            self.begin_chromosome(header, read.chromosome)?;
        }
        self.last_start = read.start;
        if self.span.is_empty() || !read.counts(self.min_mapq) {
            return Ok(());
        }
        match self.library {
            Some(library) => self.fragments.add(read, library, header.length(read.chromosome)),
            None => read.blocks(|block| Ok(self.depth.add(block)?)).map(drop),
        }
    }

    #[cold]
    fn begin_chromosome(&mut self, header: &Header, chromosome: usize) -> Result<()> {
        self.settle(END)?;
        self.chromosome = Some(chromosome);
        self.span = match &self.region {
            Some(region) => region.span_on(header.name(chromosome)).unwrap_or_default(),
            None => 0..END,
        };
        if self.is_indexed && self.span.is_empty() { Err(index_mismatch()) } else { Ok(()) }
    }

    fn settle(&mut self, horizon: i64) -> memory::Result<()> {
        let Some(chromosome) = self.chromosome else { return Ok(()) };
        self.fragments.settle(horizon, &mut self.depth)?;
        self.depth.settle(horizon, |run, depth| {
            let span = run.start.max(self.span.start)..run.end.min(self.span.end);
            match span.is_empty() {
                true => Ok(()),
                false => memory::push(&mut self.runs, Run { chromosome, span, depth }),
            }
        })
    }
}

#[derive(Default)]
pub struct Runs {
    header: Arc<Header>,
    runs: vec::IntoIter<Run>,
}

impl Batch for Runs {
    fn fill(&mut self, _: &[u8], table: &mut Table) -> Result<bool> {
        let mut last = None;
        while !table.is_full()
            && let Some(Run { chromosome, span, depth }) = self.runs.next()
        {
            let row = Coverage { start: span.start, end: span.end, value: depth as f64 };
            match last.replace(chromosome) == Some(chromosome) {
                true => table.push_on_same_chrom(row)?,
                false => table.push(self.header.name(chromosome), row)?,
            }
        }
        Ok(self.runs.len() > 0)
    }
}
