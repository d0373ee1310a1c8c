//! Numbers in the fewest digits that read back to the same bits.

use std::fmt;

/// Outside this range, an exponent is shorter than the zeros.
const PLAIN: std::ops::Range<f64> = 1e-4..1e15;

/// Infinity is written as `1e30`, which every reader takes for it.
pub(super) struct Number(pub f64);

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            value if value.is_infinite() => write!(formatter, "{:e}", 1e30_f64.copysign(value)),
            value if value == f64::from(value as i32) => (value as i32).fmt(formatter),
            value if PLAIN.contains(&value.abs()) => value.fmt(formatter),
            value => write!(formatter, "{value:e}"),
        }
    }
}
