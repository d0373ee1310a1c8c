//! Sums of exponentials, with a slack and a weight for each term, and linear rows, which are sums of one term.
//!
//! `Σ exp(−rᵢ) ≤ 1` holds if and only if some shares `pᵢ` have `rᵢ + log pᵢ ≥ 0`. The shares are those of the weights,
//! `yᵢ/Σy`, as in Kortanek, Xu and Ye, "An infeasible interior-point algorithm for solving primal and dual geometric
//! programs". So the slack is `sᵢ = aᵢ·x + τ·(bᵢ + log pᵢ)`, and eliminating `Δy` leaves the Hessian
//!
//! ```text
//! D + τ·d·dᵀ/(d·s)        dᵢ = yᵢ/(sᵢ + τ)
//! ```
//!
//! Its scaled space has a coordinate for each term, and one more for each sum's gradient `Σ dᵢaᵢ`.

use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::dot;
use cutplane_linalg::{Columns, DenseSystem, FactorError};

use super::Cone;
use super::balance::Balance;
use super::part::{Change, Part};
use super::rows::{Group, Rows};

pub(super) struct Sums {
    rows: Rows,
    /// Whether each cone is linear, so that its residual falls exactly as planned.
    is_linear: Vec<bool>,
    slacks: Vec<f64>,
    weights: Vec<f64>,
    tau: f64,
    /// The weight of each column in the Hessian, and its root.
    hessian: Vec<f64>,
    roots: Vec<f64>,
    /// The `Δs + Δy·s/y` of the last aim.
    wanted: Vec<f64>,
    violation: f64,
}

impl Sums {
    /// Each slack starts at its size, which for a term is its distance from an even share, or one if that is less.
    pub fn new(cones: &[&Cone], balance: &Balance) -> Self {
        let rows =
            Rows::of(balance.variables.len(), cones, |cone| matches!(cone, Cone::Nonnegative(_) | Cone::LogSum(_)));
        let is_linear =
            Vec::from_iter(rows.groups.iter().map(|group| matches!(cones[group.place], Cone::Nonnegative(_))));
        let mut slacks = Vec::with_capacity(rows.len());
        for (group, &is_linear) in rows.groups.iter().zip(&is_linear) {
            let distance = |row: usize| (rows.constants[row] - (group.rows.len() as f64).ln()).abs().max(1.0);
            slacks.extend(
                group.rows.clone().map(|row| if is_linear { balance.slacks[group.place][0] } else { distance(row) }),
            );
        }
        let (weights, hessian) = (slacks.iter().map(|slack| slack.recip()).collect(), vec![0.0; rows.matrix.len()]);
        let (roots, wanted) = (hessian.clone(), vec![0.0; rows.len()]);
        Self { rows, is_linear, slacks, weights, tau: 1.0, hessian, roots, wanted, violation: 0.0 }
    }

    fn sums(&self) -> impl Iterator<Item = &Group> {
        self.rows.groups.iter().filter(|group| group.rows.len() > 1)
    }

    /// From the terms' `values` to the scaled space.
    fn scale(&self, values: &[f64], scaled: &mut [f64]) {
        scaled.iter_mut().zip(values).zip(&self.roots).for_each(|((scaled, value), root)| *scaled = root * value);
        for Group { rows, combination, .. } in self.sums() {
            scaled[*combination] = self.roots[*combination] * dot(&self.hessian[rows.clone()], &values[rows.clone()]);
        }
    }

    /// `Δy/y`, by the transpose of that map.
    fn growth(&self, scaled: &[f64]) -> Vec<f64> {
        let mut changes =
            Vec::from_iter(scaled[..self.rows.len()].iter().zip(&self.roots).map(|(value, root)| root * value));
        for Group { rows, combination, .. } in self.sums() {
            let common = self.roots[*combination] * scaled[*combination];
            rows.clone().for_each(|row| changes[row] += self.hessian[row] * common);
        }
        changes.iter_mut().zip(&self.weights).for_each(|(change, weight)| *change /= weight);
        changes
    }
}

impl Part for Sums {
    fn length(&self) -> usize {
        self.rows.matrix.len()
    }

