//! Cuts a line into fields, and reads a field as a coordinate, a number or text.

use super::excerpt;
use crate::input::MAX_POSITION;

/// GFF has the most columns that any reader uses.
const MAX_FIELDS: usize = 9;
const MISSING_NUMBERS: [&str; 7] = ["", ".", "NA", "N/A", "#N/A", "NULL", "None"];

/// The leading fields of a line, without the spaces around them.
#[derive(Default)]
pub struct Fields<'a> {
    fields: [&'a str; MAX_FIELDS],
    count: usize,
    /// What follows the last field that was asked for.
    pub surplus: &'a str,
}

impl<'a> Fields<'a> {
    pub fn split_on_tabs(line: &'a str, limit: usize) -> Self {
        Self::split(line, limit, |rest| match find_tab(rest.as_bytes()) {
            Some(tab) => (&rest[..tab], Some(&rest[tab + 1..])),
            None => (rest, None),
        })
    }

    pub fn split_on_blanks(line: &'a str, limit: usize) -> Self {
        Self::split(line.trim(), limit, |rest| match rest.split_once([' ', '\t']) {
            Some((field, rest)) => (field, Some(rest.trim_start())),
            None => (rest, None),
        })
    }

    fn split(
        line: &'a str,
        limit: usize,
        cut: impl Fn(&'a str) -> (&'a str, Option<&'a str>),
    ) -> Self {
        let mut split = Self::default();
        let mut rest = Some(line);
        for slot in &mut split.fields[..limit] {
            let Some(text) = rest else { break };
            let field;
            (field, rest) = cut(text);
            *slot = trim(field);
            split.count += 1;
        }
        split.surplus = rest.map_or("", str::trim);
        // R quotes all text, the chromosome included. Quotes on other lines are part of the data.
        if split.fields[0].starts_with('"') {
            split.fields = split.fields.map(unquote);
        }
        split
    }

    pub fn as_slice(&self) -> &[&'a str] {
        &self.fields[..self.count]
    }

    /// The field as written, or the empty string if the line is too short to have it.
    pub fn get(&self, index: usize) -> &'a str {
        self.fields[index]
    }

    pub fn text(&self, index: usize) -> Option<&'a str> {
        Some(self.get(index)).filter(|text| !matches!(*text, "" | "."))
    }

    pub fn coordinate(&self, index: usize, column: &str) -> Result<i64, String> {
        let text = self.get(index);
        let whole = text.parse().ok().or_else(|| whole_decimal(text));
        whole.filter(|whole| (0..=MAX_POSITION).contains(whole)).ok_or_else(|| {
            format!("{column} must be a whole number from 0 to 2^62, not {}", excerpt(text))
        })
    }

    pub fn number(&self, index: usize, column: &str) -> Result<Option<f64>, String> {
        let text = self.get(index);
        match text.parse::<f64>() {
            Ok(number) if number.is_nan() => Ok(None),
            Ok(number) if number.is_infinite() && text.contains(|c: char| c.is_ascii_digit()) => {
                Err(format!("{column} {} is too large for a DOUBLE", excerpt(text)))
            }
            Ok(number) => Ok(Some(number)),
            Err(_) if MISSING_NUMBERS.iter().any(|word| word.eq_ignore_ascii_case(text)) => {
                Ok(None)
            }
            Err(_) => {
                Err(format!("{column} must be a number such as 1.5, or NA, not {}", excerpt(text)))
            }
        }
    }
}

/// Most fields are a few bytes long, and for those a plain loop beats the call to `memchr`.
fn find_tab(bytes: &[u8]) -> Option<usize> {
    let (near, far) = bytes.split_at(bytes.len().min(16));
    let found = near.iter().position(|&byte| byte == b'\t');
    found.or_else(|| memchr::memchr(b'\t', far).map(|tab| near.len() + tab))
}

/// `str::trim`, without decoding UTF-8 when there is plainly nothing to trim.
fn trim(field: &str) -> &str {
    match field.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => field,
        _ => field.trim(),
    }
}

pub fn unquote(field: &str) -> &str {
    field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(field)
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
