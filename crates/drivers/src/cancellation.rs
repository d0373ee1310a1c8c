//! When weighted cuts count as cancelling in a bound.

/// A variable's terms count up to this many times the steepest slope of the objective.
const LEVERAGE: f64 = 1e3;
/// A sum of some hundreds of rounded terms may be off by this share of them.
const ROUNDING: f64 = 1e-13;

/// Whether a `slope` is no more than the rounding of its summed `terms`.
pub(crate) fn is_rounding(slope: f64, terms: f64) -> bool {
    slope.abs() <= ROUNDING * terms
}

/// The share of the summed `terms` that is left in a `slope`, under an objective whose own terms reach `steepest`.
///
/// Two constraints that face each other cancel under any equal weights, and large ones would make the whole objective
/// look like rounding. So the terms count only up to a ceiling, and the rounding of their sum counts as left over.
pub(crate) fn leftover_share(slope: f64, terms: f64, steepest: f64) -> f64 {
    if steepest > 0.0 && terms > 0.0 {
        slope.abs().max(f64::EPSILON * terms) / terms.min(LEVERAGE * steepest)
    } else {
        slope.abs() / terms
    }
}
