//! Counts, sizes and weights, which must be whole.

use crate::error::{Fault, invalid, quoted};
use crate::limits::Limits;
use crate::number::{not_a_number, parse_number};

/// Floats are exact below this.
const EXACT_BELOW: f64 = (1u64 << 53) as f64;

/// The value of `word`, which should be `what`: a finite number.
pub(crate) fn finite(word: &[u8], what: impl Fn() -> String) -> Result<f64, Fault> {
    match parse_number(word) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(invalid!("{} is {}, which is not finite", what(), quoted(word))),
        None => Err(not_a_number(word, &what())),
    }
}

/// Like [`whole`], for a header's count of things, which must be within the `limits`.
pub(crate) fn announced(word: &[u8], least: u64, what: &str, limits: &Limits) -> Result<u64, Fault> {
    limits.check_count(finite(word, || what.into())?, what)?;
    whole(word, least, || what.into())
}

/// The value of `word`, which should be `what`: a whole number of at least `least`, however it is spelled.
pub(crate) fn whole(word: &[u8], least: u64, what: impl Fn() -> String) -> Result<u64, Fault> {
    match finite(word, &what)? {
        value if value.fract() != 0.0 => Err(invalid!("{} is {}, which is not a whole number", what(), quoted(word))),
        value if value < least as f64 => Err(invalid!("{} is {}, but must be at least {least}", what(), quoted(word))),
        value if value >= EXACT_BELOW => Err(invalid!("{} is {}, but must be below 2^53", what(), quoted(word))),
        value => Ok(value as u64),
    }
}
