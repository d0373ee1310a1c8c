//! Which solver takes the subproblems of a decomposition.

mod branching;
mod warm;

use std::sync::Arc;

use cutplane_core::{Basis, Change, LinearProgram, LpSolution, OracleError, Subproblem, SubproblemSolver};

use crate::{Options, solve_lp};
use warm::Warm;

/// Beyond this many rows, the sparser solves of HiGHS outweigh its cost for each call.
const MOST_ROWS: usize = 2000;
/// A search of this many nodes costs about as much as HiGHS takes to set one up.
const MOST_NODES: usize = 2000;

/// The solver that takes the subproblems of a decomposition unless another is chosen.
///
/// That is [`SimplexSolver`]. With the feature `highs`, large subproblems and hard integer ones go to HiGHS.
///
/// ```
/// use cutplane_core::{Change, LinearProgram, SparseMatrix};
///
/// // min x₀ + 2·x₁ with x₀ + x₁ ≥ 1 and x ≥ 0
/// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
/// let model = LinearProgram::new(matrix, vec![1.0, 2.0], vec![1.0], vec![f64::INFINITY])?;
/// let mut subproblem = cutplane_solve::default_subproblem_solver().load(&model)?;
/// assert_eq!(subproblem.solve()?.objective, Some(1.0));
/// subproblem.change(&[Change::Cost(0, 3.0)])?;
/// assert_eq!(subproblem.solve()?.objective, Some(2.0));
/// # Ok::<(), cutplane_core::OracleError>(())
/// ```
pub fn default_subproblem_solver() -> Arc<dyn SubproblemSolver> {
    #[cfg(feature = "highs")]
    return Arc::new(SimplexSolver { reserve: Some(&cutplane_highs::HighsSolver) });
    #[cfg(not(feature = "highs"))]
    Arc::new(SimplexSolver::default())
}

impl Options {
    /// Chooses the solver for the subproblems of a decomposition.
    pub fn with_subproblem_solver(self, solver: Arc<dyn SubproblemSolver>) -> Self {
        Self { subproblem_solver: Some(solver), ..self }
    }

    pub(crate) fn subproblem_solver(&self) -> Arc<dyn SubproblemSolver> {
        self.subproblem_solver.clone().unwrap_or_else(default_subproblem_solver)
    }
}

/// Solves subproblems with cutplane's own warm simplex method, and integer ones by depth-first branch and bound.
///
/// Every verdict on a linear program is checked. If the check fails, [`solve_lp`] takes over for that solve.
#[derive(Clone, Copy, Default)]
pub struct SimplexSolver {
    /// Takes over the subproblems that prove too large or too hard.
    reserve: Option<&'static dyn SubproblemSolver>,
}

impl SubproblemSolver for SimplexSolver {
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError> {
        match self.reserve {
            Some(reserve) if model.rows() > MOST_ROWS => reserve.load(model),
            reserve => Ok(Box::new(Loaded { own: Warm::new(model), reserve, successor: None })),
        }
    }
}

struct Loaded {
    own: Warm,
    reserve: Option<&'static dyn SubproblemSolver>,
    /// The reserve's copy, once it has taken over.
    successor: Option<Box<dyn Subproblem>>,
}

impl Subproblem for Loaded {
    fn change(&mut self, changes: &[Change]) -> Result<(), OracleError> {
        match &mut self.successor {
            Some(successor) => successor.change(changes),
            None => Ok(self.own.change(changes)?),
        }
    }

    fn solve(&mut self) -> Result<LpSolution, OracleError> {
        if let Some(successor) = &mut self.successor {
            return successor.solve();
        }
        let answer = match self.reserve {
            _ if !self.own.model().integer_columns().is_empty() => {
                branching::search(&mut self.own, self.reserve.map_or(usize::MAX, |_| MOST_NODES))
            }
            Some(_) => self.own.solve().ok_or_else(|| "the simplex method reached no verdict".into()),
            None => relaxation(&mut self.own),
        };
        match (answer, self.reserve) {
            (Err(cause), Some(reserve)) => {
                tracing::debug!(%cause, "a subproblem goes to the reserve solver");
                self.successor.insert(reserve.load(self.own.model())?).solve()
            }
            (answer, _) => answer,
        }
    }

    fn start_from(&mut self, basis: &Basis) {
        match &mut self.successor {
            Some(successor) => successor.start_from(basis),
            None => self.own.start_from(basis),
        }
    }

    fn basis(&self) -> Option<Basis> {
        self.successor.as_ref().map_or_else(|| self.own.basis(), |successor| successor.basis())
    }
}

/// A checked verdict on the program without its integer marks.
fn relaxation(warm: &mut Warm) -> Result<LpSolution, OracleError> {
    if let Some(solution) = warm.solve() {
        return Ok(solution);
    }
    tracing::debug!("the simplex method failed its check, so an interior-point method takes the subproblem");
    let solution = solve_lp(warm.model(), &Options::default())?;
    if solution.status.is_verdict() {
        Ok(solution)
    } else {
        Err(format!("a subproblem ended as {}", solution.status).into())
    }
}
