//! Vertices of the linear programs over patterns.

use cutplane_core::{
    Assignment, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, LinearProgram, SparseMatrix, Status,
    relative_gap,
};
use cutplane_verify::check_point;
use ndarray::Array1;

use super::search::Search;
use crate::{Options, SolveError};

/// Moves an optimal relaxation to a vertex, which has at most one pattern for each size. The plan stays as it is.
///
/// Other statuses and limits are treated as by [`lp_vertex`](crate::lp_vertex).
pub fn cutting_stock_vertex(
    model: &CuttingStock,
    mut solution: CuttingSolution,
    options: &Options,
) -> Result<CuttingSolution, SolveError> {
    let patterns = solution.relaxation.primal.as_deref().unwrap_or_default();
    let row = |size: u64| model.sizes().binary_search_by(|other| size.cmp(other)).unwrap_or(model.sizes().len());
    let columns = patterns.iter().map(|pattern| pattern.pieces.iter().map(|&(size, count)| (row(size), count as f64)));
    let demands: Vec<f64> = model.demands().iter().map(|&demand| demand as f64).collect();
    let (matrix, most) = (SparseMatrix::from_columns(demands.len(), columns)?, vec![f64::INFINITY; demands.len()]);
    let master = LinearProgram::new(matrix, vec![1.0; patterns.len()], demands, most)?;
    purify(&master, &mut solution.relaxation, |pattern| &mut pattern.rolls, options)?;
    Ok(solution)
}

/// Moves an optimal mix of patterns to a vertex, which has at most one pattern for each agent and job.
///
/// Other statuses and limits are treated as by [`lp_vertex`](crate::lp_vertex).
pub fn assignment_vertex(
    model: &Assignment,
    mut solution: LagrangianSolution<Vec<JobPattern>>,
    options: &Options,
) -> Result<LagrangianSolution<Vec<JobPattern>>, SolveError> {
    let (patterns, rows) = (solution.primal.as_deref().unwrap_or_default(), model.jobs() + model.agents());
    let cost = |pattern: &JobPattern| -> Option<f64> {
        pattern.jobs.iter().map(|&job| model.costs().get((pattern.agent, job)).copied()).sum()
    };
    let costs: Vec<f64> = (patterns.iter().map(cost).collect::<Option<_>>())
        .ok_or_else(|| SolveError::BadOption("a pattern has an agent or a job that the model lacks".into()))?;
    let columns = patterns
        .iter()
        .map(|pattern| pattern.jobs.iter().copied().chain([model.jobs() + pattern.agent]).map(|row| (row, 1.0)));
    let matrix = SparseMatrix::from_columns(rows, columns)?;
    let master = LinearProgram::new(matrix, costs, vec![1.0; rows], vec![1.0; rows])?;
    purify(&master, &mut solution, |pattern| &mut pattern.share, options)?;
    Ok(solution)
}

/// Moves the `weight` of each pattern, which is a column of `master`, to a vertex that meets the solution's bound.
fn purify<P>(
    master: &LinearProgram,
    solution: &mut LagrangianSolution<Vec<P>>,
    weight: impl Fn(&mut P) -> &mut f64,
    options: &Options,
) -> Result<(), SolveError> {
    let (Status::Optimal, Some(patterns), Some(bound)) = (solution.status, &mut solution.primal, solution.bound) else {
        return Ok(());
    };
    let weights = Array1::from_iter(patterns.iter_mut().map(|pattern| *weight(pattern)));
    let tolerance = crate::oracle::settings(options).tolerance;
    let check = |values: Array1<f64>, _| {
        let objective = check_point(master, values.view(), tolerance).ok()?;
        (relative_gap(objective, bound) <= tolerance).then_some((objective, values))
    };
    match options.apply(|| Ok(Search::new(master, weights.view(), None, options).run(check)))? {
        Ok((objective, values)) => {
            patterns.iter_mut().zip(&values).for_each(|(pattern, &value)| *weight(pattern) = value);
            patterns.retain_mut(|pattern| *weight(pattern) > 0.0);
            (solution.objective, solution.violation) = (Some(objective), Some(violation(master, &values)));
        }
        Err(status) => solution.status = status,
    }
    Ok(())
}

/// The largest violation of a row, as a share of its activity or its demand.
fn violation(master: &LinearProgram, values: &Array1<f64>) -> f64 {
    let share = |(row, activity): (usize, f64)| {
        let (lower, upper) = (master.row_lower()[row], master.row_upper()[row]);
        (lower - activity).max(activity - upper) / activity.max(lower)
    };
    master.matrix().times(values.iter().copied()).into_iter().enumerate().map(share).fold(0.0, f64::max)
}
