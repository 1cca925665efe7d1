//! Knows binary files by their first bytes, so that an error can say what a file is.

use super::error::Error;
use super::source::GZIP_MAGIC;

const CRAM: &str = "CRAM; convert it for read_bam with samtools view -b -T genome.fa -o out.bam";

/// How files that are mistaken for text begin, with what they are and the way out.
const NOT_TEXT: [(&[u8], &str); 16] = [
    (b"\xff\xfe\0\0", "UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text; save it as UTF-8"),
    (GZIP_MAGIC, "compressed twice; decompress it once"),
    (b"BZh9", "compressed with bzip2; decompress it or use gzip"),
    (b"\xfd7zXZ", "compressed with xz; decompress it or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; decompress it or use gzip"),
    (b"PK\x03\x04", "a zip archive or a workbook; extract it or save it as text"),
    (b"\x26\xfc\x8f\x88", "bigWig; read it with read_bigwig"),
    (b"\x88\x8f\xfc\x26", "bigWig; read it with read_bigwig"),
    (b"\xeb\xf2\x89\x87", "bigBed; convert it with bigBedToBed"),
    (b"\x43\x27\x41\x1a", "2bit; convert it with twoBitToFa"),
    (b"BAM\x01", "BAM; read its coverage with read_bam"),
    (b"CRAM\x02", CRAM),
    (b"CRAM\x03", CRAM),
    (b"BCF\x02", "BCF; convert it with bcftools view"),
    (b"PAR1\x15", "Parquet; read it with read_parquet"),
];

/// Says what a file is, if it begins like one of the binary formats that people have at hand.
pub fn binary_kind(head: &[u8]) -> Option<Error> {
    let (_, kind) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic))?;
    Some(format!("the file is {kind}").into())
}
