//! What one line of a GTF or GFF3 says, in the words of GENCODE, Ensembl, RefSeq and their kin.

use super::pairs::Pairs;
use crate::track::Span;

pub struct Line<'a> {
    /// The third column.
    pub kind: &'a str,
    pub span: Span,
    pub strand: Option<&'a str>,
    pub attributes: &'a str,
}

pub fn is_reverse(strand: Option<&str>) -> Option<bool> {
    match strand? {
        "-" | "-1" => Some(true),
        "+" | "1" => Some(false),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Other,
    Exon,
    /// A CDS, a UTR or a codon.
    ExonPiece,
    Transcript,
    Gene,
}

impl Kind {
    /// From a term of the Sequence Ontology, such as `ncRNA_gene`, `lnc_RNA` and `V_gene_segment`.
    pub fn of(term: &str) -> Self {
        let ends = |ending: &str| {
            let tail = term.len().checked_sub(ending.len()).map(|from| &term.as_bytes()[from..]);
            tail.is_some_and(|tail| tail.eq_ignore_ascii_case(ending.as_bytes()))
        };
        match () {
            () if ends("exon") => Self::Exon,
            () if ends("CDS") || ends("UTR") || ends("_codon") => Self::ExonPiece,
            () if ends("RNA") || ends("transcript") || ends("gene_segment") => Self::Transcript,
            () if ends("gene") => Self::Gene,
            () => Self::Other,
        }
    }
}

/// What a feature says of its gene.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label<Text> {
    pub symbol: Option<Text>,
    pub id: Option<Text>,
    pub gene_type: Option<Text>,
}

impl<Text: Ord> Label<Text> {
    /// Like `or`, but where the two disagree the lesser wins, whichever came first.
    pub fn join(self, other: Self) -> Self {
        let least = |ours: Option<Text>, theirs| ours.into_iter().chain(theirs).min();
        Self {
            symbol: least(self.symbol, other.symbol),
            id: least(self.id, other.id),
            gene_type: least(self.gene_type, other.gene_type),
        }
    }

    /// Fills in what is missing.
    pub fn or(self, other: Self) -> Self {
        Self {
            symbol: self.symbol.or(other.symbol),
            id: self.id.or(other.id),
            gene_type: self.gene_type.or(other.gene_type),
        }
    }

    pub fn map<'a, To>(&'a self, change: impl Fn(&'a Text) -> To) -> Label<To> {
        let [symbol, id, gene_type] =
            [&self.symbol, &self.id, &self.gene_type].map(|text| text.as_ref().map(&change));
        Label { symbol, id, gene_type }
    }
}

/// The attributes that matter, still encoded.
#[derive(Default)]
pub struct Fields<'a> {
    pub id: Option<&'a str>,
    pub parent: Option<&'a str>,
    pub transcript_id: Option<&'a str>,
    pub gene_id: Option<&'a str>,
    gene_name: Option<&'a str>,
    gene: Option<&'a str>,
    gene_type: Option<&'a str>,
    /// These two are of the feature itself, which need not be a gene.
    name: Option<&'a str>,
    biotype: Option<&'a str>,
}

impl<'a> Fields<'a> {
    pub fn all(attributes: &Pairs<'a>) -> Self {
        Self::until(attributes, |_| false)
    }

    /// Only as many as it takes to know what the line belongs to. Most lines need no more.
    pub fn of_owner(attributes: &Pairs<'a>) -> Self {
        if attributes.is_gff3 {
            Self::until(attributes, |fields| fields.parent.is_some())
        } else {
            Self::until(attributes, |fields| fields.gene_id.and(fields.transcript_id).is_some())
        }
    }

    fn until(attributes: &Pairs<'a>, is_enough: impl Fn(&Self) -> bool) -> Self {
        let mut fields = Self::default();
        for (key, value) in attributes.clone() {
            let field = match key {
                "ID" => &mut fields.id,
                "Parent" => &mut fields.parent,
                "transcript_id" => &mut fields.transcript_id,
                "gene_id" | "geneID" => &mut fields.gene_id,
                "gene_name" | "gene_symbol" => &mut fields.gene_name,
                "gene" => &mut fields.gene,
                "gene_type" | "gene_biotype" => &mut fields.gene_type,
                "Name" => &mut fields.name,
                "biotype" => &mut fields.biotype,
                _ => continue,
            };
            field.get_or_insert(value);
            if is_enough(&fields) {
                break;
            }
        }
        fields
    }

    /// For a feature that is only a part of its gene.
    pub fn label(&self) -> Label<&'a str> {
        Label { symbol: self.gene_name.or(self.gene), id: self.gene_id, gene_type: self.gene_type }
    }

    /// For a feature that is its own gene.
    pub fn own_label(&self) -> Label<&'a str> {
        Label {
            symbol: self.gene_name.or(self.name).or(self.gene),
            id: self.gene_id,
            gene_type: self.gene_type.or(self.biotype),
        }
    }
}
