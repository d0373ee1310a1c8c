//! A point of the self-dual model, and Mehrotra's predictor-corrector step from it.
//!
//! A direction cuts every residual by the share `η`. With `Δτ = (ρ − η)·τ` and `Δx = ξ + (ρ − η)·x`, no residual is
//! left to cancel in the scaled space:
//!
//! ```text
//! ΔS = Ã·ξ + ρ·Z − η·Λ        ΔS + ΔY = D        Ãᵀ·(ΔY + η·Λ) = ρ·τ·c
//! Z·ΔY + τ·c·ξ + τ·Δκ = −η·(Z·Λ + τκ)            κ·Δτ + τ·Δκ = d
//! ```

use std::ops::Range;

use cutplane_linalg::FactorError;
use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::{add_scaled, dot};

use super::Cone;
use super::balance::Balance;
use super::newton::{Projection, System};
use super::part::{Change, Part};
use super::second_order::SecondOrder;
use super::semidefinite::Semidefinite;
use super::sums::Sums;

/// A step goes 0.9 + 0.09·α of the way α to the boundary, as in SDPT3 (Toh, Todd and Tütüncü).
const STEP_SHARES: (f64, f64) = (0.9, 0.09);
/// It shrinks by this factor while it turns out to leave a cone.
const BACKTRACKING: f64 = 0.8;
/// A shorter step shows that rounding has spoilt the direction.
const LEAST_STEP: f64 = 1e-6;
/// A solve may add this share to the dual residual, or to the goal for it.
const SOLVE_SHARE: f64 = 1e-2;

struct Direction {
    x: Vec<f64>,
    tau: f64,
    kappa: f64,
    slack: Vec<f64>,
    weight: Vec<f64>,
}

impl Direction {
    fn within(&self, span: &Range<usize>) -> Change<'_> {
        Change { slack: &self.slack[span.clone()], weight: &self.weight[span.clone()], tau: self.tau }
    }
}

/// Seeks `S = A·x + τ·b` and `Y` in their cones, with `AᵀY = τ·c` and `κ = −b·Y − c·x ≥ 0`.
pub(super) struct Iterate<'a> {
    /// In the objective's unit.
    pub costs: Vec<f64>,
    pub x: Vec<f64>,
    pub tau: f64,
    pub kappa: f64,
    /// Each part, with its coordinates of the scaled space.
    pub parts: Vec<(Box<dyn Part + 'a>, Range<usize>)>,
    /// `Λ`, `Z` and `AᵀY − τ·c`.
    pub spectrum: Vec<f64>,
    pub slack: Vec<f64>,
    pub residuals: Vec<f64>,
    /// The share of the first residuals that is left.
    pub infeasibility: f64,
    cones: usize,
    has_exponentials: bool,
}

