//! The search itself, on data in memory. Nothing here knows DuckDB or the order rows arrive in.
//!
//! A [`Leaderboard`] is shown one [`Track`] after another. It lets the `screen` rule out nearly
//! all of each in floating point, has the `kernel` search the rest exactly, and keeps the windows
//! that can still hold a pick. At the end `greedy` draws the top list from those.

mod exact;
mod greedy;
pub mod kernel;
mod leaderboard;
mod pick;
mod query;
mod screen;
pub mod simd;
mod taken;
mod track;

pub use exact::Exact;
pub use greedy::Refusal;
pub use leaderboard::Leaderboard;
pub use pick::{Pick, Span};
pub use query::{Bounds, Query, Shape, Tuning};
pub use track::{Bits, Number, Numbers, Rows, Series, Track, Values};
