//! Mehrotra's predictor-corrector step, with Gondzio's centrality correctors.

use cutplane_linalg::FactorError;

use super::newton::Newton;
use super::{Embedding, Point};

/// Centrality correctors pull every product to within this factor of the target.
const PRODUCT_SPREAD: f64 = 10.0;

/// How bold a predictor-corrector step is.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct StepRule {
    /// The least share γ of μ to aim for. More centres harder, which pays just after columns have arrived.
    pub least_centring: f64,
    /// The share of the way to the boundary that the step may go.
    pub boundary_share: f64,
    /// The most centrality correctors to try.
    pub correctors: usize,
}

impl Default for StepRule {
    fn default() -> Self {
        Self { least_centring: 0.0, boundary_share: 0.995, correctors: 2 }
    }
}

impl Embedding {
    /// Takes one step, with one factorisation, and returns its length: at most one.
    pub fn predictor_corrector_step(&mut self, rule: &StepRule) -> Result<f64, FactorError> {
        let newton = self.newton()?;
        let mut changes: Vec<f64> = self.point.products().iter().map(|product| -product).collect();
        let predictor = self.direction(&newton, Some(&self.removal(&newton.residuals, 1.0)), &changes);

        // γ = (1 − α)²·min(1 − α, ½), from the predictor's step α
        let shortfall = 1.0 - self.point.longest_step(&predictor).min(1.0);
        let gamma = (shortfall.powi(2) * shortfall.min(crate::knob("GMAX", 0.5))).max(rule.least_centring);
        let mu = self.point.mu();
        changes
            .iter_mut()
            .zip(predictor.products())
            .for_each(|(change, second_order)| *change += gamma * mu - second_order);
        let mut direction = self.direction(&newton, Some(&self.removal(&newton.residuals, 1.0 - gamma)), &changes);

        let mut reach = self.point.longest_step(&direction);
        for _ in 0..rule.correctors {
            if reach >= crate::knob("ENOUGH", 0.9) {
                break;
            }
            let corrected = self.correct_centrality(&newton, &direction, reach, gamma.max(1e-3) * mu);
            let corrected_reach = self.point.longest_step(&corrected);
            if corrected_reach < 1.02 * reach {
                break;
            }
            (direction, reach) = (corrected, corrected_reach);
        }
        let length = (rule.boundary_share * reach).min(1.0);
        self.advance(length, &direction, 1.0 - gamma)?;
        Ok(length)
    }

    /// Adds to `direction` what brings the outlying products of a somewhat longer step back near `target`.
    fn correct_centrality(&mut self, newton: &Newton, direction: &Point, reach: f64, target: f64) -> Point {
        let (least, most) = (target / PRODUCT_SPREAD, target * PRODUCT_SPREAD);
        let mut changes = self.point.products_after((1.5 * reach + crate::knob("TRIAL", 0.1)).min(1.0), direction);
        changes.iter_mut().for_each(|product| *product = (product.max(least).min(most) - *product).max(-most));
        let mut corrected = self.direction(newton, None, &changes);
        corrected.add_scaled(1.0, direction);
        corrected
    }
}
