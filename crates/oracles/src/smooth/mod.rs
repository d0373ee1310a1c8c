//! Smooth convex programs, from closures for values and gradients.

mod epigraph;
mod function;
mod oracle;

use cutplane_core::{LmiError, ModelError, Normal, Problem, SymmetricMatrix};
use ndarray::ArrayView1;

use function::Function;
pub use oracle::SmoothOracle;

/// Where a violated constraint is linearised (den Hertog, Kaliski, Roos and Terlaky, section 4.2.2).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Tangent {
    /// At the query's point: one value and one gradient for each cut.
    #[default]
    AtQuery,
    /// Where the segment from the last point that satisfied the constraint leaves it. The cut supports the set, and
    /// costs a line search on values.
    AtBoundary,
}

/// Builds the problem and the oracle of: optimise `f(y)` with each `gₖ(y) ≤ 0`.
///
/// Each function must be convex wherever it is finite, and finite at the problem's start; an objective to maximise
/// must be concave.
///
/// ```
/// use cutplane_core::{Oracle, Query};
/// use cutplane_oracles::SmoothProgram;
///
/// // The lowest point of the unit disc
/// let (problem, mut oracle) = SmoothProgram::minimize(2, |y| y[1], |_| [0.0, 1.0])
///     .subject_to(|y| y.dot(&y) - 1.0, |y| 2.0 * &y)
///     .build()?;
/// assert_eq!(problem.dimension(), 2);
/// assert_eq!(oracle.query(&Query::at(vec![0.0, -0.5]))?.value, Some(-0.5));
/// # Ok::<(), cutplane_core::OracleError>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct SmoothProgram<'a> {
    known: Problem,
    objective: Option<Function<'a>>,
    constraints: Vec<Function<'a>>,
    tangent: Tangent,
    tolerance: f64,
    is_epigraph: bool,
}

impl<'a> SmoothProgram<'a> {
    /// Minimises a function of `dimension` free variables.
    pub fn minimize<N: Into<Normal>>(
        dimension: usize,
        value: impl FnMut(ArrayView1<'_, f64>) -> f64 + Send + 'a,
        gradient: impl FnMut(ArrayView1<'_, f64>) -> N + Send + 'a,
    ) -> Self {
        Self::over(Problem::new(dimension)).with_objective(value, gradient)
    }

    /// Begins with the sense, linear objective, bounds, linear constraints and start of `known`.
    pub fn over(known: Problem) -> Self {
        let tangent = Tangent::default();
        Self { known, objective: None, constraints: Vec::new(), tangent, tolerance: 0.0, is_epigraph: false }
    }

    /// Sets the function `f`, which is added to the known linear objective.
    pub fn with_objective<N: Into<Normal>>(
        self,
        value: impl FnMut(ArrayView1<'_, f64>) -> f64 + Send + 'a,
        gradient: impl FnMut(ArrayView1<'_, f64>) -> N + Send + 'a,
    ) -> Self {
        Self { objective: Some(Function::new(value, gradient)), ..self }
    }

    /// Adds the constraint `value(y) ≤ 0`.
    pub fn subject_to<N: Into<Normal>>(
        mut self,
        value: impl FnMut(ArrayView1<'_, f64>) -> f64 + Send + 'a,
        gradient: impl FnMut(ArrayView1<'_, f64>) -> N + Send + 'a,
    ) -> Self {
        self.constraints.push(Function::new(value, gradient));
        self
    }

    /// Gives the `hessian` of the last constraint, or before there is any, of the objective. `Auto` then takes Newton
    /// steps, provided that an objective has one too.
    pub fn with_hessian(
        mut self,
        hessian: impl FnMut(ArrayView1<'_, f64>) -> Result<SymmetricMatrix, LmiError> + Send + 'a,
    ) -> Self {
        if let Some(function) = self.constraints.last_mut().or(self.objective.as_mut()) {
            function.hessian = Some(Box::new(hessian));
        }
        self
    }

    /// Chooses where violated constraints are linearised.
    pub fn with_tangent(self, tangent: Tangent) -> Self {
        Self { tangent, ..self }
    }

    /// Accepts points with each `gₖ ≤ tolerance`, as a set without interior needs. The default is zero. Keep it
    /// below a tenth of the solver's tolerance.
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Stands for `f` by one more variable, the last, so that the objective is linear. The self-dual methods need this.
    pub fn with_epigraph(self) -> Self {
        Self { is_epigraph: true, ..self }
    }

    /// The problem and the oracle to hand to a solver.
    pub fn build(mut self) -> Result<(Problem, SmoothOracle<'a>), ModelError> {
        if !(self.tolerance >= 0.0 && self.tolerance.is_finite()) {
            return Err(ModelError::Value { what: "the constraints' tolerance", index: 0, value: self.tolerance });
        }
        let problem = match &mut self.objective {
            Some(objective) if self.is_epigraph => epigraph::problem(&self.known, objective.value(self.known.start()))?,
            objective => self.known.clone().with_components(usize::from(objective.is_some())),
        };
        Ok((problem, SmoothOracle::new(self)))
    }
}
