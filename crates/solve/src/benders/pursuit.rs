//! From the master's outcome to a checked verdict.

use std::time::Instant;

use cutplane_core::{Oracle, Outcome, Query, Reply, Status, Tag, TwoStageProgram, TwoStageSolution};
use cutplane_drivers::{Fault, RunError};
use cutplane_oracles::{BendersHalt, BendersOracle, Farm, ScenarioBlocks};
use cutplane_verify::check_point;
use ndarray::Array1;

use super::{BendersCut, DEFAULT_TOLERANCE, solve_second_stage};
use crate::budget::Budget;
use crate::oracle::driver;
use crate::{Options, SolveError};

/// A direction of length one must improve the objective by this share of the largest cost to count as a ray.
const DESCENT: f64 = 1e-7;

fn blocks<'a>(model: &'a TwoStageProgram, options: &Options) -> Result<ScenarioBlocks<'a>, SolveError> {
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
    let budget = Budget::new(options);
    let deadline = options.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    oracle.set_deadline(deadline);
    let (start, is_mean_unbounded) = mean_solution(model, options)?;
    let mut problem = oracle.problem()?;
    if let Some(start) = start {
        problem = problem.with_start(start)?;
    }
    // With a ray in hand, any feasible point settles the matter.
    let mut ray = if is_mean_unbounded { improving_ray(model, &budget, deadline)? } else { None };
    let mut driver = driver(&problem, options)?;
    let mut ask = |query: &Query| if wants_cuts { tagged(oracle.query(query)?, query) } else { oracle.query(query) };
    let mut pause = ray.as_ref().map(|_| 1);
    let run = loop {
        match budget.run_until(pause, driver.as_mut(), &mut ask, |_| {}) {
            Ok(outcome) if outcome.objective.is_none() && pause == Some(outcome.work.iterations) => {
                pause = Some(outcome.work.iterations + 1);
            }
            run => break run,
        }
    };

    let (mut outcome, mut failure) = match run {
        Ok(outcome) => (outcome, None),
        Err(error) => (driver.outcome(Status::Stalled), Some(error)),
    };
    match failure.take_if(|error| halt(error).is_some()).as_ref().and_then(halt) {
        Some(BendersHalt::Limit(status)) => outcome.status = *status,
        Some(BendersHalt::Unbounded(point, scenario)) => {
            (outcome.point, outcome.objective) = (point.clone().into(), None);
            let is_proven = solve_second_stage(model, *scenario, outcome.point(), options)?.status == Status::Unbounded;
            ray = is_proven.then(|| Array1::zeros(point.len()));
            outcome.status = if is_proven { Status::Unbounded } else { Status::Stalled };
        }
        _ if outcome.objective.is_some() => {
            if !is_mean_unbounded && matches!(outcome.status, Status::Diverging | Status::Stalled) {
                ray = improving_ray(model, &budget, deadline).unwrap_or(None);
            }
            if ray.is_some() {
                (outcome.status, failure) = (Status::Unbounded, None);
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

/// The first stage that is best if everything takes its mean, if one is found; and whether that program is unbounded.
fn mean_solution(model: &TwoStageProgram, options: &Options) -> Result<(Option<Vec<f64>>, bool), SolveError> {
    let mean = model.realize(model.means().view())?.with_integer_columns(Vec::new())?;
    let Ok(solution) = options.subproblem_solver().load(&mean).and_then(|mut subproblem| subproblem.solve()) else {
        return Ok((None, false));
    };
    let first_stage = |values: Array1<f64>| {
        values.into_iter().enumerate().filter(|(column, _)| model.is_first_stage(*column)).map(|pair| pair.1).collect()
    };
    Ok((solution.values.map(first_stage), solution.status == Status::Unbounded))
}

/// A first-stage direction that every scenario can follow for ever, at a gain. It is found on this machine alone.
fn improving_ray(
    model: &TwoStageProgram,
    budget: &Budget<'_>,
    deadline: Option<Instant>,
) -> Result<Option<Array1<f64>>, SolveError> {
    let (cone, side) = (model.recession()?, budget.side_options());
    let mut oracle = BendersOracle::new(Farm::new(blocks(&cone, budget.options)?));
    oracle.set_deadline(deadline);
    let outcome = match crate::solve(&oracle.problem()?, &mut oracle, &side.with_tolerance(0.1 * DESCENT)) {
        Err(SolveError::Run(error)) if halt(&error).is_some() => return Ok(None),
        outcome => outcome?,
    };
    let largest_cost = model.core().costs().fold(0.0, |most: f64, cost| most.max(cost.abs()));
    let is_descent = model.core().sense().sign() * outcome.objective() < -DESCENT * largest_cost;
    Ok((is_descent && check_point(oracle.first_stage(), outcome.point(), 0.1 * DESCENT).is_ok())
        .then_some(outcome.point))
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
