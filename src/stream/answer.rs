//! Picks as SQL reports them.

use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::memory;
use crate::search::{Leaderboard, Pick, Query, Shape, Track};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Answer {
    /// `first` or `start`.
    pub from: i64,
    /// The inclusive `last`, or for runs the exclusive `end`.
    pub to: i64,
    pub total: f64,
    pub width: Width,
    pub density: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    Real(f64),
    Whole(i64),
}

pub fn answers(board: Leaderboard<impl Track>, query: &Query) -> Result<Vec<Answer>> {
    let picks = board.picks(query)?;
    let mut answers = memory::with_capacity(picks.len())?;
    for pick in &picks {
        answers.push(report(pick, query)?);
    }
    Ok(answers)
}

fn report(pick: &Pick, query: &Query) -> Result<Answer> {
    let width = match query.shape {
        Shape::Weighted => Width::Real(pick.width.over(&query.width_unit)),
        _ => Width::Whole(pick.width.floor_steps(0).to_i64().ok_or(Error::TooWide)?),
    };
    Ok(Answer {
        from: pick.span.start,
        to: if query.shape == Shape::Runs { pick.span.end } else { pick.span.end - 1 },
        total: pick.total.over(&query.value_unit),
        width,
        density: pick.density,
    })
}
