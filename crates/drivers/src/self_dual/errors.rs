//! How near the current point is to each of the three ways in which the master can end.

use cutplane_barrier::self_dual::Residuals;
use cutplane_core::Tolerance;
use cutplane_linalg::vector::{dot, max_abs};

use super::master::Master;

/// Relative errors over the working columns.
#[derive(Debug, Clone, Copy)]
pub(super) struct Errors {
    /// Of `x/τ`, `y/τ` and their gap, as an optimum.
    pub optimum: f64,
    /// Of `y` as a ray: `Aᵀy ≤ z` with `b·y − u·z > 0`.
    pub ray: f64,
    /// Of `x` as a contradiction between the cuts: `A·x = 0` with `c·x < 0`.
    pub contradiction: f64,
}

impl Errors {
    pub fn of(master: &Master, tolerance: Tolerance) -> Self {
        let embedding = &master.embedding;
        let (point, residuals) = (embedding.point(), embedding.residuals());
        let (primal_value, dual_value) = (embedding.primal_value(point), embedding.dual_value(point));
        let without_tau = |residuals: &[f64], data: &[f64]| {
            residuals.iter().zip(data).fold(0.0, |most: f64, (r, value)| most.max((value * point.tau - r).abs()))
        };
        // A certificate is near only once κ has outgrown τ.
        let ratio =
            |error: f64, value: f64| if value > 0.0 && point.kappa > point.tau { error / value } else { f64::INFINITY };
        let bounded_part = embedding.limits().iter().fold(0.0, |most: f64, &(j, _)| most.max(point.x[j]));
        Self {
            optimum: feasibility_error(master, &residuals).max(gap_error(master, &residuals, tolerance)),
            ray: ratio(without_tau(&residuals.dual, embedding.costs()), dual_value),
            contradiction: ratio(without_tau(&residuals.primal, embedding.rhs()).max(bounded_part), -primal_value),
        }
    }

    pub fn least(&self) -> f64 {
        self.optimum.min(self.ray).min(self.contradiction)
    }
}

/// The worst residual of a row or column, relative to the terms that it sums and to one unit of the problem.
fn feasibility_error(master: &Master, residuals: &Residuals) -> f64 {
    let (embedding, point) = (&master.embedding, master.embedding.point());
    let floor = |unit: f64| point.tau * unit.recip().min(1.0);
    let (row_sizes, column_sizes) = embedding.matrix().term_sizes(&point.x, &point.y);
    let mut worst: f64 = 0.0;
    for (j, ((cost, residual), size)) in embedding.costs().iter().zip(&residuals.dual).zip(column_sizes).enumerate() {
        // The slack s takes up a residual of the right sign.
        let violation = if j < point.free { residual.abs() } else { -(residual + point.s[j]) };
        worst = worst.max(violation / size.max(cost.abs() * point.tau).max(floor(master.cost_unit)));
    }
    for ((residual, size), b) in residuals.primal.iter().zip(row_sizes).zip(embedding.rhs()) {
        worst = worst.max(residual.abs() / size.max(b.abs() * point.tau).max(floor(master.rhs_unit)));
    }
    if max_abs(&residuals.primal).is_nan() { f64::INFINITY } else { worst }
}

/// The gap, or its parts where they cancel: the complementary products and what the residuals are worth.
fn gap_error(master: &Master, residuals: &Residuals, tolerance: Tolerance) -> f64 {
    let (embedding, point) = (&master.embedding, master.embedding.point());
    let primal_value = embedding.primal_value(point);
    let parts = [
        (primal_value - embedding.dual_value(point)) * point.tau,
        dot(&point.x, &point.s) + dot(&point.w, &point.z) + dot(&residuals.dual, &point.x),
        dot(&residuals.primal, &point.y),
    ];
    let gap = max_abs(&parts) / point.tau.powi(2) * master.cost_unit * master.rhs_unit;
    let allowed = tolerance.allowed_gap(master.objective(primal_value, point), master.cost_unit * master.rhs_unit);
    gap / (allowed / tolerance.relative).max(f64::MIN_POSITIVE)
}
