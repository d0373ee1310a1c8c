//! Two-stage stochastic programs, by Benders decomposition.

pub(crate) mod extensive;
mod family;
pub(crate) mod formulation;
pub(crate) mod horizon;
mod kept;
mod master;
mod measures;
mod separation;

use cutplane_core::{Element, LpSolution, TwoStageProgram, TwoStageSolution};
use cutplane_verify::check_solution;
use ndarray::{Array1, ArrayView1};

use crate::run::checkpoint::Identity;
use crate::{Options, SolveError};
pub use measures::{Confidence, Information, information_values, plan_confidence};
pub use separation::{Benders, BendersCut, Separation};

/// A second stage that is handed out must pass its checks to this tolerance, unless the options have another.
const DEFAULT_TOLERANCE: f64 = 1e-6;

impl Options {
    /// Asks for the solution of a two-stage program's extensive form too, with every scenario's values and duals.
    ///
    /// It is left out if that form has over 2,000,000 rows and columns, or once the time is up.
    pub fn with_recourse(self) -> Self {
        Self { wants_recourse: true, ..self }
    }
}

/// Solves a two-stage program, with its integer marks relaxed. [`Benders`] offers the single steps.
///
/// ```
/// use cutplane_core::{Element, LinearProgram, SparseMatrix, TwoStageProgram};
/// use cutplane_solve::{Options, solve_two_stage};
///
/// // Stock costs 1 now and 3 later, and must cover a demand of 4 or 8.
/// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
/// let core = LinearProgram::new(matrix, vec![1.0, 3.0], vec![0.0], vec![f64::INFINITY])?;
/// let model = TwoStageProgram::new(core, [0])?.with_discrete(Element::Rhs(0), [(0.75, 4.0), (0.25, 8.0)])?;
/// let solution = solve_two_stage(&model, &Options::default())?;
/// assert!((solution.objective.unwrap() - 7.0).abs() < 1e-5);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_two_stage(model: &TwoStageProgram, options: &Options) -> Result<TwoStageSolution, SolveError> {
    options.apply(|| Ok(formulation::solve(model, &mut formulation::open(model, options)?, options, None)?.0))
}

/// Solves the second stage of one `scenario`, once the first stage has these `values`, and checks the verdict.
///
/// The solution belongs to [`TwoStageProgram::second_stage`].
pub fn solve_second_stage(
    model: &TwoStageProgram,
    scenario: usize,
    values: ArrayView1<'_, f64>,
    options: &Options,
) -> Result<LpSolution, SolveError> {
    let program = model.second_stage(scenario, values)?;
    let solved = options.subproblem_solver().load(&program).and_then(|mut subproblem| subproblem.solve());
    let tolerance = options.tolerance.unwrap_or(DEFAULT_TOLERANCE);
    match solved {
        Ok(solution) if check_solution(&program, &solution, tolerance).is_ok() => Ok(solution),
        _ => crate::solve_lp(&program, &Options::default().with_tolerance(tolerance)),
    }
}

/// It covers the scenarios themselves, and so the size and the seed of a sample.
pub(crate) fn identity(model: &TwoStageProgram) -> Identity {
    let place = |element: &Element| match *element {
        Element::Rhs(row) => [1, row, 0],
        Element::Cost(column) => [2, 0, column],
        Element::Lower(column) => [3, 0, column],
        Element::Upper(column) => [4, 0, column],
        Element::Entry(row, column) => [5, row, column],
        _ => [0; 3],
    };
    let (core, scenarios) = (model.core(), model.scenarios().unwrap_or(0));
    let sizes = [("rows", core.rows()), ("columns", core.columns()), ("scenarios", scenarios)];
    Identity::new("a two-stage program", &sizes, |digest| {
        let mut values = Array1::zeros(model.elements().len());
        for scenario in 0..scenarios {
            digest.numbers(&[model.scenario(scenario, values.view_mut())]).numbers(&values);
        }
        let first_stage = (0..core.columns()).filter(|&column| model.is_first_stage(column));
        digest.linear(core).counts(first_stage).counts(model.elements().iter().flat_map(place))
    })
}
