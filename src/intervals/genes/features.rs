//! The features of one chromosome by their ids, each with the exons that name it as their parent.
//!
//! A GTF has no `ID` or `Parent`. Its lines are gathered under their `gene_id` and `transcript_id`,
//! which gives the same shape. A feature exists as soon as a line names it, so a file needs neither
//! gene lines nor transcript lines, and no order.

use std::collections::HashMap;
use std::mem;

use super::line::{Fields, Kind, Label, Line, is_reverse};
use super::pairs::Pairs;
use crate::memory::{self, Result};
use crate::track::Span;

#[derive(Default)]
pub struct Feature {
    /// What its own line says, if it has one.
    pub line: Option<(Kind, Span)>,
    pub parent: Option<Box<str>>,
    pub is_reverse: Option<bool>,
    pub label: Label<Box<str>>,
    pub exons: Vec<Span>,
    /// They stand in for exons where it has none, as in bacteria.
    pub pieces: Vec<Span>,
    /// From its first exon or piece to its last.
    pub reach: Option<Span>,
}

#[derive(Default)]
pub struct Features {
    pub all: Vec<Feature>,
    /// The place in `all` of each that has an id.
    pub places: HashMap<Box<str>, usize>,
    pub has_exons: bool,
    /// The id and the place of the latest, which the next line mostly names again.
    latest: (String, usize),
    /// A buffer for a GTF's two ids in one.
    joined_ids: String,
}

impl Features {
    pub fn add_gene(
        &mut self,
        span: Span,
        is_reverse: Option<bool>,
        label: Label<&str>,
    ) -> Result<()> {
        let (line, label) = (Some((Kind::Gene, span)), label.map(|&text| text.into()));
        memory::push(&mut self.all, Feature { line, is_reverse, label, ..Feature::default() })
    }

    pub fn add_line(&mut self, line: Line) -> Result<()> {
        let (kind, attributes) = (Kind::of(line.kind), Pairs::new(line.attributes));
        self.has_exons |= kind == Kind::Exon;
        match kind {
            Kind::Exon | Kind::ExonPiece => self.add_part(kind, &line, &attributes),
            _ => self.add_whole(kind, &line, &attributes),
        }
    }

    pub fn absorb(&mut self, mut other: Self) -> Result<()> {
        if self.all.len() < other.all.len() {
            mem::swap(self, &mut other);
        }
        self.has_exons |= other.has_exons;
        let mut ids = memory::collect(other.all.iter().map(|_| None))?;
        other.places.into_iter().for_each(|(id, place)| ids[place] = Some(id));
        for (id, feature) in ids.into_iter().zip(other.all) {
            self.find_or_add(id.as_deref())?.absorb(feature)?;
            memory::check()?;
        }
        Ok(())
    }

    pub fn has_only_parts(&self) -> bool {
        self.all.iter().all(|feature| feature.kind() < Kind::Transcript)
    }

    fn add_whole(&mut self, mut kind: Kind, line: &Line, attributes: &Pairs) -> Result<()> {
        let mut fields = Fields::all(attributes);
        // Older releases of Ensembl have genes of such types as `RNA`.
        if fields.id.is_some_and(|id| id.starts_with("gene:")) {
            kind = Kind::Gene;
        }
        // AUGUSTUS writes nothing but the id on these lines.
        let is_bare = !line.attributes.is_empty() && !line.attributes.contains([' ', '=']);
        match kind {
            Kind::Gene if is_bare => fields.gene_id = Some(line.attributes),
            Kind::Transcript if is_bare => return Ok(()),
            Kind::Other if fields.id.is_none() => return Ok(()),
            _ => {}
        }
        let stands_alone = fields.parent.or(fields.gene_id).is_none();
        let label =
            if kind == Kind::Gene || stands_alone { fields.own_label() } else { fields.label() };
        let feature = match fields.id {
            None if kind == Kind::Transcript && fields.parent.is_none() => self.by_ids(&fields)?,
            id => self.find_or_add(id)?,
        };
        feature.absorb(Feature {
            line: Some((kind, line.span)),
            parent: fields.parent.and_then(|all| all.split(',').next()).map(Box::from),
            is_reverse: is_reverse(line.strand),
            label: label.map(|text| attributes.decode(text).into()),
            ..Feature::default()
        })
    }

