//! A peak caller made of the two searches.
//!
//! Coverage is a count of fragments, each of which adds the same area, the *unit*. Let b be the
//! background and f the fold of a typical peak. Above the level b(f - 1) / ln f, an extent's score
//! times ln f over the unit is the log-likelihood ratio of "peak" to "background". So once the
//! unit, b and f are fitted, the search for extents finds the likeliest peaks.
//!
//! With fragments of 200 bases, b = 1 and f = 10, the level is 3.9. A stretch of 400 bases at depth
//! 12 holds 24 fragments where 2 were due: its fold is 12, and its surprise 24 ln 12 - 22 = 37.6.
//!
//! | Step | Module |
//! |---|---|
//! | Sum each chromosome's `coverage` by the kilobase | `windows` |
//! | Measure the unit and the mean | `library` |
//! | Let the background rise where the control does | `control`, `relief` |
//! | Fit b and f to the extents that they give, in turns | `model`, `excess` |
//! | Weigh each extent against its background, and bound the false discovery rate | `significance` |
//! | Find each peak's densest core | `summit` |
//!
//! The input is read once. Each step replays it in order of position, and chromosomes are added up
//! in a fixed order, so no rounding depends on the order of the rows or on the threads.

mod caller;
mod control;
mod coverage;
mod crew;
mod excess;
mod fault;
mod gathering;
mod library;
mod mark;
mod model;
mod relief;
mod runs;
mod sample;
mod significance;
mod summit;
mod windows;

pub use caller::{Caller, Options, Part};
pub use gathering::Gathering;
pub use mark::Mark;
pub use sample::Peak;

#[cfg(test)]
pub mod internals {
    pub use super::coverage::Coverage;
    pub use super::excess::{Bar, Excess};
    pub use super::relief::Relief;
    pub use super::windows::{WINDOW, Windows};
}
