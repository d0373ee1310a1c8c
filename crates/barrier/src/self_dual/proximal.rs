//! Primal-dual steps at τ = 1, with a proximal term on the duals.
//!
//! ```text
//! A·x + W·(y − ȳ) = b     Aᵀy + s − z = c     x + w = u     x·s = w·z = μ
//! ```
//!
//! These points exist even if no `x` is feasible. The embedding must begin with a free unit column for each row, which
//! carries `W·(y − ȳ)` during a step. Between steps those columns are zero, and priced at exactly their cost.

use cutplane_linalg::FactorError;
use cutplane_linalg::vector::{add_scaled, max_abs, steepest_fall};

use super::newton::SOLVE_ACCURACY;
use super::{Embedding, Point, Residuals};

/// The share of the way to the boundary that a step may go.
const BOUNDARY_SHARE: f64 = 0.95;
/// A step aims for no less than this share of the present μ, since the boundary would stop it short of more.
const BOLDEST_CENTRING: f64 = 0.03;
/// How often the second-order term may be estimated, and how many centrality correctors may follow on a short step.
const CORRECTORS: usize = 2;
const LONG_ENOUGH: f64 = 0.9;

impl Embedding {
    /// Moves to the duals `y`, with every product at `mu`. The slacks allow each dual to be off by its `sizes`.
    pub fn start_proximal(&mut self, y: &[f64], sizes: &[f64], mu: f64) {
        let point = &mut self.point;
        point.x.fill(0.0);
        for j in point.free..self.costs.len() {
            let (rows, values) = self.matrix.column(j);
            let room = rows.iter().zip(values).map(|(&row, a)| a.abs() * sizes[row as usize]).fold(0.0, f64::max);
            let slack = (self.costs[j] - self.matrix.dot(j, y)).abs().max(room);
            point.s[j] = if slack > 0.0 { slack } else { mu.sqrt() };
            point.x[j] = mu / point.s[j];
        }
        for (k, &(j, limit)) in self.limits.iter().enumerate() {
            point.x[j] = point.x[j].min(0.5 * limit);
            point.w[k] = limit - point.x[j];
            (point.s[j], point.z[k]) = (mu / point.x[j], mu / point.w[k]);
        }
        point.y.copy_from_slice(y);
        (point.tau, point.kappa, self.phi) = (1.0, mu, 0.0);
        self.rest_proximal_columns();
    }

    /// Steps towards the point for `mu`, `ȳ = centre` and `W = weights`, with one factorisation.
    ///
    /// Returns the shorter of the primal and the dual length.
    pub fn proximal_step(&mut self, centre: &[f64], weights: &[f64], mu: f64) -> Result<f64, FactorError> {
        let rows = self.rhs.len();
        let mut all_weights = self.weights();
        all_weights[..rows].copy_from_slice(weights);
        self.matrix.prepare_products();
        self.equations.factor(&self.matrix, &all_weights)?;
        let mut residuals = self.residuals();
        residuals.dual[..rows].fill(0.0);
        (0..rows).for_each(|i| residuals.primal[i] -= weights[i] * (self.point.y[i] - centre[i]));
        let accuracy = SOLVE_ACCURACY * max_abs(&residuals.primal).max(self.point.mu());

        let target = mu.max(BOLDEST_CENTRING * self.point.mu());
        let direction = self.corrected_direction(&residuals, target, accuracy);
        if !direction.is_finite() {
            return Err(FactorError::NotFinite);
        }
        let length = self.advance_apart(&direction);
        self.point.kappa = target;
        self.rest_proximal_columns();
        Ok(length)
    }

    /// The direction that removes `residuals` and takes the products to `target`, corrected while that lengthens the step.
    fn corrected_direction(&mut self, residuals: &Residuals, target: f64, accuracy: f64) -> Point {
        let changes: Vec<f64> = self.point.products().iter().map(|product| target - product).collect();
        let mut direction = self.fixed_scale_direction(Some(residuals), &changes, accuracy);
        let mut reach = self.point.longest_step(&direction);
        for _ in 0..CORRECTORS {
            if reach >= 1.0 {
                break;
            }
            // The second-order term is trusted in full once the step goes half of the way.
            let mut corrected = changes.clone();
            add_scaled(&mut corrected, -(2.0 * reach).min(1.0), &direction.products());
            let corrected = self.fixed_scale_direction(Some(residuals), &corrected, accuracy);
            let corrected_reach = self.point.longest_step(&corrected);
            if corrected_reach <= reach {
                break;
            }
            (direction, reach) = (corrected, corrected_reach);
        }
        for _ in 0..CORRECTORS {
            if reach >= LONG_ENOUGH {
                break;
            }
            let mut corrected = self.fixed_scale_direction(None, &self.outliers(&direction, reach, target), accuracy);
            corrected.add_scaled(1.0, &direction);
            let corrected_reach = self.point.longest_step(&corrected);
            if corrected_reach <= reach {
                break;
            }
            (direction, reach) = (corrected, corrected_reach);
        }
        direction
    }

    /// Moves the primal and the dual variables, each as far as they can go. Returns the shorter length.
    fn advance_apart(&mut self, direction: &Point) -> f64 {
        let Point { x, s, w, z, y, free, .. } = &mut self.point;
        let length = |first: f64, second: f64| (BOUNDARY_SHARE / first.max(second)).min(1.0);
        let primal = length(steepest_fall(&x[*free..], &direction.x[*free..]), steepest_fall(w, &direction.w));
        let dual = length(steepest_fall(&s[*free..], &direction.s[*free..]), steepest_fall(z, &direction.z));
        add_scaled(x, primal, &direction.x);
        add_scaled(w, primal, &direction.w);
        add_scaled(s, dual, &direction.s);
        add_scaled(z, dual, &direction.z);
        add_scaled(y, dual, &direction.y);
        primal.min(dual)
    }

    /// Takes the unit columns out of the values and residuals, which are then those of the program itself.
    pub fn rest_proximal_columns(&mut self) {
        let rows = self.rhs.len();
        self.point.x[..rows].fill(0.0);
        self.costs[..rows].copy_from_slice(&self.point.y);
    }
}
