//! From the master's outcome to a checked verdict.

use std::time::Instant;

use cutplane_core::{Oracle, Outcome, Query, Reply, Status, Tag, TwoStageProgram, TwoStageSolution};
use cutplane_drivers::{Fault, RunError};
use cutplane_oracles::{BendersHalt, BendersOracle, ScenarioBlocks};
use cutplane_verify::check_point;
use ndarray::Array1;

use super::horizon::{improving_ray, started_at_mean};
use super::{BendersCut, DEFAULT_TOLERANCE, solve_second_stage};
use crate::budget::Budget;
use crate::checkpoint::Identity;
use crate::oracle::driver;
use crate::{Options, SolveError};

pub(super) fn blocks<'a>(model: &'a TwoStageProgram, options: &Options) -> Result<ScenarioBlocks<'a>, SolveError> {
    Ok(ScenarioBlocks::new(model, options.subproblem_solver(), options.interrupt.clone())?)
}

pub(super) fn open<'a>(model: &'a TwoStageProgram, options: &Options) -> Result<BendersOracle<'a>, SolveError> {
    Ok(BendersOracle::new(options.farm(blocks(model, options)?)?))
}

/// The solution and, if `wants_cuts`, the cuts that prove its bound.
pub(super) fn solve(
    model: &TwoStageProgram,
    oracle: &mut BendersOracle<'_>,
    options: &Options,
    wants_cuts: bool,
) -> Result<(TwoStageSolution, Vec<BendersCut>), SolveError> {
    let budget = Budget::new(options, || Identity::two_stage(model))?;
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    oracle.set_deadline(deadline);
    let (problem, is_mean_unbounded) = started_at_mean(model, oracle, options)?;
    // With a ray in hand, any feasible point settles the matter.
    options.warm_point("a two-stage program", problem.dimension())?;
    let mut horizon = is_mean_unbounded.then(|| improving_ray(model, &budget, deadline));
    let mut driver = driver(&problem, options)?;
    let mut ask = |query: &Query| if wants_cuts { tagged(oracle.query(query)?, query) } else { oracle.query(query) };
    let mut pause = matches!(horizon, Some(Some(_))).then_some(1);
    let journal = &mut budget.journal(&problem, |form| form.counts([usize::from(wants_cuts)]));
    let run = loop {
        match budget.run_until(pause, journal, driver.as_mut(), &mut ask, |_| {}) {
            Ok(outcome) if outcome.objective.is_none() && pause == Some(outcome.work.iterations) => {
                pause = Some(outcome.work.iterations + 1);
            }
            run => break run,
        }
    };

    let (mut outcome, mut failure) = match run {
        Ok(outcome) => (outcome, None),
        Err(SolveError::Run(error)) => (driver.outcome(Status::Stalled), Some(error)),
        Err(error) => return Err(error),
    };
    let mut ray = None;
    match failure.take_if(|error| halt(error).is_some()).as_ref().and_then(halt) {
        Some(BendersHalt::Limit(status)) => outcome.status = *status,
        Some(BendersHalt::Unbounded(point, scenario)) => {
            (outcome.point, outcome.objective) = (point.clone().into(), None);
            let is_proven = solve_second_stage(model, *scenario, outcome.point(), options)?.status == Status::Unbounded;
            ray = is_proven.then(|| Array1::zeros(point.len()));
            outcome.status = if is_proven { Status::Unbounded } else { Status::Stalled };
        }
        _ if outcome.objective.is_some() => {
            if horizon.is_none() && matches!(outcome.status, Status::Diverging | Status::Stalled) {
                horizon = Some(improving_ray(model, &budget, deadline));
            }
            if let Some(Some(found)) = horizon {
                (outcome.status, ray, failure) = (Status::Unbounded, Some(found), None);
            }
        }
        _ => {}
    }
    failure.map_or(Ok(()), Err)?;
    let cuts = outcome.cut_weights.iter().filter_map(|(tag, _)| tag.decode().ok()).collect();
    Ok((judge(oracle, outcome, ray, options), cuts))
}

fn halt(error: &RunError) -> Option<&BendersHalt> {
    if let Fault::Failed(cause) = &error.fault { cause.downcast_ref() } else { None }
}

/// Lets each cut carry itself into the outcome.
fn tagged(mut reply: Reply, query: &Query) -> Result<Reply, cutplane_core::OracleError> {
    for cut in &mut reply.cuts {
        cut.tag = Some(Tag::encode(&BendersCut::new(cut, query.point.view()))?);
    }
    Ok(reply)
}

/// Keeps only what the original first-stage rows bear out.
fn judge(
    oracle: &BendersOracle<'_>,
    outcome: Outcome,
    ray: Option<Array1<f64>>,
    options: &Options,
) -> TwoStageSolution {
    let mut solution = TwoStageSolution::new(outcome.status, outcome.method, outcome.work);
    solution.bound = outcome.bound.filter(|_| outcome.status != Status::Unbounded);
    if outcome.objective.is_none() && outcome.status != Status::Unbounded {
        return solution;
    }
    if check_point(oracle.first_stage(), outcome.point(), options.tolerance.unwrap_or(DEFAULT_TOLERANCE)).is_ok() {
        let is_unbounded = outcome.status == Status::Unbounded;
        solution.objective = outcome.objective.filter(|_| !is_unbounded);
        (solution.values, solution.improving_ray) = (Some(outcome.point), ray.filter(|_| is_unbounded));
    } else if solution.status.is_verdict() {
        solution.status = Status::Stalled;
    }
    solution
}
