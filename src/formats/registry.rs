//! The list of formats: their columns, the endings of their files, and their readers.

use super::fasta::Fasta;
use super::format::{CHROM, END, Format, POS, SCORE, START, VALUE};
use super::gff::Gff;
use super::path;
use super::table::Slot::{Integer, Number, Text};
use super::tabular::{self, Tabular};
use super::text::{self, lines};
use super::variants::Variants;
use super::vcf::Vcf;
use super::wig::Wig;
use super::{bam, bigwig};

#[rustfmt::skip]
pub static FORMATS: [&Format; 11] = [
    &Format {
        name: "bedgraph",
        columns: &[CHROM, START, END, VALUE],
        bytes_per_row: 28,
        endings: &["bedgraph", "bdg", "bg"],
        open: |file, options| Ok(lines::reader(file, Tabular::new(&tabular::BEDGRAPH, options.value.as_ref()))),
    },
    &Format {
        name: "depth",
        columns: &[CHROM, ("pos", Integer(1)), START, END, VALUE],
        bytes_per_row: 16,
        endings: &[],
        open: |file, options| Ok(lines::reader(file, Tabular::new(&tabular::DEPTH, options.value.as_ref()))),
    },
    &Format {
        name: "bed",
        columns: &[CHROM, START, END, ("name", Text(1)), SCORE, ("strand", Text(2))],
        bytes_per_row: 35,
        endings: &["bed", "narrowpeak", "broadpeak"],
        open: |file, _| Ok(lines::reader(file, Tabular::new(&tabular::BED, None))),
    },
    &Format {
        name: "methylation",
        columns: &[
            CHROM, POS, START, END, ("code", Text(1)), ("methylated", Integer(3)),
            ("reads", Integer(4)),
        ],
        bytes_per_row: 40,
        endings: &["cov", "bedmethyl"],
        open: |file, _| Ok(lines::reader(file, Tabular::new(&tabular::METHYLATION, None))),
    },
    &Format {
        name: "wig",
        columns: &[CHROM, START, END, VALUE],
        bytes_per_row: 8,
        endings: &["wig"],
        open: |file, _| Ok(lines::reader(file, Wig::default())),
    },
    &bigwig::FORMAT,
    &bam::FORMAT,
    &Format {
        name: "vcf",
        columns: &[
            CHROM, POS, START, END, ("id", Text(1)), ("ref", Text(2)), ("alt", Text(3)),
            ("qual", Number(0)), ("filter", Text(4)), ("info", Text(5)),
        ],
        bytes_per_row: 100,
        endings: &[],
        open: |file, _| Ok(lines::reader(file, Vcf)),
    },
    &Format {
        name: "variants",
        columns: &[("sample", Text(1)), CHROM, POS, START, END, ("ref", Text(2)), ("alt", Text(3))],
        bytes_per_row: 100,
        endings: &["vcf", "maf"],
        open: |file, _| Ok(lines::reader(file, Variants::default())),
    },
    &Format {
        name: "gff",
        columns: &[
            CHROM, ("source", Text(1)), ("type", Text(2)), START, END, SCORE, ("strand", Text(3)),
            ("name", Text(4)), ("attributes", Text(5)),
        ],
        bytes_per_row: 200,
        endings: &["gff", "gff3", "gtf"],
        open: |file, _| Ok(lines::reader(file, Gff::default())),
    },
    &Format {
        name: "fasta",
        columns: &[CHROM, ("description", Text(1)), ("sequence", Text(2))],
        bytes_per_row: 10_000,
        endings: &["fa", "fasta", "fna"],
        open: |file, _| Ok(text::reader(file, Fasta::default())),
    },
];

impl Format {
    pub fn named(name: &str) -> Option<&'static Self> {
        FORMATS.into_iter().find(|format| format.name == name)
    }

    /// The format that a path's ending stands for.
    pub fn of_path(path: &str) -> Option<&'static Self> {
        let ending = path::ending(path);
        FORMATS.into_iter().find(|format| format.endings.contains(&ending.as_str()))
    }
}
