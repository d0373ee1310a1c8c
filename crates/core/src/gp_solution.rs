//! The answer to a geometric program.

use ndarray::Array1;

use crate::{Status, Work};

/// The answer to a [`GeometricProgram`](crate::GeometricProgram).
///
/// | status | what is present |
/// |---|---|
/// | `Optimal` | `log_objective`, `log_bound`, `log_values`, `sensitivities`, `term_weights`; `ray` if not attained |
/// | `Infeasible` | `term_weights`, under which the constraints contradict each other |
/// | `Unbounded` | `log_values`, a feasible point, and `ray` |
/// | any other | the point and its objective if it is feasible; the bound and its weights if one is proven |
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GpSolution {
    /// How the run ended.
    pub status: Status,
    /// The logarithm of the user's objective at the point.
    pub log_objective: Option<f64>,
    /// The logarithm of the bound that `term_weights` prove.
    pub log_bound: Option<f64>,
    /// The logarithm of each variable.
    pub log_values: Option<Array1<f64>>,
    /// For each constraint, `d log(optimum) / d log u` when it becomes `gₖ ≤ u` or `gₖ = u`.
    pub sensitivities: Option<Array1<f64>>,
    /// The dual solution: a weight for each term, under which the exponents cancel.
    pub term_weights: Option<Array1<f64>>,
    /// A direction in the logarithms along which no term grows, and the objective tends to its infimum.
    pub ray: Option<Array1<f64>>,
    /// What the user should know about the answer.
    pub warnings: Vec<String>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl GpSolution {
    /// A solution that holds nothing but a status.
    pub fn new(status: Status) -> Self {
        Self {
            status,
            log_objective: None,
            log_bound: None,
            log_values: None,
            sensitivities: None,
            term_weights: None,
            ray: None,
            warnings: Vec::new(),
            method: "",
            work: Work::default(),
        }
    }

    /// The objective at the point.
    pub fn objective(&self) -> Option<f64> {
        self.log_objective.map(f64::exp)
    }

    /// The proven bound on the optimum.
    pub fn bound(&self) -> Option<f64> {
        self.log_bound.map(f64::exp)
    }

    /// The value of each variable. Beyond the range of a double it is zero or infinite; `log_values` never is.
    pub fn values(&self) -> Option<Array1<f64>> {
        self.log_values.as_ref().map(|logarithms| logarithms.mapv(f64::exp))
    }

    /// `|log objective − log bound|`, if there are both.
    pub fn gap(&self) -> Option<f64> {
        Some((self.log_objective? - self.log_bound?).abs())
    }
}
