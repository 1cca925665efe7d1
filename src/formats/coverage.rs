//! The record that every format of tracks gives.

use super::table::record;

record! {
    pub struct Coverage {
        start: i64,
        end: i64,
        value: f64,
    }
}
