//! Solves a monotone variational inequality, and checks the answer by its gap.

mod artificial_box;
mod search;

use cutplane_core::{Status, Work};
use cutplane_oracles::VariationalInequality;
use ndarray::Array1;

use crate::{Options, SolveError};

/// How a run on a [`VariationalInequality`] ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct VariationalSolution {
    /// `Optimal` if the point is feasible and its relative gap is within the tolerance.
    pub status: Status,
    /// The point `x` with the least relative gap; without a gap, merely the last one.
    pub point: Array1<f64>,
    /// The operator's value `F` at the point. For a multivalued operator it may be a mean of values near it.
    pub value: Option<Array1<f64>>,
    /// The multiplier of each constraint, or its share in the contradiction if the set is empty.
    pub multipliers: Array1<f64>,
    /// No feasible `y` has `F·(x − y)` above this. Where a bound is missing, `yⱼ` ranges `max(1, ‖x‖∞)` from `xⱼ`.
    pub gap: Option<f64>,
    /// The gap over `max(1, Σ|Fⱼxⱼ|)`.
    pub relative_gap: Option<f64>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did. Each call of the operator is an oracle call.
    pub work: Work,
}

/// Finds `x` in the polyhedron with `F(x)·(y − x) ≥ 0` for every `y` in it.
///
/// ```
/// use cutplane_core::{Problem, Status};
/// use cutplane_solve::{Options, VariationalInequality, solve_variational};
///
/// // A rotation about (0.5, 0.25): monotone, but no function's gradient
/// let square = Problem::new(2).with_bounds(vec![0.0; 2], vec![1.0; 2])?;
/// let inequality = VariationalInequality::over(square, |x| vec![x[1] - 0.25, 0.5 - x[0]]);
/// let solution = solve_variational(inequality, &Options::default())?;
/// assert_eq!(solution.status, Status::Optimal);
/// assert!((solution.point[0] - 0.5).abs() < 1e-5 && (solution.point[1] - 0.25).abs() < 1e-5);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_variational(
    inequality: VariationalInequality<'_>,
    options: &Options,
) -> Result<VariationalSolution, SolveError> {
    if options.cutoff.is_some() {
        return Err(SolveError::BadOption("a variational inequality has no objective, and so takes no cutoff".into()));
    }
    options.apply(|| {
        let (problem, oracle) = inequality.build()?;
        let problem = options.started("a variational inequality", &problem)?;
        search::solve(&problem, oracle, &options.restarted(None))
    })
}
