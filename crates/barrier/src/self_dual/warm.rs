//! Puts the embedding at a saved point, or near the solution of a similar program.

use cutplane_linalg::vector::dot;

use super::{Embedding, Point};

// The cold point's share in a warm start: the least, what each kind of error adds for each unit, and the most. They
// come from a coordinate search over small Netlib and OR-Library programs, in which the work changed little near them.
const LEAST_SHARE: f64 = 1e-4;
const PRIMAL_ERROR_SHARE: f64 = 0.2;
const DUAL_ERROR_SHARE: f64 = 0.05;
const GAP_SHARE: f64 = 0.3;
const MOST_SHARE: f64 = 0.5;
/// A guess whose errors would call for this share is worse than none.
const HOPELESS_SHARE: f64 = 1e3;

impl Embedding {
    /// Each column's dual residual on the central path at φ = 1.
    pub fn path_residuals(&self) -> &[f64] {
        &self.path_residuals
    }

    /// Moves to `point`, at `phi` on the path of these residuals. Returns false, and stays, unless it is interior.
    pub fn resume(&mut self, point: Point, phi: f64, path_residuals: &[f64]) -> bool {
        let shape = |point: &Point| ([&point.x, &point.s, &point.w, &point.z, &point.y].map(Vec::len), point.free);
        let is_positive = |values: &[f64]| values.iter().all(|&value| value > 0.0);
        let fits = shape(&point) == shape(&self.point)
            && path_residuals.len() == self.costs.len()
            && point.pairs().iter().all(|(primal, dual)| is_positive(primal) && is_positive(dual))
            && point.is_finite()
            && phi >= 0.0;
        if fits {
            (self.point, self.phi, self.path_residuals) = (point, phi, path_residuals.to_vec());
        }
        fits
    }

    /// Moves from the cold start to an interior point near the guesses `x` and `y`. Returns false, and stays, if they
    /// are hopeless.
    ///
    /// The point is (1 − θ)·guess + θ·cold (Skajaa, Andersen and Ye 2013), with θ chosen from the guess's errors.
    pub fn start_near(&mut self, x: &[f64], y: &[f64]) -> bool {
        let guess = self.completed(x, y);
        let cold = std::mem::replace(&mut self.point, guess);
        let share = self.share_for_errors();
        let guess = std::mem::replace(&mut self.point, cold);
        if share.is_nan() || share >= HOPELESS_SHARE || !guess.is_finite() {
            return false;
        }
        let share = share.min(MOST_SHARE);
        let Point { x, s, w, z, y, .. } = &mut self.point;
        for (cold, guess) in [(x, guess.x), (s, guess.s), (w, guess.w), (z, guess.z), (y, guess.y)] {
            cold.iter_mut().zip(guess).for_each(|(cold, guess)| *cold = (1.0 - share) * guess + share * *cold);
        }
        (self.point.kappa, self.phi) = (share, share);
        self.point.kappa = self.point.mu();
        self.path_residuals = self.residuals().dual.iter().map(|residual| residual / share).collect();
        true
    }

    /// The point on the boundary that has `x` within its bounds, `y`, and the slacks that they leave.
    fn completed(&self, x: &[f64], y: &[f64]) -> Point {
        let mut point = Point { x: x.to_vec(), y: y.to_vec(), tau: 1.0, kappa: 0.0, ..self.point.clone() };
        let reduced_cost = |j: usize| self.costs[j] - self.matrix.dot(j, y);
        for j in point.free..x.len() {
            (point.x[j], point.s[j]) = (point.x[j].max(0.0), reduced_cost(j).max(0.0));
        }
        for (k, &(j, limit)) in self.limits.iter().enumerate() {
            point.x[j] = point.x[j].min(limit);
            (point.w[k], point.z[k]) = (limit - point.x[j], (-reduced_cost(j)).max(0.0));
        }
        point
    }

    /// θ for the present point, from its residuals and its gap, each as an amount for one row.
    fn share_for_errors(&self) -> f64 {
        let (point, residuals, rows) = (&self.point, self.residuals(), self.rhs.len().max(1) as f64);
        let typical = |values: &[f64]| (dot(values, values) / rows).sqrt();
        let priced = residuals.primal.iter().zip(&point.y).chain(residuals.dual.iter().zip(&point.x));
        let worth: f64 = priced.map(|(residual, price)| (residual * price).abs()).sum();
        let gap = (point.mu() * point.pair_count() as f64 + worth) / rows;
        LEAST_SHARE
            + PRIMAL_ERROR_SHARE * typical(&residuals.primal)
            + DUAL_ERROR_SHARE * typical(&residuals.dual)
            + GAP_SHARE * gap
    }
}
