//! The numbers of an MPS or LP file, in which a large one stands for infinity.

use crate::error::{Fault, invalid, quoted};
use crate::number::{not_a_number, parse_number};
use crate::warnings::Warnings;

/// Every solver takes a number this large for infinity.
const INFINITE: f64 = 1e30;

/// Most solvers take a limit this large for infinity.
const MOSTLY_INFINITE: f64 = 1e20;

/// A coefficient, which must be finite.
#[inline(always)]
pub(crate) fn coefficient(word: &[u8]) -> Option<f64> {
    parse_number(word).filter(|&value| is_coefficient(value))
}

#[inline(always)]
pub(crate) fn is_coefficient(value: f64) -> bool {
    value.abs() < INFINITE
}

/// Whether `value`, as a bound, right-hand side or range, reads back as itself.
pub(crate) fn is_limit(value: f64) -> bool {
    value.is_infinite() || value.abs() < MOSTLY_INFINITE
}

/// Says why `word`, which should be `what`, is no [`coefficient`].
pub(crate) fn not_a_coefficient(word: &[u8], what: &str) -> Fault {
    match parse_number(word) {
        Some(_) => invalid!("{what} is {}, which stands for infinity; it must be finite", quoted(word)),
        None => not_a_number(word, what),
    }
}

/// A bound, right-hand side or range, which may be infinite. `what` describes it in messages.
pub(crate) fn limit(word: &[u8], what: impl Fn() -> String, line: u64, warnings: &mut Warnings) -> Result<f64, Fault> {
    let value = parse_number(word).ok_or_else(|| not_a_number(word, &what()))?;
    Ok(as_limit(value, what, line, warnings))
}

/// Like [`limit`], for a `value` that is already parsed.
pub(crate) fn as_limit(value: f64, what: impl Fn() -> String, line: u64, warnings: &mut Warnings) -> f64 {
    if (MOSTLY_INFINITE..INFINITE).contains(&value.abs()) {
        warnings.add("limits between 1e20 and 1e30", Some(line), || {
            format!("{} is {value:e}, which is taken as infinite", what())
        });
    }
    if value.abs() >= MOSTLY_INFINITE { f64::INFINITY.copysign(value) } else { value }
}
