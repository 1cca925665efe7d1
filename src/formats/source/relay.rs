//! Lets several threads inflate a file, while one state sees all its pieces in order.
//!
//! A piece is *fetched* by one thread at a time, and *inflated* by any. Its thread then waits for
//! the state, which the thread of the piece before hands on when it is done, as in a relay race.

use std::mem;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};

use super::stream::{Piece, Source};
use crate::formats::Result;

/// Pieces start small and grow, so that a query with `LIMIT` reads little.
const FIRST_PIECE_BYTES: usize = 256 << 10;

/// Holds `None` once the last piece is taken, or after an error.
pub struct Relay<State>(Mutex<Option<Unread<State>>>);

struct Unread<State> {
    source: Source,
    piece_bytes: usize,
    /// Where the piece that was fetched last will leave the state.
    state: Receiver<State>,
}

impl<State> Relay<State> {
    pub fn new(source: Source, first_state: State) -> Self {
        let (sender, state) = mpsc::channel();
        let _ = sender.send(first_state);
        Self(Mutex::new(Some(Unread { source, piece_bytes: FIRST_PIECE_BYTES, state })))
    }

    /// Takes the next piece, and gives `in_order` the state, the bytes, and whether they are the
    /// last. `None` once nothing is left to take.
    pub fn next<T>(
        &self,
        piece: &mut Piece,
        in_order: impl FnOnce(&mut State, &mut Vec<u8>, bool) -> Result<T>,
    ) -> Result<Option<T>> {
        // A thread that fails ends the whole scan, so the others need only stop.
        let Ok(mut file) = self.0.lock() else { return Ok(None) };
        let Some(mut unread) = file.take() else { return Ok(None) };
        let bytes = unread.piece_bytes.min(piece.max_bytes);
        let is_last = unread.source.fetch(bytes, piece)?;
        let (successor, next_state) = mpsc::channel();
        let state = mem::replace(&mut unread.state, next_state);
        unread.piece_bytes = 4 * bytes;
        *file = (!is_last).then_some(unread);
        drop(file);

        piece.inflate()?;

        let Ok(mut state) = state.recv() else { return Ok(None) };
        let outcome = in_order(&mut state, &mut piece.bytes, is_last)?;
        let _ = successor.send(state);
        Ok(Some(outcome))
    }

    /// After this, no more is read from the file.
    pub fn stop(&self) {
        if let Ok(mut file) = self.0.lock() {
            *file = None;
        }
    }
}
