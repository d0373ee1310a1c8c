//! What is left when a decomposition has no verdict.

use cutplane_core::{LinearProgram, LpSolution, Status, Tolerance};

use crate::run::Supervisor;
use crate::run::scaled::Gap;
use crate::{SolveError, solve_lp};

/// Solves a decomposed `model` whole, with what is left of the limits. An optimum must close the decomposition's `gap`,
/// which asks more digits of a small objective than a linear program's own rule may.
pub(crate) fn solve_whole(
    model: &LinearProgram,
    gap: Gap,
    supervisor: &mut Supervisor<'_>,
) -> Result<LpSolution, SolveError> {
    tracing::debug!("solving the model whole");
    let mut solve = |tolerance: Tolerance| {
        let mut whole = solve_lp(model, &supervisor.side_options().with_gap_tolerance(tolerance))?;
        supervisor.spent = supervisor.spent + whole.work;
        whole.work = supervisor.work();
        Ok::<_, SolveError>(whole)
    };
    let is_coarse = |it: &LpSolution| it.status == Status::Optimal && !gap.is_closed(it.objective, it.bound);
    let mut whole = solve(gap.tolerance)?;
    if let Some(objective) = whole.objective.filter(|_| is_coarse(&whole)) {
        whole = solve(gap.aim_near(objective))?;
    }
    if is_coarse(&whole) {
        whole.status = Status::Stalled;
    }
    Ok(whole)
}
