//! A point of the self-dual model, and Mehrotra's predictor-corrector step from it.

use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::vector::{add_scaled, dot};

use super::block::{Block, Scaling};
use super::newton::{Direction, System};

/// A step goes this share of the way to the boundary.
const STEP_SHARE: f64 = 0.98;
/// A shorter step shows that rounding has spoilt the direction.
const LEAST_STEP: f64 = 1e-6;

/// Seeks `S = Σ xᵢAᵢ − τB ⪰ 0`, `Y ⪰ 0` with `tr(AᵢY) = τcᵢ`, and `κ = tr(BY) − c·x ≥ 0`.
#[derive(Debug, Clone)]
pub(super) struct Iterate {
    pub x: Vec<f64>,
    pub tau: f64,
    pub kappa: f64,
    pub scalings: Vec<Scaling>,
    /// The share of the first residuals that is left.
    pub infeasibility: f64,
}

impl Iterate {
    pub fn initial(variables: usize, blocks: &[&Block]) -> Self {
        let scalings = blocks.iter().map(|block| Scaling::initial(block)).collect();
        Self { x: vec![0.0; variables], tau: 1.0, kappa: 1.0, scalings, infeasibility: 1.0 }
    }

    /// `tr(S·Y)`.
    pub fn complementarity(&self) -> f64 {
        self.scalings.iter().map(|scaling| dot(&scaling.spectrum, &scaling.spectrum)).sum()
    }

    /// The next iterate, unless rounding prevents one.
    pub fn advanced(&self, costs: &[f64], blocks: &[&Block]) -> Option<Self> {
        let system = System::new(costs, blocks, self);
        let product = self.tau * self.kappa;
        let negated = |scaling: &Scaling| {
            let mut matrix = Matrix::zeros(scaling.order(), scaling.order());
            matrix.add_scaled(-1.0, &scaling.diagonal());
            matrix
        };
        let affine = system.direction(1.0, &self.scalings.iter().map(negated).collect::<Vec<_>>(), -product);

        // σ = (1 − α)³, for the longest affine step α
        let centring = (1.0 - self.longest_step(&affine)?.min(1.0)).powi(3);
        let degree = 1 + self.scalings.iter().map(Scaling::order).sum::<usize>();
        let target = centring * (self.complementarity() + product) / degree as f64;
        let targets =
            self.changes(&affine).map(|(scaling, slack, weight)| scaling.corrected_target(target, slack, weight));
        let scalar_target = target - product - affine.tau * affine.kappa;
        let direction = system.direction(1.0 - centring, &targets.collect::<Vec<_>>(), scalar_target);

        let step = Some((STEP_SHARE * self.longest_step(&direction)?).min(1.0)).filter(|&step| step >= LEAST_STEP)?;
        let scalings = self.changes(&direction).map(|(scaling, slack, weight)| scaling.moved(step, slack, weight));
        let mut x = self.x.clone();
        add_scaled(&mut x, step, &direction.x);
        Some(Self {
            x,
            tau: self.tau + step * direction.tau,
            kappa: self.kappa + step * direction.kappa,
            scalings: scalings.collect::<Option<_>>()?,
            infeasibility: self.infeasibility * (1.0 - step * (1.0 - centring)),
        })
    }

    fn longest_step(&self, direction: &Direction) -> Option<f64> {
        if !direction.x.iter().chain([&direction.tau, &direction.kappa]).all(|value| value.is_finite()) {
            return None;
        }
        let mut blocking = (-direction.tau / self.tau).max(-direction.kappa / self.kappa);
        for (scaling, slack, weight) in self.changes(direction) {
            blocking = blocking.max(scaling.blocking(slack)?).max(scaling.blocking(weight)?);
        }
        Some(if blocking > 0.0 { blocking.recip() } else { f64::INFINITY })
    }

    fn changes<'a>(&'a self, direction: &'a Direction) -> impl Iterator<Item = (&'a Scaling, &'a Matrix, &'a Matrix)> {
        let changes = direction.slacks.iter().zip(&direction.weights);
        self.scalings.iter().zip(changes).map(|(scaling, (slack, weight))| (scaling, slack, weight))
    }
}
