//! Second-order cones under the scaling of Nesterov and Todd, in the formulas of Vandenberghe, "The CVXOPT linear and
//! quadratic cone program solvers". `J` is `diag(1, −1, …, −1)`.

use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::{add_scaled, dot};
use cutplane_linalg::{DenseSystem, FactorError};

use super::Cone;
use super::balance::Balance;
use super::part::{Change, Part};
use super::rows::{Group, Rows};

pub(super) struct SecondOrder {
    rows: Rows,
    /// `Λ`. Slack and weight are known only through it, since their depths cancel near the boundary.
    spectrum: Vec<f64>,
    /// Each cone's `v` and `β`, with `vᵀJv = 1`: its scaling is `B = β·[v₀ v₁ᵀ; v₁ I + v₁v₁ᵀ/(1 + v₀)]`, so that
    /// `B·s = B⁻¹·y = Λ` and `B² = β²·(2vvᵀ − J)`.
    points: Vec<f64>,
    factors: Vec<f64>,
}

/// `√(uᵀJu)`, which is not a number outside the cone.
fn depth(u: &[f64]) -> f64 {
    let norm = dot(&u[1..], &u[1..]).sqrt();
    (u[0] - norm).sqrt() * (u[0] + norm).sqrt()
}

/// `1/α` for the longest step with `λ + α·change` in the cone.
fn blocking(lambda: &[f64], change: &[f64]) -> f64 {
    let depth = depth(lambda);
    let along = (lambda[0] * change[0] - dot(&lambda[1..], &change[1..])) / depth;
    let factor = (along + change[0]) / (lambda[0] + depth);
    let across = lambda[1..].iter().zip(&change[1..]).map(|(lambda, change)| (change - factor * lambda).powi(2));
    (across.sum::<f64>().sqrt() - along) / depth
}

impl SecondOrder {
    pub fn new(cones: &[&Cone], balance: &Balance) -> Self {
        let rows = Rows::of(balance.variables.len(), cones, |cone| matches!(cone, Cone::SecondOrder(_)));
        let mut axes = vec![0.0; rows.len()];
        rows.groups.iter().for_each(|group| axes[group.rows.start] = 1.0);
        let factors = rows.groups.iter().map(|group| balance.slacks[group.place][0].recip()).collect();
        Self { rows, spectrum: axes.clone(), points: axes, factors }
    }

    /// `vector ← B·vector`, or with a `sign` of −1 `B⁻¹·vector`.
    fn scale(&self, sign: f64, vector: &mut [f64]) {
        for (Group { rows, .. }, &beta) in self.rows.groups.iter().zip(&self.factors) {
            let (v, u) = (&self.points[rows.clone()], &mut vector[rows.clone()]);
            let (head, product) = (u[0], sign * dot(&v[1..], &u[1..]));
            u[0] = v[0] * head + product;
            add_scaled(&mut u[1..], sign * (head + product / (1.0 + v[0])), &v[1..]);
            let beta = if sign > 0.0 { beta } else { beta.recip() };
            u.iter_mut().for_each(|entry| *entry *= beta);
        }
    }

    /// The scaled slacks and weights after a step.
    fn stepped(&self, step: f64, change: Change<'_>) -> [Vec<f64>; 2] {
        [change.slack, change.weight]
            .map(|change| self.spectrum.iter().zip(change).map(|(old, change)| old + step * change).collect())
    }
}

impl Part for SecondOrder {
    fn length(&self) -> usize {
        self.rows.len()
    }

    fn degree(&self) -> usize {
        self.rows.groups.len()
    }

    fn linearize(&mut self, x: &[f64], tau: f64, spectrum: &mut [f64], slack: &mut [f64]) {
        self.rows.combine(&self.points);
        spectrum.copy_from_slice(&self.spectrum);
        (0..slack.len()).for_each(|row| slack[row] = self.rows.matrix.dot(row, x) + tau * self.rows.constants[row]);
        self.scale(1.0, slack);
    }

    fn apply(&self, x: &[f64], image: &mut [f64]) {
        (0..image.len()).for_each(|row| image[row] = self.rows.matrix.dot(row, x));
        self.scale(1.0, image);
    }

