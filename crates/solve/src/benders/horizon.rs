//! Where a run starts, and whether the program has a ray.

use std::time::Instant;

use cutplane_core::{Problem, Status, TwoStageProgram};
use cutplane_oracles::{BendersOracle, Farm};
use cutplane_verify::check_point;
use ndarray::Array1;

use super::pursuit::blocks;
use crate::budget::Budget;
use crate::{Options, SolveError};

/// A direction of length one must improve the objective by this share of the largest cost to count as a ray.
const DESCENT: f64 = 1e-7;

/// The master problem, started from the first stage that is best if everything takes its mean; and whether that
/// program is unbounded.
pub(super) fn started_at_mean(
    model: &TwoStageProgram,
    oracle: &BendersOracle<'_>,
    options: &Options,
) -> Result<(Problem, bool), SolveError> {
    let (problem, mean) = (oracle.problem()?, model.realize(model.means().view())?.with_integer_columns(Vec::new())?);
    let solved = options.subproblem_solver().load(&mean).and_then(|mut subproblem| subproblem.solve());
    let Ok((status, Some(values))) = solved.map(|solution| (solution.status, solution.values)) else {
        return Ok((problem, false));
    };
    let start = values.into_iter().enumerate().filter(|(column, _)| model.is_first_stage(*column)).map(|pair| pair.1);
    Ok((problem.with_start(Array1::from_iter(start))?, status == Status::Unbounded))
}

/// A first-stage direction that every scenario can follow for ever, at a gain. It is sought on this machine alone.
pub(super) fn improving_ray(
    model: &TwoStageProgram,
    budget: &Budget<'_>,
    deadline: Option<Instant>,
) -> Option<Array1<f64>> {
    search(model, budget, deadline).unwrap_or_else(|error| {
        tracing::debug!(%error, "the search for a ray gave no answer");
        None
    })
}

fn search(
    model: &TwoStageProgram,
    budget: &Budget<'_>,
    deadline: Option<Instant>,
) -> Result<Option<Array1<f64>>, SolveError> {
    let (cone, tolerance) = (model.recession()?, 0.1 * DESCENT);
    let mut oracle = BendersOracle::new(Farm::new(blocks(&cone, budget.options)?));
    oracle.set_deadline(deadline);
    let (problem, _) = started_at_mean(&cone, &oracle, budget.options)?;
    let outcome = crate::solve(&problem, &mut oracle, &budget.side_options().with_tolerance(tolerance))?;
    let largest_cost = model.core().costs().fold(0.0, |most: f64, cost| most.max(cost.abs()));
    let is_descent = model.core().sense().sign() * outcome.objective() < -DESCENT * largest_cost;
    let is_ray = is_descent && check_point(oracle.first_stage(), outcome.point(), tolerance).is_ok();
    Ok(is_ray.then_some(outcome.point))
}
