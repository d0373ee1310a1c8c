//! What Newton's method asks of each kind of cone.
//!
//! Each has a slack `S` and a weight `Y`, and a scaled space in which both are the same `Λ` and the barrier's Hessian is
//! the identity. `Ã` maps the variables there.

use cutplane_linalg::spectral::Matrix;
use cutplane_linalg::{Columns, DenseSystem, FactorError};

/// A part's share of a direction, in its scaled space.
#[derive(Clone, Copy)]
pub(super) struct Change<'a> {
    pub slack: &'a [f64],
    pub weight: &'a [f64],
    pub tau: f64,
}

/// Some cones of one kind, with their slacks and weights.
pub(super) trait Part {
    /// The dimension of its scaled space.
    fn length(&self) -> usize;

    /// The barrier's parameter: `Λ·Λ = degree·μ` on the central path.
    fn degree(&self) -> usize;

    /// Finds the scaling, and writes `Λ` and the scaled `Z`, the slack that `x` and `τ` really leave.
    fn linearize(&mut self, x: &[f64], tau: f64, spectrum: &mut [f64], slack: &mut [f64]);

    /// `image = Ã·x`.
    fn apply(&self, x: &[f64], image: &mut [f64]);

    /// `sum += Ãᵀ·scaled`.
    fn add_adjoint(&self, scaled: &[f64], sum: &mut [f64]);

    /// Adds `Ãᵀ·Ã`.
    fn add_normal(&self, system: &mut DenseSystem) -> Result<(), FactorError>;

    /// The `A` and `D` with `Ã = √D·Aᵀ`, if it is held in that form.
    fn sparse_form(&self) -> Option<(&Columns, &[f64])> {
        None
    }

    /// Writes the `ΔS + ΔY` that leads to the centre for `mu`, with this `share` of the `affine` step's second-order terms.
    fn aim(&mut self, mu: f64, share: f64, affine: Change<'_>, target: &mut [f64]);

    /// `1/α` for the longest step that stays in the cones, or an estimate of it; not positive if there is no end.
    fn blocking(&self, change: Change<'_>, is_affine: bool) -> f64;

    /// Gets ready for a step. Returns false if that would leave the cones.
    fn prepare(&mut self, _step: f64, _change: Change<'_>) -> bool {
        true
    }

    /// Takes the step that was last prepared.
    fn advance(&mut self, step: f64, change: Change<'_>);

    /// How far `x/τ` violates its cones beyond what is left of the first residuals.
    fn violation(&self) -> f64 {
        0.0
    }

    /// Writes `factor` times each cone's weight, at that cone's place.
    fn report(&self, factor: f64, weights: &mut [Matrix]);
}
