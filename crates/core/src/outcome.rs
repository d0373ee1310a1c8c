//! What a run reports while it goes and when it ends.

use ndarray::{Array1, Array2, ArrayView1};
use serde::{Deserialize, Serialize};

use crate::{HeldCut, Status, Tag};

/// `|objective − bound| / max(1, |objective|)`.
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    (objective - bound).abs() / objective.abs().max(1.0)
}

/// Rounding leaves no gap finer than this share of the objective's size.
const FINEST_GAP: f64 = 1e-12;

/// The one rule for when the gap between an objective and its bound is closed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tolerance {
    /// The gap may be this share of the objective.
    pub relative: f64,
    /// A gap this small is closed. Without one, it is `relative` times the objective's unit.
    pub absolute: Option<f64>,
}

impl From<f64> for Tolerance {
    fn from(relative: f64) -> Self {
        Self { relative, absolute: None }
    }
}

impl Tolerance {
    /// The largest closed gap: `relative·max(unit, |objective|)`, or else `max(absolute, relative·|objective|)`.
    ///
    /// The `unit` counts as one at most, so the [`relative_gap`] is then within `relative` too.
    pub fn allowed_gap(self, objective: f64, unit: f64) -> f64 {
        (self.relative * objective.abs()).max(self.absolute.unwrap_or(self.relative * unit.min(1.0)))
    }

    /// Whether `objective` and `bound` differ by no more than the [`allowed_gap`](Self::allowed_gap).
    pub fn is_closed(self, objective: f64, bound: f64, unit: f64) -> bool {
        objective.is_finite() && (objective - bound).abs() <= self.allowed_gap(objective, unit)
    }

    /// The unit of an `objective` that has this `size` at ordinary points; zero stands for an unknown size.
    ///
    /// An objective within the tolerance of zero has no digits to get right, and its unit is the size, up to one. Any
    /// other keeps its digits as far as rounding allows.
    pub fn unit(self, objective: f64, size: f64) -> f64 {
        let size = if size > 0.0 { size.min(1.0) } else { 1.0 };
        if objective.abs() <= self.relative * size { size } else { size * (FINEST_GAP / self.relative).min(1.0) }
    }

    /// The tolerance that allows this `share` of the gap.
    pub fn times(self, share: f64) -> Self {
        Self { relative: share * self.relative, absolute: self.absolute.map(|gap| share * gap) }
    }
}

/// Counts of the work that a run did.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Work {
    /// Passes through the loop.
    pub iterations: usize,
    /// Queries answered.
    pub oracle_calls: usize,
    /// Matrices factored: one for each Newton step.
    pub factorizations: usize,
    /// Cuts, or columns, taken from the oracle.
    pub cuts: usize,
}

impl Work {
    /// What was done after the `earlier` counts.
    pub fn since(self, earlier: Self) -> Self {
        Self {
            iterations: self.iterations.saturating_sub(earlier.iterations),
            oracle_calls: self.oracle_calls.saturating_sub(earlier.oracle_calls),
            factorizations: self.factorizations.saturating_sub(earlier.factorizations),
            cuts: self.cuts.saturating_sub(earlier.cuts),
        }
    }
}

impl std::ops::Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            iterations: self.iterations + other.iterations,
            oracle_calls: self.oracle_calls + other.oracle_calls,
            factorizations: self.factorizations + other.factorizations,
            cuts: self.cuts + other.cuts,
        }
    }
}

/// Where a run stands, for display. The self-dual method's figures are estimates until it ends.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The objective so far.
    pub objective: Option<f64>,
    /// The bound so far.
    pub bound: Option<f64>,
    /// While there is no `bound`, a likely one, which is not proven.
    pub estimate: Option<f64>,
    /// The work so far.
    pub work: Work,
    /// Wall time since the run began.
    pub seconds: f64,
}

impl Progress {
    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}

/// How a run on a [`Problem`](crate::Problem) ended, in the problem's own sense.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub status: Status,
    /// The objective at `point`, if the point is known to be feasible.
    pub objective: Option<f64>,
    /// The best proven bound on the optimum.
    pub bound: Option<f64>,
    /// While there is no `bound`, a likely one, which is not proven.
    pub estimate: Option<f64>,
    /// How well the weighted cuts behind `bound` cancel: the largest share of its own terms that is left in the
    /// slope along any variable without bounds. The bound is exact for cuts that differ from the oracle's by that share.
    pub residual: Option<f64>,
    /// The best point; without an `objective`, merely the last one.
    pub point: Array1<f64>,
    /// A direction along which the objective improves and no cut is met, if one was found.
    pub ray: Option<Array1<f64>>,
    /// The weight of each known constraint: its Lagrange multiplier, or its share in the contradiction if the
    /// problem is infeasible.
    pub constraint_weights: Array1<f64>,
    /// The weight of each tagged cut, likewise. In column generation these are the primal solution.
    pub cut_weights: Vec<(Tag, f64)>,
    /// The weight of each tagged semidefinite cut, which is a matrix `W·Wᵀ`, as the factor `W`; and of each
    /// log-sum-exp cut, a column with the share of its weight that falls on each row.
    pub matrix_weights: Vec<(Tag, Array2<f64>)>,
    /// The cuts that `solve` held at its end, as a reply at `point` would state them, for a warm start or a MIP
    /// solver. The bounds on components are not among them.
    pub cuts: Vec<HeldCut>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl Outcome {
    /// An outcome that claims nothing about `point`.
    pub fn new(status: Status, method: &'static str, point: Array1<f64>) -> Self {
        Self {
            status,
            objective: None,
            bound: None,
            estimate: None,
            residual: None,
            point,
            ray: None,
            constraint_weights: Array1::zeros(0),
            cut_weights: Vec::new(),
            matrix_weights: Vec::new(),
            cuts: Vec::new(),
            method,
            work: Work::default(),
        }
    }

    /// The objective at the best point, or NaN if no feasible point is known.
    pub fn objective(&self) -> f64 {
        self.objective.unwrap_or(f64::NAN)
    }

    /// The best point.
    pub fn point(&self) -> ArrayView1<'_, f64> {
        self.point.view()
    }

    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_objective_gets_the_same_digits_and_zero_needs_none() {
        let tolerance = Tolerance { relative: 1e-6, absolute: None };
        for size in [1.0, 1e-3, 1e-12] {
            let is_closed = |objective: f64, gap: f64| {
                tolerance.is_closed(objective * size, (objective - gap) * size, tolerance.unit(objective * size, size))
            };
            assert!(is_closed(0.005, 4e-9) && !is_closed(0.005, 6e-9));
            assert!(is_closed(1e-7, 9e-7) && !is_closed(1e-7, 2e-6));
        }
    }

    #[test]
    fn an_absolute_tolerance_replaces_the_unit() {
        let given = |absolute| Tolerance { relative: 1e-6, absolute: Some(absolute) };
        assert!(given(0.5).is_closed(3.0, 2.6, 1.0) && given(0.5).is_closed(1e7, 1e7 - 9.0, 1.0));
        assert!(!given(0.0).is_closed(0.0, -1e-300, 1.0));
    }
}
