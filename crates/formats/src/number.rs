//! Numbers as model files spell them.

use crate::error::{Fault, invalid, quoted};
use crate::packed::packed;

/// The value of a word of one to eight digits and nothing else.
#[inline(always)]
pub(crate) fn parse_digits(word: &[u8]) -> Option<u64> {
    if word.is_empty() { None } else { parse_packed_digits(packed(word)?, word.len()) }
}

/// Like [`parse_digits`] for the lowest `length` of `bytes`, where `length` is from one to eight.
#[inline(always)]
pub(crate) fn parse_packed_digits(bytes: u64, length: usize) -> Option<u64> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    // One digit a byte, behind leading zeros. A byte above 9 has its top bit set, or sets it when 0x76 is added.
    let digits = (bytes ^ (0x30 * EACH_BYTE)) << (64 - 8 * length);
    if (digits | digits.wrapping_add(0x76 * EACH_BYTE)) & (0x80 * EACH_BYTE) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((fours * 10_000 + (fours >> 32)) & 0xffff_ffff)
}

/// The value of a decimal number, which may have a Fortran `D` exponent or be infinite, but is never NaN.
#[inline(always)]
pub(crate) fn parse_number(word: &[u8]) -> Option<f64> {
    match word {
        b"1" | b"1." | b"1.0" => Some(1.0),
        _ => parse_digits(word).map(|whole| whole as f64).or_else(|| parse_decimal(word)),
    }
}

fn parse_decimal(word: &[u8]) -> Option<f64> {
    let value: f64 = fast_float2::parse(word).ok().or_else(|| {
        let exponent = word.iter().position(|byte| matches!(byte, b'D' | b'd'))?;
        let has_mantissa = matches!(word[0], b'0'..=b'9' | b'.' | b'+' | b'-');
        has_mantissa.then(|| fast_float2::parse([&word[..exponent], b"e", &word[exponent + 1..]].concat()).ok())?
    })?;
    (!value.is_nan()).then_some(value)
}

/// The number that starts `text`, which may have a Fortran exponent, and its length.
pub(crate) fn leading_number(text: &[u8]) -> Option<(f64, usize)> {
    let (value, length) = fast_float2::parse_partial::<f64, _>(text).ok()?;
    let longer = length + exponent_length(&text[length..], b'd');
    Some(parse_number(&text[..longer]).map_or((value, length), |value| (value, longer)))
}

/// The length of the exponent that starts `text` with this lower-case `letter` in either case, or zero.
#[inline(always)]
pub(crate) fn exponent_length(text: &[u8], letter: u8) -> usize {
    if text.first().is_none_or(|first| first.to_ascii_lowercase() != letter) {
        return 0;
    }
    let start = if matches!(text.get(1), Some(b'+' | b'-')) { 2 } else { 1 };
    match text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count() {
        0 => 0,
        digits => start + digits,
    }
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
