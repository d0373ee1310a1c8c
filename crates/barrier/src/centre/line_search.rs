//! Step lengths along a direction that changes each positive variable by a given share of itself.

const MAX_TRIALS: usize = 40;
/// A search ends once its Newton correction is this share of the step.
const PRECISION: f64 = 1e-3;

/// The step at which the first variable reaches zero; infinite if none does.
pub(super) fn step_to_boundary(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let steepest = ratios.into_iter().fold(0.0, |most: f64, ratio| most.max(-ratio));
    if steepest > 0.0 { steepest.recip() } else { f64::INFINITY }
}

/// The α in (0, `limit`] that minimises `slope·α + ½·curvature·α² + Σ w·(αρ − ln(1 + αρ))` over `terms` (w, ρ).
///
/// Every barrier here has that form along a line, and it is free of cancellation.
pub fn line_search(slope: f64, curvature: f64, terms: &[(f64, f64)], limit: f64) -> f64 {
    let derivatives = |step: f64| {
        terms.iter().fold((slope + curvature * step, curvature), |(first, second), &(weight, ratio)| {
            let moved = ratio / (1.0 + step * ratio);
            (first + weight * step * ratio * moved, second + weight * moved * moved)
        })
    };
    let boundary = step_to_boundary(terms.iter().map(|term| term.1));
    if limit < boundary && derivatives(limit).0 <= 0.0 {
        return limit;
    }
    let (mut low, mut high) = (0.0, boundary.min(limit));
    let mut step = (0.5 * high).min(1.0);
    for _ in 0..MAX_TRIALS {
        let (first, second) = derivatives(step);
        *(if first < 0.0 { &mut low } else { &mut high }) = step;
        let next = step - first / second;
        if (next - step).abs() <= PRECISION * step.min(boundary - step) {
            return next.min(limit);
        }
        step = if low < next && next < high { next } else { 0.5 * (low + high) };
    }
    step
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_shrinking_term_gives_the_damped_newton_step() {
        for decrement in [0.1, 1.0, 7.0, 1e4] {
            let step = line_search(-decrement * decrement, 0.0, &[(1.0, -decrement)], 10.0);
            assert!((step * (1.0 + decrement) - 1.0).abs() < 1e-5, "{decrement}: {step}");
        }
    }

    #[test]
    fn a_barrier_that_keeps_falling_gives_the_limit() {
        assert_eq!(line_search(-1.0, 0.0, &[(1.0, 1.0)], 10.0), 10.0);
    }
}
