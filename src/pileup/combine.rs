//! `pileup`'s argument `combine`.

use crate::error::{Error, Result, Rule};

/// What a base is worth, given the values of the intervals that cover it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Combine {
    Sum,
    Mean,
    Max,
}

impl Combine {
    pub const ALL: [Self; 3] = [Self::Sum, Self::Mean, Self::Max];

    pub fn parse(text: Option<&[u8]>) -> Result<Self> {
        let is_named = |combine: &Self| {
            text.is_some_and(|text| text.eq_ignore_ascii_case(combine.name().as_bytes()))
        };
        Self::ALL.into_iter().find(is_named).ok_or_else(|| {
            let quote = |text: &[u8]| format!("'{:.40}'", String::from_utf8_lossy(text));
            let value = text.map_or("NULL".into(), quote);
            Error::Argument { name: "combine", value, rule: Rule::Combine }
        })
    }

    fn name(self) -> &'static str {
        match self {
            Self::Sum => "sum",
            Self::Mean => "mean",
            Self::Max => "max",
        }
    }

    pub(super) fn require_same(self, other: Self) -> Result<()> {
        if self == other {
            return Ok(());
        }
        let [from, to] = [self, other].map(|combine| format!("'{}'", combine.name()));
        Err(Error::Changes { name: "combine", from, to })
    }
}
