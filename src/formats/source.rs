//! Turns a file's bytes into its text: undoes gzip or bgzip, and refuses what is not text.
//!
//! The content decides, not the file's name. Reading to the end proves a compressed file whole:
//! every checksum is compared, and bgzip must close with its end-of-file block.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

use super::long_lines::LineMeter;

const BUFFER_BYTES: usize = 64 << 10;
const HEAD_BYTES: u64 = 64;
const LONG_LINE_BYTES: u64 = 32 << 10;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
const UTF8_BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// A bgzip block's extra field gives its length less one. The closing, empty block is 28 bytes.
const BGZIP_BLOCK: &[u8] = b"BC\x02\0";
const BGZIP_LAST_BLOCK: &[u8] = b"BC\x02\0\x1b\0";

/// How files that are mistaken for text begin, with what they are and the way out.
const NOT_TEXT: [(&[u8], &str); 13] = [
    (b"\xff\xfe", "UTF-16 text; save it as UTF-8"),
    (b"\xfe\xff", "UTF-16 text; save it as UTF-8"),
    (GZIP_MAGIC, "compressed twice; decompress it once"),
    (b"BZh9", "compressed with bzip2; decompress it or use gzip"),
    (b"\xfd7zXZ", "compressed with xz; decompress it or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; decompress it or use gzip"),
    (b"PK\x03\x04", "a zip archive or a workbook; extract it or save it as text"),
    (b"\x26\xfc\x8f\x88", "bigWig; convert it with bigWigToBedGraph"),
    (b"\xeb\xf2\x89\x87", "bigBed; convert it with bigBedToBed"),
    (b"\x43\x27\x41\x1a", "2bit; convert it with twoBitToFa"),
    (b"BAM\x01", "BAM; get its coverage with samtools depth"),
    (b"BCF\x02", "BCF; convert it with bcftools view"),
    (b"PAR1\x15", "Parquet; read it with read_parquet"),
];

pub struct Source {
    pub text: Box<dyn BufRead + Send>,
    pub is_gzip: bool,
    meter: LineMeter,
}

impl Source {
    pub fn open(name: &str, mut file: impl Read + Send + 'static) -> io::Result<Self> {
        let head = read_head(&mut file)?;
        if head.len() < GZIP_MAGIC.len() && name.ends_with("gz") {
            return Err(truncated());
        }
        let is_gzip = head.starts_with(GZIP_MAGIC);
        let bytes = Cursor::new(head).chain(file);
        let text = if is_gzip {
            checked_text(Gzip(MultiGzDecoder::new(BufReader::with_capacity(BUFFER_BYTES, bytes))))
        } else {
            checked_text(bytes)
        }?;
        Ok(Self { text, is_gzip, meter: LineMeter::default() })
    }

    /// Checks `bytes` of text, and the rest of a long line that they end in. Tells whether there
    /// may be more.
    pub fn verify(&mut self, mut bytes: u64) -> io::Result<bool> {
        while io::copy(&mut self.text.by_ref().take(bytes), &mut self.meter)? == bytes {
            if self.meter.open_line < LONG_LINE_BYTES {
                return Ok(true);
            }
            bytes = LONG_LINE_BYTES;
        }
        Ok(false)
    }
}

fn read_head(bytes: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    bytes.take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok(head)
}

fn checked_text(mut bytes: impl Read + Send + 'static) -> io::Result<Box<dyn BufRead + Send>> {
    let head = read_head(&mut bytes)?;
    if let Some((_, kind)) = NOT_TEXT.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(io::Error::other(format!("the file is {kind}")));
    }
    if head.contains(&0) {
        return Err(io::Error::other("the file is binary or UTF-16; it must be UTF-8 text"));
    }
    let head = head.strip_prefix(UTF8_BYTE_ORDER_MARK).unwrap_or(&head).to_vec();
    Ok(Box::new(BufReader::with_capacity(BUFFER_BYTES, Cursor::new(head).chain(bytes))))
}

struct Gzip<R>(MultiGzDecoder<R>);

impl<R: BufRead> Gzip<R> {
    /// Each bgzip block is a whole gzip stream, so a cut between two shows only in this way.
    fn lacks_last_block(&self) -> bool {
        let extra = self.0.header().and_then(|header| header.extra()).unwrap_or_default();
        extra.starts_with(BGZIP_BLOCK) && extra != BGZIP_LAST_BLOCK
    }
}

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer) {
            Ok(0) if self.lacks_last_block() => Err(truncated()),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(truncated()),
            Err(error) if error.kind() == ErrorKind::InvalidInput => {
                Err(io::Error::other(format!("the gzip data is damaged ({error}); copy it again")))
            }
            outcome => outcome,
        }
    }
}

fn truncated() -> io::Error {
    io::Error::other("the gzip data is truncated; copy it again")
}
