//! How far a point is from satisfying the embedding's linear equations.

use cutplane_linalg::vector::dot;

use super::{Embedding, Point};

/// The residuals of the embedding's four linear equations.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Residuals {
    /// `b·τ − A·x`.
    pub primal: Vec<f64>,
    /// `u·τ − x − w`.
    pub upper: Vec<f64>,
    /// `c·τ − Aᵀy − s + z`.
    pub dual: Vec<f64>,
    /// `κ + c·x − b·y + u·z`.
    pub gap: f64,
}

impl Embedding {
    /// The residuals at the current point.
    pub fn residuals(&self) -> Residuals {
        let point = &self.point;
        let mut primal: Vec<f64> = self.rhs.iter().map(|b| b * point.tau).collect();
        self.matrix.add_product(-1.0, &point.x, &mut primal);
        let mut dual = vec![0.0; self.costs.len()];
        self.matrix.for_each_dot(&point.y, |j, product| dual[j] = self.costs[j] * point.tau - product - point.s[j]);
        let upper = self.limits.iter().enumerate().map(|(k, &(j, limit))| {
            dual[j] += point.z[k];
            limit * point.tau - point.x[j] - point.w[k]
        });
        let upper = upper.collect();
        Residuals { primal, upper, dual, gap: point.kappa + self.primal_value(point) - self.dual_value(point) }
    }

    /// `c·x`.
    pub fn primal_value(&self, point: &Point) -> f64 {
        dot(&self.costs, &point.x)
    }

    /// `b·y − u·z`.
    pub fn dual_value(&self, point: &Point) -> f64 {
        dot(&self.rhs, &point.y) - self.limits.iter().zip(&point.z).map(|((_, limit), z)| limit * z).sum::<f64>()
    }

    /// What a step must remove to cut the path's residuals by the share `eta` and return new columns to the path.
    pub(super) fn removal(&self, residuals: &Residuals, eta: f64) -> Residuals {
        let scaled = |values: &[f64]| values.iter().map(|value| eta * value).collect();
        let dual = residuals.dual.iter().zip(&self.path_residuals);
        Residuals {
            primal: scaled(&residuals.primal),
            upper: scaled(&residuals.upper),
            dual: dual.map(|(residual, on_path)| residual - (1.0 - eta) * self.phi * on_path).collect(),
            gap: eta * residuals.gap,
        }
    }
}