    fn degree(&self) -> usize {
        self.rows.len()
    }

    fn linearize(&mut self, x: &[f64], tau: f64, spectrum: &mut [f64], slack: &mut [f64]) {
        let Self { rows, slacks, weights, hessian, .. } = self;
        let mut left = Vec::from_iter((0..rows.len()).map(|row| rows.matrix.dot(row, x) + tau * rows.constants[row]));
        (self.tau, self.violation) = (tau, 0.0);
        for (Group { rows, combination, .. }, &is_linear) in rows.groups.iter().zip(&self.is_linear) {
            if rows.len() == 1 {
                hessian[rows.start] = weights[rows.start] / slacks[rows.start];
                self.violation = self.violation.max(if is_linear { 0.0 } else { -left[rows.start] / tau });
                continue;
            }
            let (total, mut sum) = (weights[rows.clone()].iter().sum::<f64>(), 0.0);
            for row in rows.clone() {
                sum += (-left[row] / tau).exp();
                left[row] += tau * (weights[row] / total).ln();
                hessian[row] = weights[row] / (slacks[row] + tau);
            }
            hessian[*combination] = tau / dot(&hessian[rows.clone()], &slacks[rows.clone()]);
            self.violation = self.violation.max(sum.min(f64::MAX).ln());
        }
        self.rows.combine(&self.hessian);
        self.roots.iter_mut().zip(&self.hessian).for_each(|(root, weight)| *root = weight.sqrt());
        self.scale(&self.slacks, spectrum);
        self.scale(&left, slack);
    }

    fn apply(&self, x: &[f64], image: &mut [f64]) {
        self.rows.matrix.for_each_dot(x, |column, product| image[column] = self.roots[column] * product);
    }

    fn add_adjoint(&self, scaled: &[f64], sum: &mut [f64]) {
        let factors = Vec::from_iter(scaled.iter().zip(&self.roots).map(|(value, root)| root * value));
        self.rows.matrix.add_product(1.0, &factors, sum);
    }

    fn add_normal(&self, system: &mut DenseSystem) -> Result<(), FactorError> {
        system.add_columns(&self.rows.matrix, &self.hessian)
    }

    fn sparse_form(&self) -> Option<(&Columns, &[f64])> {
        Some((&self.rows.matrix, &self.hessian))
    }

    /// The second-order terms are `Δs·Δy`, and those of `τ·log p`.
    fn aim(&mut self, mu: f64, share: f64, affine: Change<'_>, target: &mut [f64]) {
        let growth = self.growth(affine.weight);
        for (row, wanted) in self.wanted.iter_mut().enumerate() {
            *wanted = mu / self.weights[row] - self.slacks[row] * (1.0 - share * growth[row] * (1.0 + growth[row]));
        }
        let mut values = self.wanted.clone();
        for Group { rows, .. } in self.sums() {
            let weights = &self.weights[rows.clone()];
            let mean = dot(weights, &growth[rows.clone()]) / weights.iter().sum::<f64>();
            let bend = |own: f64| (own - mean) * (affine.tau - self.tau * own.midpoint(mean));
            rows.clone().for_each(|row| values[row] -= share * bend(growth[row]));
        }
        self.scale(&values, target);
    }

    fn blocking(&self, change: Change<'_>, is_affine: bool) -> f64 {
        let of_row = |(row, growth): (usize, f64)| {
            let wanted = if is_affine { -1.0 } else { self.wanted[row] / self.slacks[row] };
            (-growth).max(growth - wanted)
        };
        self.growth(change.weight).into_iter().enumerate().map(of_row).fold(0.0, f64::max)
    }

    fn advance(&mut self, step: f64, change: Change<'_>) {
        for (row, growth) in self.growth(change.weight).into_iter().enumerate() {
            self.slacks[row] += step * (self.wanted[row] - self.slacks[row] * growth);
            self.weights[row] *= 1.0 + step * growth;
        }
    }

    fn violation(&self) -> f64 {
        self.violation
    }

    fn report(&self, factor: f64, weights: &mut [Matrix]) {
        self.rows.report(&self.weights, factor, weights);
    }
}
