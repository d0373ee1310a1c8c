//! Numbers as model files spell them.

use crate::error::{Fault, invalid, quoted};

/// The value of a word of at most 19 digits and nothing else.
#[inline]
pub(crate) fn parse_digits(word: &[u8]) -> Option<u64> {
    if word.is_empty() || word.len() > 19 {
        return None;
    }
    word.iter().try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0')))
}

/// The value of a decimal number, which may have a Fortran `D` exponent or be infinite, but is never NaN.
#[inline]
pub(crate) fn parse_number(word: &[u8]) -> Option<f64> {
    parse_digits(word).map(|whole| whole as f64).or_else(|| parse_decimal(word))
}

fn parse_decimal(word: &[u8]) -> Option<f64> {
    let text = str::from_utf8(word).ok()?;
    let value: f64 = text.parse().or_else(|_| text.replacen(['D', 'd'], "e", 1).parse()).ok()?;
    (!value.is_nan()).then_some(value)
}

/// Says why `word`, which should be `what`, is no number.
#[cold]
pub(crate) fn not_a_number(word: &[u8], what: &str) -> Fault {
    let without_commas: Vec<u8> = word.iter().copied().filter(|&byte| byte != b',').collect();
    let advice = match parse_number(&without_commas) {
        Some(_) => " (write a decimal point, and no commas)",
        None => "",
    };
    invalid!("{what} is {}, which is not a number{advice}", quoted(word))
}
