//! The answer to a linear program.

use ndarray::Array1;

use crate::{Status, Work, relative_gap};

/// The answer to a [`LinearProgram`](crate::LinearProgram), in the model's own rows, columns and sense.
///
/// | status | what is present |
/// |---|---|
/// | `Optimal` | `objective`, `bound`, `values`, `duals`, `reduced_costs` |
/// | `Infeasible` | `farkas_ray`; it is zero if the two bounds of one row or column cross |
/// | `Unbounded` | `values`, a feasible point, and `improving_ray` |
/// | any other | `objective` with `values` if a feasible point is known; `bound` with `duals` if one is proven |
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LpSolution {
    /// How the run ended.
    pub status: Status,
    /// The objective at `values`, constant included.
    pub objective: Option<f64>,
    /// The bound on the optimum that `duals` prove.
    pub bound: Option<f64>,
    /// The value of each column.
    pub values: Option<Array1<f64>>,
    /// For each row, the rate at which the optimum changes with the row's active bound.
    pub duals: Option<Array1<f64>>,
    /// `costs − Aᵀ·duals`.
    pub reduced_costs: Option<Array1<f64>>,
    /// Row multipliers `y`, positive on lower bounds and negative on upper ones, such that no `x` within the column
    /// bounds lifts `yᵀA·x` to what the rows demand of it.
    pub farkas_ray: Option<Array1<f64>>,
    /// A direction that keeps every row and bound satisfied and improves the objective without end.
    pub improving_ray: Option<Array1<f64>>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl LpSolution {
    /// A solution that holds nothing but a status.
    pub fn new(status: Status) -> Self {
        Self {
            status,
            objective: None,
            bound: None,
            values: None,
            duals: None,
            reduced_costs: None,
            farkas_ray: None,
            improving_ray: None,
            method: "",
            work: Work::default(),
        }
    }

    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}