impl<'a> Iterate<'a> {
    pub fn initial(costs: &[f64], cones: &[&'a Cone], balance: &Balance) -> Self {
        let mut kinds: Vec<Box<dyn Part + 'a>> =
            vec![Box::new(Sums::new(cones, balance)), Box::new(SecondOrder::new(cones, balance))];
        for (place, cone) in cones.iter().enumerate() {
            if let Cone::Semidefinite(block) = cone {
                kinds.push(Box::new(Semidefinite::new(block, place, &balance.slacks[place])));
            }
        }
        let (mut parts, mut length) = (Vec::new(), 0);
        for part in kinds.into_iter().filter(|part| part.length() > 0) {
            let span = length..length + part.length();
            length = span.end;
            parts.push((part, span));
        }
        let mut iterate = Self {
            costs: costs.iter().map(|cost| cost / balance.cost).collect(),
            x: vec![0.0; costs.len()],
            tau: 1.0,
            kappa: 1.0,
            parts,
            spectrum: vec![0.0; length],
            slack: vec![0.0; length],
            residuals: Vec::new(),
            infeasibility: 1.0,
            cones: cones.len(),
            has_exponentials: cones.iter().any(|cone| matches!(cone, Cone::LogSum(_))),
        };
        iterate.linearize();
        iterate
    }

    fn linearize(&mut self) {
        for (part, span) in &mut self.parts {
            part.linearize(&self.x, self.tau, &mut self.spectrum[span.clone()], &mut self.slack[span.clone()]);
        }
        self.residuals = self.adjoint(&self.spectrum);
        add_scaled(&mut self.residuals, -self.tau, &self.costs);
    }

    /// `Ã·x`.
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; self.slack.len()];
        self.parts.iter().for_each(|(part, span)| part.apply(x, &mut image[span.clone()]));
        image
    }

    /// `Ãᵀ·scaled`.
    pub fn adjoint(&self, scaled: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.x.len()];
        self.parts.iter().for_each(|(part, span)| part.add_adjoint(&scaled[span.clone()], &mut sum));
        sum
    }

    pub fn point(&self) -> Vec<f64> {
        self.x.iter().map(|x| x / self.tau).collect()
    }

    /// `factor` times each cone's weight.
    pub fn weights(&self, factor: f64) -> Vec<Matrix> {
        let mut weights = vec![Matrix::default(); self.cones];
        self.parts.iter().for_each(|(part, _)| part.report(factor, &mut weights));
        weights
    }

    /// How far the point may lie outside a cone, in balanced units.
    pub fn violation(&self) -> f64 {
        self.parts.iter().map(|(part, _)| part.violation()).fold(self.infeasibility / self.tau, f64::max)
    }

    /// Takes a step, which `only_centres` or not. Returns false if rounding prevents it.
    pub fn advance(&mut self, system: &mut System<'_>, goal: f64, only_centres: bool) -> Result<bool, FactorError> {
        let scaled_costs = Vec::from_iter(self.costs.iter().map(|cost| -self.tau * cost));
        let accuracy = SOLVE_SHARE * system.largest(&self.residuals).max(goal * self.tau);
        let moving = match system.factor_and_project(self, &self.slack, &scaled_costs, accuracy) {
            Err(FactorError::NotFinite) => return Ok(false),
            moving => moving?,
        };
        let product = self.tau * self.kappa;
        let affine = self.direction(system, &moving, 1.0, self.spectrum.iter().map(|value| -value).collect(), -product);

        // σ = (1 − α)³ for the longest affine step α
        let reach = if only_centres { 0.0 } else { self.longest_step(&affine, true).min(1.0) };
        // An exponential's expansion holds only nearby, so there the second-order terms count as far as that step goes.
        let share = if self.has_exponentials || only_centres { reach } else { 1.0 };
        let centring = (1.0 - reach).powi(3);
        let degree = 1 + self.parts.iter().map(|(part, _)| part.degree()).sum::<usize>();
        let mu = centring * (dot(&self.spectrum, &self.spectrum) + product) / degree as f64;
        let mut target = vec![0.0; self.slack.len()];
        self.parts
            .iter_mut()
            .for_each(|(part, span)| part.aim(mu, share, affine.within(span), &mut target[span.clone()]));
        let scalar_target = mu - product - share * affine.tau * affine.kappa;
        let direction = self.direction(system, &moving, 1.0 - centring, target, scalar_target);

        let longest = self.longest_step(&direction, false);
        let mut step = ((STEP_SHARES.0 + STEP_SHARES.1 * longest.min(1.0)) * longest).min(1.0);
        while step >= LEAST_STEP
            && !self.parts.iter_mut().all(|(part, span)| part.prepare(step, direction.within(span)))
        {
            step *= BACKTRACKING;
        }
        if step < LEAST_STEP {
            return Ok(false);
        }
        self.parts.iter_mut().for_each(|(part, span)| part.advance(step, direction.within(span)));
        add_scaled(&mut self.x, step, &direction.x);
        self.tau += step * direction.tau;
        self.kappa += step * direction.kappa;
        self.infeasibility *= 1.0 - step * (1.0 - centring);
        self.linearize();
        Ok(true)
    }

    /// The direction for `η`, the `target` D and the `scalar_target` d. It is linear in `ρ`, with the slope `−moving`.
    fn direction(
        &self,
        system: &mut System<'_>,
        moving: &Projection,
        eta: f64,
        mut target: Vec<f64>,
        scalar_target: f64,
    ) -> Direction {
        let Self { tau, kappa, .. } = *self;
        let mut shifted = target.clone();
        add_scaled(&mut shifted, 2.0 * eta, &self.spectrum);
        let fixed = system.project(self, shifted, &vec![0.0; self.x.len()]);
        let gap = |Projection { x, rest }: &Projection| dot(&self.slack, rest) + tau * dot(&self.costs, x);
        let rho = (gap(&fixed) + 2.0 * eta * tau * kappa + scalar_target) / (gap(moving) + tau * kappa);

        let Projection { mut x, rest: mut weight } = fixed;
        add_scaled(&mut weight, -rho, &moving.rest);
        add_scaled(&mut weight, -eta, &self.spectrum);
        add_scaled(&mut target, -1.0, &weight);
        add_scaled(&mut x, -rho, &moving.x);
        add_scaled(&mut x, rho - eta, &self.x);
        Direction { x, tau: (rho - eta) * tau, kappa: scalar_target / tau - (rho - eta) * kappa, slack: target, weight }
    }

    /// Zero if the direction is not finite.
    fn longest_step(&self, direction: &Direction, is_affine: bool) -> f64 {
        if !direction.x.iter().chain([&direction.tau, &direction.kappa]).all(|value| value.is_finite()) {
            return 0.0;
        }
        let scalars = (-direction.tau / self.tau).max(-direction.kappa / self.kappa).max(f64::MIN_POSITIVE);
        let of_parts = self.parts.iter().map(|(part, span)| part.blocking(direction.within(span), is_affine));
        of_parts.fold(scalars, f64::max).recip()
    }
}
