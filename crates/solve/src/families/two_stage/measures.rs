//! What the randomness is worth, and how far a sample's plan can be trusted.

use cutplane_core::{Deadline, LinearProgram, Status, TwoStageProgram, TwoStageSolution, WarmStart};
use ndarray::{Array1, ArrayView1};
use rayon::prelude::*;

use super::{Benders, solve_two_stage};
use crate::model::{Job, Warning};
use crate::{Options, SolveError};

/// The number of fresh samples, as Mak, Morton and Wood advise,
const BATCHES: u64 = 30;
/// and Student's quantiles of 97.5% and 95% for a mean of so many.
const TWO_SIDED: f64 = 2.0452;
const ONE_SIDED: f64 = 1.6991;

/// What a stochastic program's optimum gains over a plan for the mean, and loses to foresight (Birge, 1982).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Information {
    /// The value of the stochastic solution. It is infinite if the plan for the mean fails in some scenario, and
    /// missing if the program at its mean has no optimum.
    pub vss: Option<f64>,
    /// The expected value of perfect information. It is missing if some scenario by itself has no optimum.
    pub evpi: Option<f64>,
}

/// What fresh samples say of a plan, each figure with 95% confidence (Mak, Morton and Wood, 1999).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Confidence {
    /// The interval of its expected objective under the whole distribution.
    pub objective: [f64; 2],
    /// The most by which that is worse than the whole model's optimum.
    pub gap: f64,
}

/// The values of information in `model`, whose optimal objective is `optimum`. A limit of the `options` leaves them out.
pub fn information_values(model: &TwoStageProgram, optimum: f64, options: &Options) -> Result<Information, SolveError> {
    let (core, solver) = (model.core(), options.subproblem_solver());
    let solve = |program: LinearProgram| {
        let solved = solver.load(&program.with_integer_columns(Vec::new()).ok()?).ok()?.solve().ok()?;
        solved.objective.zip(solved.values).filter(|_| solved.status == Status::Optimal)
    };
    options.apply(|| {
        let (sign, deadline) = (core.sense().sign(), Deadline::current());
        let mut vss = None;
        if let Some((_, values)) = solve(model.realize(model.means().view())?) {
            let plan = Array1::from_iter((0..core.columns()).filter(|&j| model.is_first_stage(j)).map(|j| values[j]));
            let expected = Benders::new(model, &options.aside())?.separate(plan.view())?.objective;
            vss = Some(expected.map_or(f64::INFINITY, |expected| (sign * (expected - optimum)).max(0.0)));
        }
        let foreseen = |scenario: usize| {
            let mut values = Array1::zeros(model.elements().len());
            let probability = model.scenario(scenario, values.view_mut());
            let own =
                deadline.within(|| solve(model.realize(values.view()).ok().filter(|_| Deadline::reached().is_none())?));
            Some(probability * sign * (optimum - own?.0))
        };
        let gains: Option<Vec<f64>> = (0..model.scenarios()?).into_par_iter().map(foreseen).collect();
        Ok(Information { vss, evpi: gains.map(|gains| gains.iter().sum::<f64>().max(0.0)) })
    })
}

/// Tries the first stage `plan` on 30 fresh samples of the size of `model`'s, and solves each.
///
/// There is no answer if the plan fails in one of their scenarios, or if one is not solved within the limits.
pub fn plan_confidence(
    model: &TwoStageProgram,
    plan: ArrayView1<'_, f64>,
    options: &Options,
) -> Result<Option<Confidence>, SolveError> {
    let (size, seed) = model.sample().ok_or(SolveError::NotFor { option: "confidence", models: "samples" })?;
    options.apply(|| {
        let (options, mut costs, mut gaps) =
            (options.aside().with_warm_start(WarmStart::at(plan.to_owned())), Vec::new(), Vec::new());
        for batch in 1..=BATCHES {
            let fresh = model.clone().sampled(size, seed.wrapping_add(batch))?;
            let Some(cost) = Benders::new(&fresh, &options)?.separate(plan)?.objective else { return Ok(None) };
            let best = solve_two_stage(&fresh, &options)?;
            let Some(bound) = best.bound.filter(|_| best.status == Status::Optimal) else { return Ok(None) };
            costs.push(cost);
            gaps.push((model.core().sense().sign() * (cost - bound)).max(0.0));
        }
        let [(cost, doubt), (gap, spread)] = [costs, gaps].map(|sample| {
            let sample = Array1::from(sample);
            (sample.sum() / BATCHES as f64, sample.std(1.0) / (BATCHES as f64).sqrt())
        });
        Ok(Some(Confidence {
            objective: [-1.0, 1.0].map(|side| cost + side * TWO_SIDED * doubt),
            gap: gap + ONE_SIDED * spread,
        }))
    })
}

/// The figures that `job` asks for about the `solution` of `model`.
pub(super) fn measures(
    model: &TwoStageProgram,
    solution: &TwoStageSolution,
    job: &mut Job<'_>,
) -> Result<Vec<(&'static str, f64)>, SolveError> {
    let (mut figures, optimum) = (Vec::new(), solution.objective.filter(|_| solution.status == Status::Optimal));
    if job.choices.information {
        let values = optimum.map(|optimum| information_values(model, optimum, &job.options_left())).transpose()?;
        for (what, value) in [("vss", values.and_then(|it| it.vss)), ("evpi", values.and_then(|it| it.evpi))] {
            match value {
                Some(value) => figures.push((what, value)),
                None => job.warn(Warning::Unmeasured {
                    what,
                    cause: "a program that it rests on was not solved to an optimum",
                }),
            }
        }
    }
    if job.choices.confidence {
        let plan = solution.values.as_ref().filter(|_| optimum.is_some());
        match plan.map(|plan| plan_confidence(model, plan.view(), &job.options_left())).transpose()?.flatten() {
            Some(Confidence { objective: [low, high], gap }) => {
                figures.extend([("plan_low", low), ("plan_high", high), ("plan_gap", gap)]);
            }
            None => job.warn(Warning::Unmeasured {
                what: "the plan's confidence",
                cause: "the plan fails in a fresh scenario, or a sample was not solved to an optimum",
            }),
        }
    }
    Ok(figures)
}
