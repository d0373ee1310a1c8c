//! The answer to a two-stage program.

use ndarray::Array1;

use crate::{LpSolution, Status, Work, relative_gap};

/// The answer to a [`TwoStageProgram`](crate::TwoStageProgram), in the model's own sense.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TwoStageSolution {
    /// How the run ended.
    pub status: Status,
    /// The first stage's cost plus the expected cost of the second, at `values`.
    pub objective: Option<f64>,
    /// The best proven bound on the optimum.
    pub bound: Option<f64>,
    /// While there is no `bound`, a likely one, which is not proven.
    pub estimate: Option<f64>,
    /// The first-stage columns, in the core's order. They satisfy the first-stage rows, and leave every scenario
    /// feasible.
    pub values: Option<Array1<f64>>,
    /// If unbounded, a first-stage direction that improves the objective without end. It is zero if a scenario's
    /// second stage is unbounded by itself.
    pub improving_ray: Option<Array1<f64>>,
    /// The solution of the [`extensive_form`](crate::TwoStageProgram::extensive_form), with every scenario's values and
    /// duals, if the options ask for it.
    pub extensive: Option<LpSolution>,
    /// Whether the decomposition gave no verdict that passed its check, so that the extensive form was solved whole.
    pub was_solved_whole: bool,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl TwoStageSolution {
    /// A solution that holds nothing but a status.
    pub fn new(status: Status, method: &'static str, work: Work) -> Self {
        let (objective, bound, estimate, values, improving_ray, extensive) = Default::default();
        Self {
            status,
            objective,
            bound,
            estimate,
            values,
            improving_ray,
            extensive,
            was_solved_whole: false,
            method,
            work,
        }
    }

    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}
