//! Benders decomposition of a program with integer marks, by its linking columns.

use cutplane_core::{
    Change, Deadline, LinearProgram, LpSolution, OracleError, Status, Tolerance, Unfinished, without_rounding,
};
use cutplane_drivers::{Fault, RunError};
use cutplane_oracles::{UnboundedBlock, UnboundedScenario};
use cutplane_search::Goal;
use cutplane_structure::Split;
use ndarray::Array1;
use rayon::prelude::*;

use super::cuts::{Cuts, METHOD, Recourse};
use super::fixes::whole_bounds;
use super::point::Original;
use super::searcher::Searcher;
use crate::decomposition::benders::{identity, open};
use crate::{Options, SolveError};

/// Whether all these `columns` of `model` are binary.
pub(super) fn are_binary(model: &LinearProgram, mut columns: impl Iterator<Item = usize>) -> bool {
    let bounds = whole_bounds(model);
    columns.all(|column| model.is_integer(column) && bounds[column][0] >= 0.0 && bounds[column][1] <= 1.0)
}

fn has_integer_block(model: &LinearProgram, split: &Split) -> bool {
    model.integer_columns().iter().any(|&column| split.homes()[column].is_some())
}

/// Whether cuts can describe the blocks: they are linear, or all that links them is binary.
pub(crate) fn suits(model: &LinearProgram, split: &Split) -> bool {
    !has_integer_block(model, split) || (split.spanning_rows() == 0 && are_binary(model, split.linking_columns()))
}

/// Passes over the error that says that a block is unbounded, which leaves the search without a verdict.
pub(super) fn bounded(searched: Result<(), SolveError>) -> Result<(), SolveError> {
    match searched {
        Err(SolveError::Run(RunError { fault: Fault::Failed(cause), .. }))
            if cause.is::<UnboundedBlock>() || cause.is::<UnboundedScenario>() =>
        {
            Ok(())
        }
        searched => searched,
    }
}

/// The optima of so many integer `programs`, each with its weight: their weighted sum and their values, unless one has no point.
pub(super) fn optima(
    count: usize,
    program: impl Fn(usize) -> Result<(f64, LinearProgram), SolveError> + Sync,
    (options, tolerance): (&Options, Tolerance),
) -> Result<Option<(f64, Vec<f64>)>, OracleError> {
    let (solver, deadline) = (options.subproblem_solver(), Deadline::current());
    let optimum = |index| -> Result<Option<(f64, Array1<f64>)>, OracleError> {
        let (weight, program) = program(index)?;
        let units = Original::new(&program, options).units();
        match solver.load(&units.program(&program)?)?.search(tolerance)? {
            LpSolution { status: Status::Infeasible, .. } => Ok(None),
            LpSolution { status: Status::Optimal, values: Some(values), .. } => {
                let values = values * &units.variables;
                Ok(Some((weight * program.costs().dot(&values), values)))
            }
            _ => Err(Unfinished::now().into()),
        }
    };
    let found: Result<Vec<_>, _> = (0..count).into_par_iter().map(|index| deadline.within(|| optimum(index))).collect();
    let found: Option<(Vec<f64>, Vec<_>)> = found?.into_iter().collect();
    Ok(found.map(|(costs, values)| (costs.iter().sum(), values.into_iter().flatten().collect())))
}

/// The cost of the blocks of `model` once its linking columns have the values of `plan`, and all its columns there.
fn whole_blocks(
    model: &LinearProgram,
    split: &Split,
    plan: &[f64],
    effort: (&Options, Tolerance),
) -> Result<Option<(f64, Array1<f64>)>, OracleError> {
    let (mut values, mut parts) = (Array1::zeros(model.columns()), vec![(Vec::new(), Vec::new()); split.blocks()]);
    split.linking_columns().zip(plan).for_each(|(column, &value)| values[column] = value);
    for (column, home) in split.homes().iter().enumerate().filter_map(|(column, home)| Some((column, (*home)?))) {
        parts[home].0.extend(model.matrix().column(column).map(|entry| entry.0));
        parts[home].1.push(column);
    }
    let (taken, mut terms) = (model.matrix().times(values.iter().copied()), vec![0.0; model.rows()]);
    for (column, value) in split.linking_columns().zip(plan) {
        model.matrix().column(column).for_each(|(row, entry)| terms[row] += (entry * value).abs());
    }
    let program = |block: usize| {
        let (mut rows, columns) = parts[block].clone();
        rows.sort_unstable();
        rows.dedup();
        let left = |(place, &row): (usize, &usize)| {
            let less = |bound: f64| without_rounding(bound - taken[row], terms[row]);
            Change::RowBounds(place, less(model.row_lower()[row]), less(model.row_upper()[row]))
        };
        let mut program = model.select(&rows, &columns)?;
        program.change(&Vec::from_iter(rows.iter().enumerate().map(left)))?;
        Ok((1.0, program))
    };
    let Some((cost, optima)) = optima(parts.len(), program, effort)? else { return Ok(None) };
    parts.iter().flat_map(|part| &part.1).zip(&optima).for_each(|(&column, &value)| values[column] = value);
    Ok(Some((cost, values)))
}

pub(super) fn solve(model: &LinearProgram, split: &Split, options: &Options) -> Result<LpSolution, SolveError> {
    let (mut oracle, original) = (open(model.clone(), split, options)?.0, Original::new(model, options));
    let marked = || {
        let mut identity = identity(model, split.homes());
        identity.digest.counts(model.integer_columns().iter().copied());
        identity
    };
    let mut searcher = Searcher::new(options, marked, original.objective())?;
    let (given, (problem, units)) =
        (options.warm_point("a Benders decomposition", model.columns())?, oracle.problem()?);
    let problem = problem.with_start(oracle.point(given.as_ref().map(|values| values.view())))?;
    let integer =
        Vec::from_iter(split.linking_columns().enumerate().filter(|it| model.is_integer(it.1)).map(|it| it.0));
    // The best plan so far keeps its blocks' values, since a deadline would leave no time to find them again.
    let (sign, has_recourse, mut best) =
        (model.sense().sign(), has_integer_block(model, split), None::<(f64, Array1<f64>)>);
    let mut recourse = |plan: &[f64], tolerance| {
        let Some((cost, values)) = whole_blocks(model, split, plan, (options, tolerance))? else { return Ok(None) };
        let value = sign * model.costs().dot(&values);
        best = best.take().filter(|best| best.0 <= value).or(Some((value, values)));
        Ok(Some(sign * cost))
    };
    if oracle.crossed_bounds().is_none() {
        let aside = Options { trusts_oracle: true, distrusts_start: true, ..searcher.aside() };
        let recourse = has_recourse.then_some(&mut recourse as Recourse<'_>);
        bounded(Cuts::search((&problem, units), (&mut oracle, recourse), &integer, (&mut searcher, aside)))?;
    }
    let recovered =
        |plan: &Vec<f64>| match best.filter(|best| split.linking_columns().zip(plan).all(|(j, x)| best.1[j] == *x)) {
            Some((_, values)) => Ok(Some(values)),
            None if has_recourse => {
                whole_blocks(model, split, plan, (options, Goal::exact().tolerance)).map(|found| Some(found?.1))
            }
            None => oracle.values(plan.as_slice().into()),
        };
    let values = Deadline::NEVER.within(|| searcher.record.point().map(recovered)).transpose();
    Ok(original.with_point(searcher.ending(METHOD), values.map_err(SolveError::Recovery)?.flatten()))
}
