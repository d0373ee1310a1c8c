//! Which solver takes the subproblems of a decomposition.

use std::sync::Arc;

use cutplane_core::{Change, LinearProgram, LpSolution, OracleError, Subproblem, SubproblemSolver};

use crate::{Options, solve_lp};

/// The solver that takes the subproblems of a decomposition unless another is chosen.
pub fn default_subproblem_solver() -> Arc<dyn SubproblemSolver> {
    #[cfg(feature = "highs")]
    return Arc::new(cutplane_highs::Highs);
    #[cfg(not(feature = "highs"))]
    Arc::new(Cold)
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

/// Solves each linear subproblem afresh with [`solve_lp`].
#[cfg_attr(feature = "highs", allow(dead_code))]
struct Cold;

impl SubproblemSolver for Cold {
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError> {
        if !model.integer_columns().is_empty() {
            return Err("a subproblem with integer columns needs HiGHS".into());
        }
        Ok(Box::new(Held(model.clone())))
    }
}

struct Held(LinearProgram);

impl Subproblem for Held {
    fn change(&mut self, changes: &[Change]) -> Result<(), OracleError> {
        Ok(self.0.change(changes)?)
    }

    fn solve(&mut self) -> Result<LpSolution, OracleError> {
        let solution = solve_lp(&self.0, &Options::default())?;
        if solution.status.is_verdict() { Ok(solution) } else { Err("a subproblem reached no verdict".into()) }
    }
}
