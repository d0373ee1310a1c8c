//! The homogeneous self-dual embedding of `min c·x` with `A·x = b` and `0 ≤ x ≤ u`, for a growing set of columns.
//!
//! ```text
//! A·x = b·τ     x + w = u·τ     Aᵀy + s − z = c·τ     b·y − u·z − c·x = κ     x, w, s, z, τ, κ ≥ 0
//! ```
//!
//! A solution with τ > 0 is an optimum times τ; one with κ > 0 certifies infeasibility (Xu, Hung and Ye 1996).
//! Along the central path every residual of these equations is φ times its initial value, and φ falls from 1 to 0.

mod centring;
mod newton;
mod point;
mod predictor_corrector;
mod proximal;
mod residuals;
mod warm;

use cutplane_linalg::{Columns, NormalEquations};

pub use centring::Neighbourhood;
pub use point::Point;
pub use predictor_corrector::StepRule;
pub use residuals::Residuals;

/// The working columns of a linear program, and an interior point of their embedding.
#[derive(Debug)]
pub struct Embedding {
    matrix: Columns,
    rhs: Vec<f64>,
    costs: Vec<f64>,
    /// The columns with an upper bound, each with that bound: one entry for each of `w` and `z`.
    limits: Vec<(usize, f64)>,
    /// Each column's dual residual at φ = 1, had it been there from the start.
    path_residuals: Vec<f64>,
    point: Point,
    phi: f64,
    equations: NormalEquations,
}

impl Embedding {
    /// An embedding with the right-hand side `rhs` and no columns, at y = 0 and τ = κ = φ = 1.
    pub fn new(rhs: Vec<f64>) -> Self {
        Self {
            matrix: Columns::new(rhs.len()),
            point: Point::origin(rhs.len()),
            rhs,
            costs: Vec::new(),
            limits: Vec::new(),
            path_residuals: Vec::new(),
            phi: 1.0,
            equations: NormalEquations::new(),
        }
    }

    /// Adds a column without bounds, at zero. Free columns come first: it panics after any other.
    pub fn push_free_column(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, cost: f64) {
        assert_eq!(self.point.free, self.costs.len(), "free columns come first");
        self.matrix.push(entries);
        self.costs.push(cost);
        self.path_residuals.push(cost);
        self.point.x.push(0.0);
        self.point.s.push(0.0);
        self.point.free += 1;
    }

    /// Adds a column with `0 ≤ x ≤ limit`, at the value `x` and dual slack `s`, both positive.
    ///
    /// On the central path its dual residual is φ·(cost − s), as at the start. Where `limit` is too near, `x` is
    /// halfway to it, and the product `x·s` is kept.
    pub fn push_column(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        cost: f64,
        limit: f64,
        x: f64,
        s: f64,
    ) {
        let (product, room) = (x * s, limit * self.point.tau);
        let x = x.min(0.5 * room);
        let mut slack = product / x;
        self.point.x.push(x);
        self.point.s.push(slack);
        if limit.is_finite() {
            self.limits.push((self.costs.len(), limit));
            self.point.w.push(room - x);
            self.point.z.push(product / (room - x));
            slack -= product / (room - x);
        }
        self.matrix.push(entries);
        self.costs.push(cost);
        self.path_residuals.push(cost - slack);
    }

    /// Removes the columns for which `keep` is false. Like a bad index, a free or bounded one among them is a panic.
    pub fn retain_columns(&mut self, keep: &[bool]) {
        assert!((0..self.point.free).chain(self.limits.iter().map(|limit| limit.0)).all(|j| keep[j]));
        let kept: Vec<usize> = (0..keep.len()).filter(|&j| keep[j]).collect();
        for values in [&mut self.costs, &mut self.path_residuals, &mut self.point.x, &mut self.point.s] {
            *values = kept.iter().map(|&j| values[j]).collect();
        }
        self.limits.iter_mut().for_each(|(column, _)| *column = kept.partition_point(|j| j < column));
        self.matrix = self.matrix.filtered(|j| keep[j]);
        self.equations = NormalEquations::new();
    }

    /// Says that on the central path the last column's dual residual is φ·`residual`.
    ///
    /// The next steps remove the difference from that in full, not only in proportion to φ.
    pub fn set_last_path_residual(&mut self, residual: f64) {
        if let Some(last) = self.path_residuals.last_mut() {
            *last = residual;
        }
    }

    /// Moves back up the central path to `factor` times μ, by raising the smaller member of each pair.
    ///
    /// That changes the residuals little, and makes room for a step when the point is jammed against the boundary.
    pub fn back_off(&mut self, factor: f64) {
        let least = factor * self.point.mu();
        let Point { x, s, w, z, tau, kappa, free, .. } = &mut self.point;
        let pairs = x[*free..].iter_mut().zip(&mut s[*free..]).chain(w.iter_mut().zip(z)).chain([(tau, kappa)]);
        for (primal, dual) in pairs.filter(|(primal, dual)| **primal * **dual < least) {
            let (smaller, larger) = if primal < dual { (primal, dual) } else { (dual, primal) };
            *larger = larger.max(least.sqrt());
            *smaller = least / *larger;
        }
        self.phi *= factor;
    }

    /// Makes later factorisations safer from rounding, if that spoilt the last step. Returns whether it did.
    pub fn raise_shift(&mut self) -> bool {
        self.equations.raise_shift()
    }

    /// The working columns, `A`.
    pub fn matrix(&self) -> &Columns {
        &self.matrix
    }

    /// The right-hand side, `b`.
    pub fn rhs(&self) -> &[f64] {
        &self.rhs
    }

    /// The costs, `c`.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// The columns with an upper bound, each with that bound, in the order of `w` and `z`.
    pub fn limits(&self) -> &[(usize, f64)] {
        &self.limits
    }

    /// The current point.
    pub fn point(&self) -> &Point {
        &self.point
    }

    /// The share φ of the initial residuals that remains.
    pub fn phi(&self) -> f64 {
        self.phi
    }
}
