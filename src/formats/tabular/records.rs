//! BED's record. It is here because the fast path writes it too.

use crate::formats::table::{Extra, record};

record! {
    pub struct Feature<'a> {
        start: i64,
        end: i64,
        name: Option<&'a str>,
        score: f64,
        strand: Option<&'a str>,
        extra: Extra<'a>,
    }
}