    fn add_part(&mut self, kind: Kind, line: &Line, attributes: &Pairs) -> Result<()> {
        let add_to = |owner: &mut Feature| {
            if owner.line.is_none() && owner.reach.is_none() {
                owner.label =
                    Fields::all(attributes).label().map(|it| attributes.decode(it).into());
            }
            owner.is_reverse = owner.is_reverse.max(is_reverse(line.strand));
            owner.reach = hull(owner.reach, Some(line.span));
            match kind {
                Kind::Exon => memory::push(&mut owner.exons, line.span),
                _ if owner.exons.is_empty() => memory::push(&mut owner.pieces, line.span),
                _ => Ok(()),
            }
        };
        let fields = Fields::of_owner(attributes);
        if let Some(parents) = fields.parent {
            return parents.split(',').try_for_each(|id| add_to(self.find_or_add(Some(id))?));
        }
        // Prokka writes a protein's gene as a CDS without a parent.
        if fields.id.is_some() && fields.transcript_id.or(fields.gene_id).is_none() {
            if line.kind == "CDS" {
                self.add_whole(Kind::Transcript, line, attributes)?;
            }
            return add_to(self.find_or_add(fields.id)?);
        }
        add_to(self.by_ids(&fields)?)
    }

    /// The transcript of a line without a `Parent`. Without a `transcript_id` its id ends in a tab.
    fn by_ids(&mut self, fields: &Fields) -> Result<&mut Feature> {
        let gene = fields.gene_id.or(fields.label().symbol);
        let mut id = mem::take(&mut self.joined_ids);
        id.clear();
        match (gene, fields.transcript_id) {
            (None, transcript) => id.extend(transcript),
            (Some(gene), transcript) => id.extend([gene, "\t", transcript.unwrap_or_default()]),
        }
        let place = self.place(Some(&*id).filter(|id| !id.is_empty()))?;
        self.joined_ids = id;
        Ok(&mut self.all[place])
    }

    fn find_or_add(&mut self, id: Option<&str>) -> Result<&mut Feature> {
        let place = self.place(id)?;
        Ok(&mut self.all[place])
    }

    fn place(&mut self, id: Option<&str>) -> Result<usize> {
        let Some(id) = id.filter(|id| !id.is_empty()) else {
            memory::push(&mut self.all, Feature::default())?;
            return Ok(self.all.len() - 1);
        };
        if id != self.latest.0 {
            self.latest.1 = if let Some(&place) = self.places.get(id) {
                place
            } else {
                let place = self.place(None)?;
                self.places.try_reserve(1)?;
                self.places.insert(id.into(), place);
                place
            };
            id.clone_into(&mut self.latest.0);
        }
        Ok(self.latest.1)
    }
}

impl Feature {
    pub fn kind(&self) -> Kind {
        self.line.map_or(Kind::Other, |(kind, _)| kind)
    }

    fn absorb(&mut self, other: Self) -> Result<()> {
        // What a feature's own line says of its gene counts for more than what its exons say.
        let ours = mem::take(&mut self.label);
        self.label = match (self.line, other.line) {
            (Some(_), None) => ours,
            (None, Some(_)) => other.label,
            _ => ours.join(other.label),
        };
        self.line = match (self.line, other.line) {
            (Some(ours), Some(theirs)) => Some((ours.0.max(theirs.0), ours.1.hull(theirs.1))),
            (ours, theirs) => ours.or(theirs),
        };
        self.parent = self.parent.take().max(other.parent);
        self.is_reverse = self.is_reverse.max(other.is_reverse);
        self.reach = hull(self.reach, other.reach);
        memory::extend(&mut self.exons, other.exons.into_iter())?;
        memory::extend(&mut self.pieces, other.pieces.into_iter())
    }
}

fn hull(this: Option<Span>, that: Option<Span>) -> Option<Span> {
    this.into_iter().chain(that).reduce(Span::hull)
}
