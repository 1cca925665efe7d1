//! A gzip file, member by member (RFC 1952).
//!
//! A member that states its length, as bgzip's do, is set aside for any thread to inflate. Any
//! other is inflated here, since nothing else finds its end. Files joined with `cat` may have both.

use std::io::{BufRead, BufReader, Cursor, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use super::bgzf::{self, Blocks};
use super::{GZIP_MAGIC, Input, Rewound, append, damaged, read_fully, truncated};
use crate::formats::Result;

const BUFFER_BYTES: usize = 256 << 10;
/// Up to and including the length of the extra field, if there is one.
const HEADER_BYTES: usize = 12;
const FLAGS: usize = 3;
const HAS_EXTRA_FIELD: u8 = 4;
/// So that a run of empty members makes many short steps, and not one long one.
const MAX_MEMBERS_A_PIECE: usize = 16 << 10;

type Compressed = BufReader<Rewound<Box<dyn Input>>>;

enum Place {
    Between(Compressed),
    Inside(Box<GzDecoder<Rewound<Compressed>>>),
}

pub struct Members {
    /// `None` after an error.
    place: Option<Place>,
    /// Each bgzip block is a whole member, so a cut between two shows only in this way.
    awaits_empty_block: bool,
}

impl Members {
    pub fn new(file: Rewound<Box<dyn Input>>) -> Self {
        let file = BufReader::with_capacity(BUFFER_BYTES, file);
        Self { place: Some(Place::Between(file)), awaits_empty_block: false }
    }

    /// Inflates into `text` and then gathers `blocks`, until the two would fill `text`. Returns the
    /// length of the former, and whether the file has ended.
    pub fn fetch(&mut self, text: &mut [u8], blocks: &mut Blocks) -> Result<(usize, bool)> {
        let mut length = 0;
        for _ in 0..MAX_MEMBERS_A_PIECE {
            let is_inside = matches!(self.place, Some(Place::Inside(_)));
            if length + blocks.text_bytes() >= text.len() || (is_inside && !blocks.is_empty()) {
                break;
            }
            self.place = Some(match self.place.take().ok_or_else(truncated)? {
                Place::Between(mut file) => match file.fill_buf()? {
                    [] if self.awaits_empty_block => return Err(truncated()),
                    [] => return Ok((length, true)),
                    _ => self.begin_member(file, blocks)?,
                },
                Place::Inside(mut member) => {
                    length += inflate(&mut member, &mut text[length..])?;
                    if length < text.len() {
                        Place::Between(member.into_inner().into_inner().1)
                    } else {
                        Place::Inside(member)
                    }
                }
            });
        }
        Ok((length, false))
    }

    fn begin_member(&mut self, mut file: Compressed, blocks: &mut Blocks) -> Result<Place> {
        let mut member = Vec::new();
        let is_whole = append(&mut file, HEADER_BYTES, &mut member)?;
        if member.iter().zip(GZIP_MAGIC).any(|(byte, magic)| byte != magic) {
            return Err(damaged("other bytes follow its end"));
        } else if !is_whole {
            return Err(truncated());
        }
        let mut read_up_to = |length: usize, member: &mut Vec<u8>| -> Result<()> {
            let missing = length.checked_sub(member.len()).ok_or_else(bgzf::wrong_length)?;
            append(&mut file, missing, member)?.then_some(()).ok_or_else(truncated)
        };
        self.awaits_empty_block = false;
        if member[FLAGS] & HAS_EXTRA_FIELD != 0 {
            let data = HEADER_BYTES + usize::from(u16::from_le_bytes([member[10], member[11]]));
            read_up_to(data, &mut member)?;
            if let Some(length) = bgzf::block_length(&member[HEADER_BYTES..]) {
                read_up_to(length, &mut member)?;
                let block = bgzf::Block::new(&member[data..])?;
                self.awaits_empty_block = block.text_bytes > 0;
                if member[FLAGS] == HAS_EXTRA_FIELD && block.text_bytes <= bgzf::MAX_TEXT_BYTES {
                    blocks.push(&block)?;
                    return Ok(Place::Between(file));
                }
                // An unusual block is left to the general decoder, if that will use all of it.
                block_is_one_member(&member)?;
            }
        }
        Ok(Place::Inside(Box::new(GzDecoder::new(Cursor::new(member).chain(file)))))
    }
}

fn block_is_one_member(block: &[u8]) -> Result<()> {
    let mut decoder = GzDecoder::new(block);
    std::io::copy(&mut decoder, &mut std::io::sink()).map_err(damaged)?;
    decoder.into_inner().is_empty().then_some(()).ok_or_else(bgzf::wrong_length)
}

fn inflate(member: &mut impl Read, text: &mut [u8]) -> Result<usize> {
    read_fully(member, text).map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEof => truncated(),
        ErrorKind::InvalidInput => damaged(error),
        _ => error.into(),
    })
}
