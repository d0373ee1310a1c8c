//! The Lp norm, and its supports. Powers are taken only of numbers up to one, so no `p` overflows.

use cutplane_linalg::vector::max_abs;

/// ‖r‖ₚ. An infinite `p` gives the largest magnitude.
pub(super) fn norm(residuals: &[f64], p: f64) -> f64 {
    let largest = max_abs(residuals);
    if largest == 0.0 || !largest.is_finite() {
        return largest;
    }
    largest * residuals.iter().map(|r| (r.abs() / largest).powf(p)).sum::<f64>().powf(1.0 / p)
}

/// Overwrites r with a subgradient u of its norm, so that ‖u‖_q ≤ 1 and u·r = ‖r‖ₚ, and returns the norm.
pub(super) fn support(residuals: &mut [f64], p: f64) -> f64 {
    let largest = max_abs(residuals);
    if largest == 0.0 || !largest.is_finite() {
        return largest;
    }
    let mut sum = 0.0;
    for r in residuals.iter_mut() {
        let share = r.abs() / largest;
        *r = share.powf(p - 1.0).copysign(*r);
        sum += r.abs() * share;
    }
    let root = sum.powf(1.0 / p);
    residuals.iter_mut().for_each(|u| *u *= root / sum);
    largest * root
}

/// One row's share h(r, t) = max over |u| ≤ 1 of u·r − t·|u|^q/q, as its slopes in r and in t.
///
/// Pricing the constraint ‖u‖_q ≤ 1 of the dual norm at t gives ‖r‖ₚ = min over t ≥ 0 of t/q + Σ h(rᵢ, t), with
/// 1/p + 1/q = 1. So one more variable makes a norm a sum over its rows.
pub(super) fn share(residual: f64, level: f64, p: f64) -> (f64, f64) {
    let ratio = if residual.abs() < level { residual.abs() / level } else { 1.0 };
    let size = ratio.powf(p - 1.0);
    (size.copysign(residual), -(1.0 - 1.0 / p) * size * ratio)
}

#[cfg(test)]
mod tests {
    use super::*;

    const EXPONENTS: [f64; 7] = [1.0, 1.001, 1.5, 2.0, 7.0, 1e4, f64::INFINITY];
    const RESIDUALS: [f64; 5] = [3e200, -4e200, 0.0, 4e200, 1.0];

    #[test]
    fn a_support_attains_the_norm_and_lies_in_the_dual_ball() {
        for p in EXPONENTS {
            let mut dual = RESIDUALS;
            let value = support(&mut dual, p);
            let product: f64 = dual.iter().zip(RESIDUALS).map(|(u, r)| u * r).sum();
            assert!((value / norm(&RESIDUALS, p) - 1.0).abs() < 1e-12 && (product / value - 1.0).abs() < 1e-12, "{p}");
            assert!((norm(&dual, 1.0 / (1.0 - 1.0 / p)) - 1.0).abs() < 1e-12, "{p}");
        }
    }

    #[test]
    fn the_shares_sum_to_the_norm_at_its_own_level_and_to_no_less_elsewhere() {
        for p in EXPONENTS {
            let sum_at = |level: f64| {
                let shares = RESIDUALS.map(|r| (r, share(r, level, p))).map(|(r, (u, v))| u * r + v * level);
                (level * (1.0 - 1.0 / p) + shares.iter().sum::<f64>()) / norm(&RESIDUALS, p)
            };
            assert!((sum_at(norm(&RESIDUALS, p)) - 1.0).abs() < 1e-12, "{p}");
            assert!([0.0, 1.0, 3.5e200, 1e203].iter().all(|&level| sum_at(level) > 1.0 - 1e-12), "{p}");
        }
    }
}
