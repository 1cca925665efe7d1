//! All that differs between narrow peaks and broad domains.

use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Narrow,
    Broad,
}

impl Mark {
    /// What the fold of a typical peak may be. Below, the slow swell of a real background would be
    /// taken for peaks. Above, the level would hide the weak ones.
    pub fn folds(self) -> RangeInclusive<f64> {
        match self {
            Self::Narrow => 8.0..=60.0,
            Self::Broad => 2.0..=8.0,
        }
    }

    /// Over how many windows the noise is measured. It is greater over longer stretches, so the
    /// stretch has to be about as long as a peak.
    pub fn windows_of_a_peak(self) -> usize {
        match self {
            Self::Narrow => 1,
            Self::Broad => 10,
        }
    }
}
