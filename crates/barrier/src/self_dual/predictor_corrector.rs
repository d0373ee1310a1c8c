//! Mehrotra's predictor-corrector step, with Gondzio's centrality correctors.

use cutplane_linalg::FactorError;
use cutplane_linalg::vector::max_abs;

use super::newton::Newton;
use super::{Embedding, Point};

/// Centrality correctors pull every product to within this factor of the target.
const PRODUCT_SPREAD: f64 = 10.0;
const CORRECTOR_WEIGHTS: [f64; 3] = [1.0, 0.6, 0.35];
/// No corrector is tried after one that lengthened the step by less than this factor.
const WORTHWHILE_GAIN: f64 = 1.02;
/// The share of the way to the boundary that the shortest steps go.
const CAUTIOUS_SHARE: f64 = 0.85;
/// Near the end, a step keeps only this share of what the predictor lacks from the boundary, and so converges faster
/// than linearly.
const FINAL_MARGIN: f64 = 0.1;
const BOLDEST_SHARE: f64 = 0.999_99;
/// The predictor's second-order term is trusted in full once its step is this long.
const TRUSTED_STEP: f64 = 0.3;
/// While a residual is off the path by this many times μ, μ is held back by this γ so that it can catch up.
const FAR_OFF_PATH: f64 = 100.0;
const CATCH_UP_CENTRING: f64 = 0.7;

/// How bold a predictor-corrector step is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StepRule {
    /// The least share γ of μ to aim for. More centres harder, which pays just after columns have arrived.
    pub least_centring: f64,
    /// The share of the way to the boundary that the step may go; or more, once the predictor nearly goes all the way.
    pub boundary_share: f64,
    /// The most centrality correctors to try.
    pub correctors: usize,
    /// No corrector is tried on a step this long.
    pub long_enough: f64,
    /// A factor on the γ that the predictor suggests.
    pub centring_factor: f64,
    /// How often the second-order term may be estimated again, from the corrected direction.
    pub refinements: usize,
}

impl StepRule {
    /// For a point that is near a solution already: it spends more solves on each factorisation, to go further.
    pub const BOLD: Self = Self {
        least_centring: 0.0,
        boundary_share: BOLDEST_SHARE,
        correctors: 8,
        long_enough: 0.99,
        centring_factor: 0.1,
        refinements: 5,
    };
}

impl Default for StepRule {
    fn default() -> Self {
        Self {
            least_centring: 0.0,
            boundary_share: 0.995,
            correctors: 3,
            long_enough: 0.9,
            centring_factor: 1.0,
            refinements: 0,
        }
    }
}

impl Embedding {
    /// Takes one step, with one factorisation, and returns its length: at most one.
    pub fn predictor_corrector_step(&mut self, rule: &StepRule) -> Result<f64, FactorError> {
        let newton = self.newton()?;
        let mut changes: Vec<f64> = self.point.products().iter().map(|product| -product).collect();
        let predictor = self.direction(&newton, Some(&self.removal(&newton.residuals, 1.0)), &changes);

        let (mu, predicted) = (self.point.mu(), self.point.longest_step(&predictor).min(1.0));
        let gamma = (rule.centring_factor * self.centring_share(&newton, predicted)).max(rule.least_centring);
        let trust = (predicted / TRUSTED_STEP).min(1.0);
        for (change, second_order) in changes.iter_mut().zip(predictor.products()) {
            *change += gamma * mu - trust * second_order;
        }
        let removal = self.removal(&newton.residuals, 1.0 - gamma);
        let mut direction = self.direction(&newton, Some(&removal), &changes);

        let mut reach = self.point.longest_step(&direction);
        for _ in 0..rule.refinements {
            if reach >= 1.0 {
                break;
            }
            let products = self.point.products().into_iter().zip(direction.products());
            let changes: Vec<f64> =
                products.map(|(now, second_order)| gamma * mu - now - reach * second_order).collect();
            let refined = self.direction(&newton, Some(&removal), &changes);
            let refined_reach = self.point.longest_step(&refined);
            if refined_reach.is_nan() || refined_reach <= reach {
                break;
            }
            (direction, reach) = (refined, refined_reach);
        }
        for _ in 0..rule.correctors {
            let before = reach;
            if reach >= rule.long_enough {
                break;
            }
            reach = self.correct_centrality(&newton, &mut direction, reach, gamma.max(1e-3) * mu);
            if reach < WORTHWHILE_GAIN * before {
                break;
            }
        }
        // A short step means that the point is badly centred already, so it keeps further from the boundary.
        let boldest = rule.boundary_share.max(1.0 - FINAL_MARGIN * (1.0 - predicted)).min(BOLDEST_SHARE);
        let share = CAUTIOUS_SHARE + (boldest - CAUTIOUS_SHARE) * reach.min(1.0);
        let length = (share * reach).min(1.0);
        self.advance(length, &direction, 1.0 - gamma)?;
        Ok(length)
    }

    /// γ = (1 − α)²·min(1 − α, 0.3) for the predictor's step α; but more while new columns far off the path block it.
    fn centring_share(&self, newton: &Newton, predicted: f64) -> f64 {
        let off_path = max_abs(&self.removal(&newton.residuals, 0.0).dual[self.point.free..]);
        if predicted < TRUSTED_STEP && off_path > FAR_OFF_PATH * self.point.mu() {
            return CATCH_UP_CENTRING;
        }
        (1.0 - predicted).powi(2) * (1.0 - predicted).min(0.3)
    }

    /// The changes that would bring the products back near `target`, after a step somewhat longer than `reach`.
    pub(super) fn outliers(&self, direction: &Point, reach: f64, target: f64) -> Vec<f64> {
        let (least, most) = (target / PRODUCT_SPREAD, target * PRODUCT_SPREAD);
        let mut changes = self.point.products_after((1.5 * reach + 0.15).min(1.0), direction);
        changes.iter_mut().for_each(|product| *product = (product.max(least).min(most) - *product).max(-most));
        changes
    }

    /// Adds to `direction` what brings the outlying products of a somewhat longer step back near `target`, at the
    /// weight that lengthens the step most (Colombo and Gondzio 2008). Returns the new longest step.
    fn correct_centrality(&mut self, newton: &Newton, direction: &mut Point, mut reach: f64, target: f64) -> f64 {
        let changes = self.outliers(direction, reach, target);
        let correction = self.direction(newton, None, &changes);
        let mut best = None;
        for weight in CORRECTOR_WEIGHTS {
            let mut corrected = direction.clone();
            corrected.add_scaled(weight, &correction);
            let corrected_reach = self.point.longest_step(&corrected);
            if corrected_reach > reach {
                (best, reach) = (Some(corrected), corrected_reach);
            } else if best.is_some() {
                break;
            }
        }
        if let Some(best) = best {
            *direction = best;
        }
        reach
    }
}
