//! A two-stage program with integer marks.

use cutplane_core::{
    Deadline, LinearProgram, LpSolution, OracleError, Status, Tolerance, TwoStageProgram, TwoStageSolution,
};
use cutplane_search::Goal;
use ndarray::{Array1, ArrayView1};

use super::benders::{are_binary, bounded, optima};
use super::cuts::{Cuts, METHOD, Recourse};
use super::point::Original;
use super::searcher::Searcher;
use super::whole;
use crate::families::two_stage::{extensive, formulation, horizon, identity};
use crate::{Options, SolveError};

/// Whether cuts can describe the second stage: it is linear, or the first is binary.
pub(crate) fn decomposes(model: &TwoStageProgram) -> bool {
    let first = (0..model.core().columns()).filter(|&column| model.is_first_stage(column));
    model.integer_recourse().next().is_none() || are_binary(model.core(), first)
}

fn second_stage(
    model: &TwoStageProgram,
    scenario: usize,
    plan: ArrayView1<'_, f64>,
) -> Result<LinearProgram, SolveError> {
    Ok(model.second_stage(scenario, plan)?.with_integer_columns(model.integer_recourse().collect())?)
}

/// The best whole second stage of one `scenario` after `plan`.
pub(crate) fn solve_second_stage(
    model: &TwoStageProgram,
    scenario: usize,
    plan: ArrayView1<'_, f64>,
    options: &Options,
) -> Result<LpSolution, SolveError> {
    whole::solve(&second_stage(model, scenario, plan)?, &options.aside())
}

/// The expected cost of the whole second stages after `plan`, and their values one after another.
fn recourse(
    model: &TwoStageProgram,
    plan: &[f64],
    effort: (&Options, Tolerance),
) -> Result<Option<(f64, Vec<f64>)>, OracleError> {
    let program = |scenario| {
        let probability = model.scenario(scenario, Array1::zeros(model.elements().len()).view_mut());
        Ok((probability, second_stage(model, scenario, plan.into())?))
    };
    optima(model.scenarios()?, program, effort)
}

pub(crate) fn solve(model: &TwoStageProgram, options: &Options) -> Result<TwoStageSolution, SolveError> {
    let (first, [can_hand_out, can_solve_whole]) = (model.first_stage()?, extensive::limits(model));
    let decomposed = decomposes(model).then(|| decompose(model, &first, can_hand_out, options)).transpose()?;
    let mut solution = match decomposed {
        Some(solution) if solution.status != Status::Stalled || !can_solve_whole => solution,
        None if !can_solve_whole => {
            let cause = "integer recourse after a first stage that is not binary is solved whole, and this model is too \
                         large for that: take a sample, or relax it";
            return Err(SolveError::BadOption(cause.into()));
        }
        tried => {
            let options = if tried.is_some() { options.without_checkpoints() } else { options.clone() };
            let whole = whole::solve(&model.extensive_form()?, &options.restarted(None))?;
            let mut solution = extensive::restated(whole, first.columns());
            solution.was_solved_whole = tried.is_some();
            solution
        }
    };
    solution.extensive.take_if(|_| !options.wants_recourse);
    Ok(solution)
}

fn decompose(
    model: &TwoStageProgram,
    first: &LinearProgram,
    can_hand_out: bool,
    options: &Options,
) -> Result<TwoStageSolution, SolveError> {
    let (mut oracle, sign) = (formulation::open(model, options)?, first.sense().sign());
    let marked = || {
        let mut identity = identity(model);
        identity.digest.counts(model.core().integer_columns().iter().copied());
        identity
    };
    let mut searcher = Searcher::new(options, marked, (first.sense(), oracle.blocks().objective_size, None))?;
    let (problem, units, _) = horizon::started_at_mean(&oracle, options)?;
    let problem = options.started("a two-stage program", &problem)?;
    // The best plan so far keeps its second stages, since a deadline would leave no time to find them again.
    let (has_recourse, mut best) = (model.integer_recourse().next().is_some(), None::<(f64, Vec<f64>)>);
    let mut cost_of = |plan: &[f64], tolerance| {
        let Some((cost, values)) = recourse(model, plan, (options, tolerance))? else { return Ok(None) };
        let value = sign * (first.costs().dot(&ArrayView1::from(plan)) + cost);
        best = best.take().filter(|best| best.0 <= value).or(Some((value, [plan, &values].concat())));
        Ok(Some(cost))
    };
    let (aside, cost_of) =
        (Options { trusts_oracle: true, ..searcher.aside() }, has_recourse.then_some(&mut cost_of as Recourse<'_>));
    bounded(Cuts::search((&problem, units), (&mut oracle, cost_of), first.integer_columns(), (&mut searcher, aside)))?;

    let (ending, plan) = (searcher.ending(METHOD), searcher.record.point());
    if options.wants_recourse && can_hand_out {
        let recovered = |plan: &Vec<f64>| match best.filter(|best| best.1.starts_with(plan)) {
            Some((_, values)) => Ok(values),
            None if has_recourse => recourse(model, plan, (options, Goal::exact().tolerance))
                .map(|found| [plan.clone(), found.unwrap_or_default().1].concat()),
            None => oracle.recourse(plan.as_slice().into()).map(|later| [plan.clone(), later].concat()),
        };
        let values = Deadline::NEVER.within(|| plan.map(recovered)).transpose().map_err(SolveError::Recovery)?;
        let form = model.extensive_form()?;
        let values = values.filter(|values| values.len() == form.columns()).map(Array1::from);
        return Ok(extensive::restated(Original::new(&form, options).with_point(ending, values), first.columns()));
    }
    let values = plan.map(|plan| Array1::from(plan.clone()));
    let is_sound = values.iter().all(|values| Original::new(first, options).checked(values.clone()).is_some());
    let mut solution =
        TwoStageSolution::new(if is_sound { ending.status } else { Status::Stalled }, METHOD, ending.work);
    if is_sound {
        (solution.objective, solution.bound, solution.values) = (ending.objective, ending.bound, values);
    }
    Ok(solution)
}
