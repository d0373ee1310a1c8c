//! Programs with a constraint for every point of an interval, a box or a grid.

mod climb;
mod family;
mod findings;
mod index_set;
mod oracle;
mod ready_made;
mod samples;

use std::fmt;

use cutplane_core::{ModelError, Problem, Sense};
use ndarray::{Array1, ArrayView1, ArrayViewMut1};

use family::{Family, Form};
pub use findings::{ActivePoint, Findings};
pub use index_set::IndexSet;
pub use oracle::SemiInfiniteOracle;
pub use ready_made::Band;

/// Why a semi-infinite program cannot be built or searched.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SemiInfiniteError {
    /// The data is not a program.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A user's function gave NaN or an infinity.
    #[error("constraint family {family} is not finite at s = {index:?}: does it need a smaller set, or bounds on x?")]
    NotFinite {
        /// Which family, from zero in the order given.
        family: usize,
        /// The index.
        index: Vec<f64>,
    },
}

/// A linear objective under families of constraints, each of which must hold at every `s` of an [`IndexSet`].
///
/// ```
/// use cutplane_core::{Oracle, Query};
/// use cutplane_oracles::{IndexSet, SemiInfiniteProgram};
///
/// // The lowest line above s² on [0, 1]: x₀ + x₁·s ≥ s².
/// let (problem, mut oracle) = SemiInfiniteProgram::minimize(vec![1.0, 0.5])
///     .linear(IndexSet::interval(0.0, 1.0), |s, mut a| {
///         (a[0], a[1]) = (1.0, s[0]);
///         s[0] * s[0]
///     })
///     .build()?;
/// assert_eq!(problem.dimension(), 2);
/// assert_eq!(oracle.query(&Query::at(vec![-0.1, 1.0]))?.cuts.len(), 2); // one at each end
/// # Ok::<(), cutplane_core::OracleError>(())
/// ```
#[must_use]
pub struct SemiInfiniteProgram<'a> {
    problem: Result<Problem, ModelError>,
    families: Vec<(IndexSet, Form<'a>)>,
}

impl<'a> SemiInfiniteProgram<'a> {
    /// Minimises `costs·x`.
    pub fn minimize(costs: impl Into<Array1<f64>>) -> Self {
        let costs = costs.into();
        Self { problem: Problem::new(costs.len()).with_components(0).with_linear(costs, 0.0), families: Vec::new() }
    }

    /// Maximises `gains·x`.
    pub fn maximize(gains: impl Into<Array1<f64>>) -> Self {
        Self::minimize(gains).with_problem(|problem| Ok(problem.with_sense(Sense::Maximize)))
    }

    /// Requires `a(s)·x ≥ b(s)` on `set`. `row(s, a)` fills `a`, which comes as zeros, and returns `b(s)`.
    pub fn linear(
        mut self,
        set: IndexSet,
        row: impl Fn(ArrayView1<'_, f64>, ArrayViewMut1<'_, f64>) -> f64 + Send + Sync + 'a,
    ) -> Self {
        self.families.push((set, Form::Linear(Box::new(row))));
        self
    }

    /// Requires `g(x, s) ≤ 0` on `set`, for a `g` that is convex in `x`.
    ///
    /// `function(x, s, slope)` fills `slope`, which comes as zeros, with a subgradient in `x`, and returns `g(x, s)`.
    pub fn convex(
        mut self,
        set: IndexSet,
        function: impl Fn(ArrayView1<'_, f64>, ArrayView1<'_, f64>, ArrayViewMut1<'_, f64>) -> f64 + Send + Sync + 'a,
    ) -> Self {
        self.families.push((set, Form::Convex(Box::new(function))));
        self
    }

    /// Bounds the variables. A missing bound is an infinity.
    pub fn with_bounds(self, lower: impl Into<Array1<f64>>, upper: impl Into<Array1<f64>>) -> Self {
        self.with_problem(|problem| problem.with_bounds(lower, upper))
    }

    /// Suggests where to begin. The point need not be feasible.
    pub fn with_start(self, start: impl Into<Array1<f64>>) -> Self {
        self.with_problem(|problem| problem.with_start(start))
    }

    fn with_problem(self, change: impl FnOnce(Problem) -> Result<Problem, ModelError>) -> Self {
        Self { problem: self.problem.and_then(change), ..self }
    }

    /// The problem and its oracle, for any method. Known linear constraints may still be added to the problem.
    pub fn build(self) -> Result<(Problem, SemiInfiniteOracle<'a>), ModelError> {
        let problem = self.problem?;
        let dimension = problem.dimension();
        let family = |(number, (set, form))| Family::new(number, &set, form, dimension);
        let families = self.families.into_iter().enumerate().map(family).collect::<Result<_, _>>()?;
        Ok((problem, SemiInfiniteOracle { dimension, families }))
    }
}

impl fmt::Debug for SemiInfiniteProgram<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sets: Vec<_> = self.families.iter().map(|(set, _)| set).collect();
        formatter.debug_struct("SemiInfiniteProgram").field("problem", &self.problem).field("sets", &sets).finish()
    }
}
