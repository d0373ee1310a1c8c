//! Purification: from an interior optimum to a vertex that is as good.
//!
//! The simplex method starts at the interior point, on the columns that it uses, and pushes them to their bounds or
//! into the basis. Only a vertex that passes the checks of any verdict is called optimal.

mod face;
mod oracle;
mod patterns;
mod restricted;
mod search;

use cutplane_core::{Balance, LinearProgram, LpSolution, Status, Tolerance, check_length};
use cutplane_verify::{check_duals, check_point};
use ndarray::{Array1, ArrayView1};

use crate::families::linear::{extended, tolerance};
use crate::{ColumnSolution, Options, SolveError};
pub use oracle::oracle_vertex;
pub use patterns::{assignment_vertex, cutting_stock_vertex};
use search::Search;

/// Moves an optimal `solution` of `model` to an optimal vertex, and checks it. Any other solution is returned as it is.
///
/// If a limit or rounding comes first, the interior solution is returned under that status. The time limit counts from
/// this call. The duals are basic too if those pass the check; of a large, degenerate program they may stay as they were.
///
/// ```
/// use cutplane_core::{LinearProgram, SparseMatrix};
/// use cutplane_solve::{Options, lp_vertex, solve_lp};
///
/// // min x₀ + x₁ with x₀ + x₁ ≥ 1, whose interior optimum is (½, ½)
/// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
/// let model = LinearProgram::new(matrix, vec![1.0; 2], vec![1.0], vec![f64::INFINITY])?;
/// let options = Options::default();
/// let values = lp_vertex(&model, solve_lp(&model, &options)?, &options)?.values.unwrap();
/// assert_eq!((values[0] * values[1], values.sum()), (0.0, 1.0));
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn lp_vertex(model: &LinearProgram, solution: LpSolution, options: &Options) -> Result<LpSolution, SolveError> {
    purify(model, solution, true, options)
}

impl<T> ColumnSolution<T> {
    /// Moves an optimal solution of `master` to a vertex, as [`lp_vertex`] does, with no call of the pricer.
    ///
    /// The duals stay those that were priced against all columns.
    pub fn into_vertex(self, master: &LinearProgram, options: &Options) -> Result<Self, SolveError> {
        let model = extended(master, &self.columns, true)?;
        Ok(Self { solution: purify(&model, self.solution, false, options)?, ..self })
    }
}

/// New duals prove a bound only if `model` `has_all_columns`.
fn purify(
    model: &LinearProgram,
    mut solution: LpSolution,
    has_all_columns: bool,
    options: &Options,
) -> Result<LpSolution, SolveError> {
    if solution.status != Status::Optimal {
        return Ok(solution);
    }
    let (Some(values), Some(duals)) = (&solution.values, &solution.duals) else {
        return Err(SolveError::BadOption("a vertex needs the values and duals of a linear program".into()));
    };
    check_length("the values", model.columns(), values.len())?;
    check_length("the duals", model.rows(), duals.len())?;
    let tolerance = tolerance(options);
    let check = |values: Array1<f64>, basic_duals: Array1<f64>| {
        let objective = check_point(model, values.view(), tolerance.relative)
            .inspect_err(|rejection| tracing::debug!(worst = ?rejection.worst.first(), "a vertex failed its check"))
            .ok()?;
        let mut offers = has_all_columns.then_some(basic_duals.view()).into_iter().chain([duals.view()]);
        offers.find_map(|duals| optimum(model, objective, values.view(), duals, tolerance))
    };
    match options.apply(|| Ok(Search::new(model, values.view(), Some(duals.view()), options).run(check)))? {
        Ok(mut vertex) => {
            (vertex.method, vertex.work) = (solution.method, solution.work);
            return Ok(vertex);
        }
        Err(status) => solution.status = status,
    }
    Ok(solution)
}

/// The solution of these feasible `values`, if `duals` prove that their `objective` is optimal.
fn optimum(
    model: &LinearProgram,
    objective: f64,
    values: ArrayView1<'_, f64>,
    duals: ArrayView1<'_, f64>,
    tolerance: Tolerance,
) -> Option<LpSolution> {
    let proof = check_duals(model, duals, Some(values), tolerance.relative).ok()?;
    Balance::of(model).is_closed(objective, proof.bound, tolerance).then(|| {
        let mut solution = LpSolution::new(Status::Optimal);
        (solution.objective, solution.values) = (Some(objective), Some(values.to_owned()));
        (solution.bound, solution.duals) = (Some(proof.bound), Some(duals.to_owned()));
        solution.reduced_costs = Some(proof.reduced_costs);
        solution
    })
}
