//! Reads a text file on several threads.
//!
//! Any thread inflates a piece. Then, in the file's order, it is decoded and *split* from what
//! belongs to the next piece. Last, any thread *parses* it.

pub mod either;
pub mod encoding;
pub mod extra;
pub mod fields;
pub mod hints;
pub mod lines;
pub mod numbers;
pub mod shape;

use super::Result;
use super::format::{Batch, Reader};
use super::source::{Piece, Relay, Source};
use encoding::Decoder;

/// The part of a format that has to see the whole text in order.
pub trait Splitter: Send + 'static {
    /// Takes the next piece, in which lines end in LF. The batch is given what is left in `text`.
    fn split(&mut self, text: &mut Vec<u8>, is_last: bool) -> Result<Box<dyn Batch>>;
}

pub fn reader(source: Source, splitter: impl Splitter) -> Box<dyn Reader> {
    Box::new(TextFile(Relay::new(source, (Decoder::default(), splitter))))
}

struct TextFile<S>(Relay<(Decoder, S)>);

impl<S: Splitter> Reader for TextFile<S> {
    fn next_batch(&self, piece: &mut Piece) -> Result<Option<Box<dyn Batch>>> {
        self.0.next(piece, |(decoder, splitter), text, is_last| {
            decoder.decode(text, is_last)?;
            splitter.split(text, is_last)
        })
    }
}
