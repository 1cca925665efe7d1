//! Reads a field as a coordinate or a number.

use std::borrow::Cow;

use crate::formats::error::excerpt;
use crate::formats::{Error, Result};
use crate::input::MAX_POSITION;

const MISSING_NUMBERS: [&str; 7] = ["", ".", "NA", "N/A", "#N/A", "NULL", "None"];
/// No number that a spreadsheet writes is longer.
const MAX_REWRITTEN_BYTES: usize = 400;

/// What stands before a number's fraction.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Decimals {
    /// A point, as the format demands.
    #[default]
    Point,
    /// A point, or a comma that cannot be a separator of thousands.
    Either,
    /// A comma, as the file has shown, or a point that cannot be a separator of thousands.
    Comma,
}

impl Decimals {
    /// A whole number from 0 to 2^62.
    #[inline]
    pub fn whole(self, text: &str, column: &str) -> Result<i64> {
        let whole = text.parse().ok().or_else(|| {
            let text = self.with_point(text).filter(|_| !may_be_thousands(text, ','))?;
            whole_decimal(&text)
        });
        whole.filter(|whole| (0..=MAX_POSITION).contains(whole)).ok_or_else(|| {
            format!("{column} must be a whole number from 0 to 2^62, not {}", excerpt(text)).into()
        })
    }

    /// NaN for a number that is missing.
    pub fn number(self, text: &str, column: &str) -> Result<f64> {
        let refuse = |why: &str| Error::from(format!("{column} {why} {}", excerpt(text)));
        let Some(digits) = self.with_point(text) else {
            return Err(refuse("may hold either a fraction or thousands:")
                .advise("Save the numbers with a decimal point and no separator of thousands"));
        };
        match fast_float2::parse::<f64, _>(&*digits) {
            Ok(number) if number.is_infinite() && text.contains(|c: char| c.is_ascii_digit()) => {
                Err(format!("{column} {} is too large for a DOUBLE", excerpt(text)).into())
            }
            Ok(number) => Ok(number),
            Err(_) if is_missing(text) => Ok(f64::NAN),
            Err(_) => Err(refuse("must be a number such as 1.5, or NA, not")),
        }
    }

    /// The number as Rust reads it, or `None` if it could be read in two ways.
    fn with_point(self, text: &str) -> Option<Cow<'_, str>> {
        let has_comma = has_decimal_comma(text);
        match self {
            Self::Either if has_comma && may_be_thousands(text, ',') => None,
            Self::Comma if may_be_thousands(text, '.') => None,
            Self::Either | Self::Comma if has_comma => Some(text.replacen(',', ".", 1).into()),
            _ => Some(text.into()),
        }
    }
}

/// Whether a comma stands between two digits.
pub fn has_decimal_comma(text: &str) -> bool {
    let is_at = |bytes: &[u8]| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']);
    text.len() <= MAX_REWRITTEN_BYTES && text.as_bytes().windows(3).any(is_at)
}

pub fn is_missing(text: &str) -> bool {
    MISSING_NUMBERS.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub fn is_number(text: &str) -> bool {
    fast_float2::parse::<f64, _>(text).is_ok()
}

/// Whether `text` is like `12,500`, where `separator` is the comma.
pub fn may_be_thousands(text: &str, separator: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let Some((first, rest)) = text.trim_start_matches(['-', '+']).split_once(separator) else {
        return false;
    };
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && rest.split(separator).all(|group| group.len() == 3 && is_digits(group))
}

/// Reads `1e+05` or `250.0` digit by digit: a float would round large or nearly whole numbers.
fn whole_decimal(text: &str) -> Option<i64> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let fraction = fraction.trim_end_matches('0');
    let digits = whole.chars().chain(fraction.chars()).try_fold(0_i64, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
    })?;
    let shift = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let scale = 10_i64.checked_pow(shift.unsigned_abs())?;
    if shift >= 0 {
        digits.checked_mul(scale)
    } else {
        (digits % scale == 0).then(|| digits / scale)
    }
}

#[cfg(test)]
mod tests {
    use super::whole_decimal;

    #[test]
    fn decimals_are_read_exactly() {
        assert_eq!(whole_decimal("1e+05"), Some(100_000));
        assert_eq!(whole_decimal("1.25E2"), Some(125));
        assert_eq!(whole_decimal("1200e-2"), Some(12));
        assert_eq!(whole_decimal("0.0"), Some(0));
        assert_eq!(whole_decimal("1.000000000000000000e+02"), Some(100));
        assert_eq!(whole_decimal("9007199254740993.0"), Some(9_007_199_254_740_993));
    }

    #[test]
    fn anything_but_a_whole_number_is_refused() {
        for text in ["", ".", "e5", "1e", "1.5", "1e-1", "1e19", "1.0000000000000001", "1,000"] {
            assert_eq!(whole_decimal(text), None, "{text}");
        }
    }
}