    fn add_adjoint(&self, scaled: &[f64], sum: &mut [f64]) {
        let mut factors = scaled.to_vec();
        self.scale(1.0, &mut factors);
        self.rows.matrix.add_product(1.0, &factors, sum);
    }

    fn add_normal(&self, system: &mut DenseSystem) -> Result<(), FactorError> {
        let mut weights = vec![0.0; self.rows.matrix.len()];
        for (Group { rows, combination, .. }, beta) in self.rows.groups.iter().zip(&self.factors) {
            weights[rows.clone()].fill(beta * beta);
            weights[rows.start] = -beta * beta;
            weights[*combination] += 2.0 * beta * beta;
        }
        system.add_columns(&self.rows.matrix, &weights)
    }

    /// Solves `λ∘(D + λ) = μ·e − Δs∘Δy`, where `p∘q = (p·q, p₀q₁ + q₀p₁)`.
    fn aim(&mut self, mu: f64, share: f64, affine: Change<'_>, target: &mut [f64]) {
        for Group { rows, .. } in &self.rows.groups {
            let [lambda, ds, dy] = [&self.spectrum, affine.slack, affine.weight].map(|vector| &vector[rows.clone()]);
            let d = &mut target[rows.clone()];
            (1..d.len()).for_each(|row| d[row] = -share * (ds[0] * dy[row] + dy[0] * ds[row]));
            d[0] = (lambda[0] * (mu - share * dot(ds, dy)) - dot(&lambda[1..], &d[1..])) / depth(lambda).powi(2);
            (1..d.len()).for_each(|row| d[row] = (d[row] - d[0] * lambda[row]) / lambda[0]);
            add_scaled(d, -1.0, lambda);
        }
    }

    fn blocking(&self, change: Change<'_>, _: bool) -> f64 {
        let of_cone = |Group { rows, .. }: &Group| {
            [change.slack, change.weight].map(|change| blocking(&self.spectrum[rows.clone()], &change[rows.clone()]))
        };
        self.rows.groups.iter().flat_map(of_cone).fold(0.0, f64::max)
    }

    fn prepare(&mut self, step: f64, change: Change<'_>) -> bool {
        let is_inside = |u: &Vec<f64>| self.rows.groups.iter().all(|group| depth(&u[group.rows.clone()]) > 0.0);
        self.stepped(step, change).iter().all(is_inside)
    }

    /// With `s` and `y` at a depth of one, and `2γ² = 1 + s·y`: `v = (J·s + y)/2γ`, and `Λ` is a multiple of
    /// `(γ, ((γ + y₀)·s₁ + (γ + s₀)·y₁)/(s₀ + y₀ + 2γ))`. Depths and products come from the old scaled space.
    fn advance(&mut self, step: f64, change: Change<'_>) {
        let [scaled_slacks, scaled_weights] = self.stepped(step, change);
        let (mut slacks, mut weights) = (scaled_slacks.clone(), scaled_weights.clone());
        self.scale(-1.0, &mut slacks);
        self.scale(1.0, &mut weights);
        for (Group { rows, .. }, beta) in self.rows.groups.iter().zip(&mut self.factors) {
            let (s, y) = (&scaled_slacks[rows.clone()], &scaled_weights[rows.clone()]);
            let (of_s, of_y) = (depth(s), depth(y));
            let (gamma, size) = ((dot(s, y) / (of_s * of_y)).midpoint(1.0).sqrt(), (of_s * of_y).sqrt());
            let (s, y) = (|row: usize| slacks[row] * *beta / of_s, |row: usize| weights[row] / (*beta * of_y));
            let (head, tail) = (rows.start, rows.start + 1..rows.end);
            for row in tail.clone() {
                self.points[row] = (y(row) - s(row)) / (2.0 * gamma);
                self.spectrum[row] = size * ((gamma + y(head)) * s(row) + (gamma + s(head)) * y(row))
                    / (s(head) + y(head) + 2.0 * gamma);
            }
            self.points[head] = (1.0 + dot(&self.points[tail.clone()], &self.points[tail])).sqrt();
            self.spectrum[head] = size * gamma;
            *beta *= (of_y / of_s).sqrt();
        }
    }

    fn report(&self, factor: f64, places: &mut [Matrix]) {
        let mut weights = self.spectrum.clone();
        self.scale(1.0, &mut weights);
        self.rows.report(&weights, factor, places);
    }
}
