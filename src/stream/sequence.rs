//! The search of one DNA string.

use super::answer::{Answer, answers};
use crate::error::Result;
use crate::input::Motif;
use crate::search::{Bits, Leaderboard, Query};

pub fn search_sequence(sequence: &[u8], motif: &Motif, query: &Query) -> Result<Vec<Answer>> {
    let mut board = Leaderboard::default();
    board.sift(&Bits::new(motif.cover(sequence, query.tuning.arch)?), query)?;
    answers(board, query)
}
