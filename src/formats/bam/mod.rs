//! The coverage of a BAM file.

use super::coverage::Coverage;
use super::format::Format;

pub static FORMAT: Format = Format {
    name: "bam",
    columns: &Coverage::COLUMNS,
    bytes_per_row: 25,
    endings: &["bam"],
    open: |_, _, _| Err("the file is a BAM. Get its coverage with mosdepth".into()),
};
