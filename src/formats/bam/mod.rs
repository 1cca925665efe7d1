//! The coverage of a BAM file.

use super::format::{CHROM, END, Format, START, VALUE};

pub static FORMAT: Format = Format {
    name: "bam",
    columns: &[CHROM, START, END, VALUE],
    bytes_per_row: 25,
    endings: &["bam"],
    open: |_, _| Err("the file is a BAM. Get its coverage with mosdepth".into()),
};
