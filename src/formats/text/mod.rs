//! Reads a text file on several threads.
//!
//! A piece passes four stages. It is *fetched* by one thread at a time, and *inflated* by any.
//! Then, in the file's order, it is decoded and *split* from what belongs to the next piece.
//! Last, any thread *parses* it. The third stage's state is a baton, passed from piece to piece.

pub mod either;
mod encoding;
pub mod extra;
pub mod fields;
pub mod hints;
pub mod lines;
pub mod numbers;
pub mod shape;

use std::mem;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};

use super::Result;
use super::format::{Batch, Reader};
use super::source::{Piece, Source};
use encoding::Decoder;

/// Pieces start small and grow, so that a query with `LIMIT` reads little.
const FIRST_PIECE_BYTES: usize = 256 << 10;

/// The part of a format that has to see the whole text in order.
pub trait Splitter: Send + 'static {
    /// Takes the next piece, in which lines end in LF. The batch is given what is left in `text`.
    fn split(&mut self, text: &mut Vec<u8>, is_last: bool) -> Result<Box<dyn Batch>>;
}

pub fn reader(source: Source, splitter: impl Splitter) -> Box<dyn Reader> {
    let (sender, baton) = mpsc::channel();
    let _ = sender.send((Decoder::default(), splitter));
    Box::new(TextFile(Mutex::new(Some(Unread { source, piece_bytes: FIRST_PIECE_BYTES, baton }))))
}

/// `None` once the last piece is taken, or after an error.
struct TextFile<S>(Mutex<Option<Unread<S>>>);

struct Unread<S> {
    source: Source,
    piece_bytes: usize,
    /// Where the piece that was fetched last will leave the baton.
    baton: Receiver<(Decoder, S)>,
}

impl<S: Splitter> Reader for TextFile<S> {
    fn next_batch(&self, piece: &mut Piece) -> Result<Option<Box<dyn Batch>>> {
        // A thread that fails ends the whole scan, so the others need only stop.
        let Ok(mut file) = self.0.lock() else { return Ok(None) };
        let Some(mut unread) = file.take() else { return Ok(None) };
        let bytes = unread.piece_bytes.min(piece.max_bytes);
        let is_last = unread.source.fetch(bytes, piece)?;
        let (successor, next_baton) = mpsc::channel();
        let baton = mem::replace(&mut unread.baton, next_baton);
        unread.piece_bytes = 4 * bytes;
        *file = (!is_last).then_some(unread);
        drop(file);

        piece.inflate()?;

        let Ok((mut decoder, mut splitter)) = baton.recv() else { return Ok(None) };
        decoder.decode(&mut piece.bytes, is_last)?;
        let batch = splitter.split(&mut piece.bytes, is_last)?;
        let _ = successor.send((decoder, splitter));
        Ok(Some(batch))
    }
}
