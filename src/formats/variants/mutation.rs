//! The record that a VCF's calls and a MAF's rows both become.

use crate::formats::table::{Extra, record};

record! {
    pub struct Mutation<'a> {
        sample: Option<&'a str>,
        pos: i64,
        start: i64,
        end: i64,
        r#ref: Option<&'a str>,
        alt: Option<&'a str>,
        extra: Extra<'a>,
    }
}
