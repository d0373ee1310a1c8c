//! The Newton system of the self-dual model, in the scaled space where slack and weight are both `Λ`.
//!
//! A direction cuts every residual by the share `η`. Write `Ã` for the scaled, packed matrices, `Z` for the scaled
//! `Σ xᵢAᵢ − τB`, `Δτ = (ρ − η)·τ` and `Δx = ξ + (ρ − η)·x`. No residual is then left to cancel:
//!
//! ```text
//! ΔS = Ã·ξ + ρ·Z − η·Λ        ΔS + ΔY = D        Ãᵀ·(ΔY + η·Λ) = ρ·τ·c
//! Z·ΔY + τ·c·ξ + τ·Δκ = −η·(Z·Λ + τκ)            κ·Δτ + τ·Δκ = d
//! ```

use cutplane_linalg::spectral::{Matrix, thin_qr};
use cutplane_linalg::vector::{add_scaled, dot};

use super::block::{Block, pack, packed_length, unpack};
use super::iterate::Iterate;

/// Each column of `Ã` gets a row of its own with this share of its length, so that columns may be dependent.
const REGULARIZATION: f64 = 1e-13;

/// A change of every part of an [`Iterate`]. Slacks and weights are scaled.
pub(super) struct Direction {
    pub x: Vec<f64>,
    pub tau: f64,
    pub kappa: f64,
    pub slacks: Vec<Matrix>,
    pub weights: Vec<Matrix>,
}

/// The factored system at one iterate. QR keeps the digits that normal equations would lose.
pub(super) struct System<'a> {
    iterate: &'a Iterate,
    costs: &'a [f64],
    /// Where each block starts in a packed vector, and where the last ends.
    starts: Vec<usize>,
    orthogonal: Matrix,
    triangular: Matrix,
    /// `Z`.
    slack: Vec<f64>,
    /// `Λ`.
    spectrum: Vec<f64>,
    /// `R⁻ᵀ·τ·c`.
    reduced_costs: Vec<f64>,
}

impl<'a> System<'a> {
    pub fn new(costs: &'a [f64], blocks: &[&Block], iterate: &'a Iterate) -> Self {
        let mut starts = vec![0];
        for (index, scaling) in iterate.scalings.iter().enumerate() {
            starts.push(starts[index] + packed_length(scaling.order()));
        }
        let (length, variables) = (starts[blocks.len()], costs.len());
        let mut scaled = Matrix::zeros(variables + length, variables);
        let (mut slack, mut spectrum) = (vec![0.0; variables + length], vec![0.0; variables + length]);
        for ((block, scaling), &start) in blocks.iter().zip(&iterate.scalings).zip(&starts) {
            for (variable, matrix) in &block.terms {
                pack(&matrix.congruence(&scaling.basis), &mut scaled.column_mut(*variable)[start..]);
            }
            pack(&block.slack(&iterate.x, iterate.tau).congruence(&scaling.basis), &mut slack[start..]);
            pack(&scaling.diagonal(), &mut spectrum[start..]);
        }
        for variable in 0..variables {
            let norm = dot(scaled.column(variable), scaled.column(variable)).sqrt();
            scaled[(length + variable, variable)] = REGULARIZATION * if norm > 0.0 { norm } else { 1.0 };
        }
        let (orthogonal, triangular) = thin_qr(&scaled);
        let mut reduced_costs = Vec::with_capacity(variables);
        for (i, cost) in costs.iter().enumerate() {
            reduced_costs.push((iterate.tau * cost - dot(triangular.column(i), &reduced_costs)) / triangular[(i, i)]);
        }
        Self { iterate, costs, starts, orthogonal, triangular, slack, spectrum, reduced_costs }
    }

    /// The direction for the `reduction` η, each block's `targets` D and the `scalar_target` d.
    pub fn direction(&self, reduction: f64, targets: &[Matrix], scalar_target: f64) -> Direction {
        let (eta, Iterate { tau, kappa, .. }) = (reduction, self.iterate);
        let mut target = vec![0.0; self.slack.len()];
        targets.iter().zip(&self.starts).for_each(|(matrix, &start)| pack(matrix, &mut target[start..]));

        // ξ = u − ρ·v and ΔY = fixed − ρ·moving − η·Λ
        let mut fixed = target.clone();
        add_scaled(&mut fixed, 2.0 * eta, &self.spectrum);
        let mut u = self.remove_range(&mut fixed, &vec![0.0; self.costs.len()]);
        let mut moving = self.slack.clone();
        let v = self.remove_range(&mut moving, &self.reduced_costs);
        let numerator =
            dot(&self.slack, &fixed) + dot(&self.reduced_costs, &u) + 2.0 * eta * tau * kappa + scalar_target;
        let rho = numerator / (dot(&self.slack, &moving) + dot(&self.reduced_costs, &v) + tau * kappa);

        let mut weight = fixed;
        add_scaled(&mut weight, -rho, &moving);
        add_scaled(&mut weight, -eta, &self.spectrum);
        add_scaled(&mut target, -1.0, &weight);
        add_scaled(&mut u, -rho, &v);
        let mut x = self.back_substitute(u);
        add_scaled(&mut x, rho - eta, &self.iterate.x);
        Direction {
            x,
            tau: (rho - eta) * tau,
            kappa: scalar_target / tau - (rho - eta) * kappa,
            slacks: self.unpacked(&target),
            weights: self.unpacked(&weight),
        }
    }

    /// Subtracts `Q·w` from `vector` and returns `w = Qᵀ·vector + offset`.
    fn remove_range(&self, vector: &mut [f64], offset: &[f64]) -> Vec<f64> {
        let remove = |(i, offset): (usize, &f64)| {
            let share = dot(self.orthogonal.column(i), vector) + offset;
            add_scaled(vector, -share, self.orthogonal.column(i));
            share
        };
        offset.iter().enumerate().map(remove).collect()
    }

    /// `R⁻¹·vector`.
    fn back_substitute(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for i in (0..vector.len()).rev() {
            let value = vector[i] / self.triangular[(i, i)];
            vector[i] = value;
            add_scaled(&mut vector[..i], -value, &self.triangular.column(i)[..i]);
        }
        vector
    }

    fn unpacked(&self, packed: &[f64]) -> Vec<Matrix> {
        let blocks = self.iterate.scalings.iter().zip(&self.starts);
        blocks.map(|(scaling, &start)| unpack(&packed[start..], scaling.order())).collect()
    }
}
