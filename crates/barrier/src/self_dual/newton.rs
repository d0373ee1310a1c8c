//! Newton directions of the embedding: one factorisation, any number of right-hand sides.

use cutplane_linalg::FactorError;
use cutplane_linalg::vector::max_abs;

use super::{Embedding, Point, Residuals};

/// A direction may miss its primal equation by this share of the residual, or of μ if that is larger.
pub(super) const SOLVE_ACCURACY: f64 = 1e-4;
/// If the first solve with a factor errs by less than this share of that, the others go untested.
const AMPLE_MARGIN: f64 = 1e-3;
/// A free column weighs this many times as much as one of its size that is far from its bound.
const FREE_WEIGHT: f64 = 100.0;

/// The Newton system at one point.
///
/// The embedding is homogeneous, so a direction is written as `U + t·(V + point)` with `t = Δτ/τ`, where `U` and
/// `V` hold τ fixed. Then `V` has the residuals on its right-hand side, where the textbook form has `b` and `c`,
/// and does not lose digits to the huge weights near the end.
pub(super) struct Newton {
    pub residuals: Residuals,
    accuracy: f64,
    /// `V + point`, and how fast it changes the gap equation.
    homogeneous: Point,
    gap_rate: f64,
}

impl Embedding {
    /// Factors the Newton system at the current point.
    pub(super) fn newton(&mut self) -> Result<Newton, FactorError> {
        let weights = self.weights();
        self.matrix.prepare_products();
        self.equations.factor(&self.matrix, &weights)?;
        let residuals = self.residuals();
        let accuracy = SOLVE_ACCURACY * max_abs(&residuals.primal).max(self.point.mu());
        let changes: Vec<f64> = self.point.products().iter().map(|product| -2.0 * product).collect();
        let mut homogeneous = self.fixed_scale_direction(Some(&residuals), &changes, accuracy);
        let accuracy =
            if self.equations.unrefined_error() < AMPLE_MARGIN * accuracy { f64::INFINITY } else { accuracy };
        let computed = self.gap_change(&homogeneous) + 2.0 * self.point.kappa - residuals.gap;
        homogeneous.add_scaled(1.0, &self.point);
        homogeneous.kappa = -self.point.kappa;
        // Without rounding and shifts the rate is −Σ ΔxΔs/τ over all pairs, a sum of positive terms.
        let exact = -homogeneous.products().iter().sum::<f64>() / self.point.tau;
        Ok(Newton { residuals, accuracy, homogeneous, gap_rate: computed.max(exact) })
    }

    /// The direction that removes `removal` from the residuals and, to first order, adds `changes` to the products.
    pub(super) fn direction(&mut self, newton: &Newton, removal: Option<&Residuals>, changes: &[f64]) -> Point {
        let mut direction = self.fixed_scale_direction(removal, changes, newton.accuracy);
        direction.kappa = changes[changes.len() - 1] / self.point.tau;
        let missing = removal.map_or(0.0, |removal| removal.gap) + direction.kappa - self.gap_change(&direction);
        direction.add_scaled(missing / newton.gap_rate, &newton.homogeneous);
        direction
    }

    /// Moves the point. `eta` is the share of the residuals that a full step removes.
    pub(super) fn advance(&mut self, length: f64, direction: &Point, eta: f64) -> Result<(), FactorError> {
        if !direction.is_finite() {
            return Err(FactorError::NotFinite);
        }
        self.point.add_scaled(length, direction);
        self.phi *= 1.0 - length * eta;
        Ok(())
    }

    fn gap_change(&self, direction: &Point) -> f64 {
        self.dual_value(direction) - self.primal_value(direction)
    }

    /// D = (s/x + z/w)⁻¹. A free column has no barrier: a proximal term that fades with μ stands in for it.
    pub(super) fn weights(&self) -> Vec<f64> {
        let Point { x, s, w, z, tau, kappa, free, .. } = &self.point;
        let mu = self.point.mu();
        let mut inverse: Vec<f64> = s.iter().zip(x).map(|(s, x)| s / x).collect();

        (0..*free).for_each(|j| inverse[j] = mu / (FREE_WEIGHT * (x[j].powi(2) + (tau + kappa).powi(2))));
        self.limits.iter().enumerate().for_each(|(k, &(j, _))| inverse[j] += z[k] / w[k]);
        inverse.iter().map(|value| value.recip()).collect()
    }

    /// Solves A·Δx = gₚ, Δx + Δw = gᵤ, AᵀΔy + Δs − Δz = g_d, sΔx + xΔs = hₓ, zΔw + wΔz = h_w.
    pub(super) fn fixed_scale_direction(&mut self, goal: Option<&Residuals>, changes: &[f64], accuracy: f64) -> Point {
        let Point { x, s, w, z, y, free, .. } = &self.point;
        let (h_x, h_w) = changes.split_at(x.len() - free);
        let upper = |k: usize| goal.map_or(0.0, |goal| goal.upper[k]);
        let mut dual = goal.map_or_else(|| vec![0.0; x.len()], |goal| goal.dual.clone());
        dual[*free..].iter_mut().zip(h_x.iter().zip(&x[*free..])).for_each(|(value, (h, x))| *value -= h / x);
        for (k, &(j, _)) in self.limits.iter().enumerate() {
            dual[j] += (h_w[k] - z[k] * upper(k)) / w[k];
        }
        let primal = goal.map_or_else(|| vec![0.0; y.len()], |goal| goal.primal.clone());
        let (dx, dy) = self.equations.solve_augmented(&self.matrix, &primal, &dual, accuracy);

        let mut ds = vec![0.0; *free];
        let pairs = x[*free..].iter().zip(&s[*free..]).zip(h_x.iter().zip(&dx[*free..]));
        ds.extend(pairs.map(|((x, s), (h, dx))| (h - s * dx) / x));
        let dw: Vec<f64> = self.limits.iter().enumerate().map(|(k, &(j, _))| upper(k) - dx[j]).collect();
        let dz = (0..w.len()).map(|k| (h_w[k] - z[k] * dw[k]) / w[k]).collect();
        Point { x: dx, s: ds, w: dw, z: dz, y: dy, tau: 0.0, kappa: 0.0, free: *free }
    }
}
