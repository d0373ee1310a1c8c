//! A program with integer marks and no structure: for the solver in reserve, or else for plain branch and bound.

use cutplane_core::{LinearProgram, LpSolution, Status, Tolerance, Units};
use cutplane_verify::check_improving_ray;

use super::plain::{Plain, follow_ray, optimum};
use super::point::{FEASIBILITY, Original, Point, dense};
use super::searcher::Searcher;
use crate::subproblems::{MOST_NODES, Warm};
use crate::{Options, SolveError};

pub(super) const METHOD: &str = "branch-and-bound";
/// The solver in reserve gets this share of the gap, since its point is solved for again.
const GAP_SHARE: f64 = 0.9;

pub(super) fn solve(model: &LinearProgram, options: &Options) -> Result<LpSolution, SolveError> {
    let original = Original::new(model, options);
    let (units, mut searcher) = (original.units(), original.searcher(options, [].into_iter())?);
    let (balanced, columns) = (units.program(model)?, Vec::from_iter(0..model.columns()));
    if let Some(method) = ask_reserve(&original, (&balanced, &columns, &units), &mut searcher)? {
        return Ok(original.solution(&searcher, method));
    }
    let mut warm = Warm::new(&balanced);
    searcher.explore(&mut Plain::part(&mut warm, &columns, &units)?, &[], |_| false)?;
    let mut solution = original.solution(&searcher, METHOD);
    if solution.status == Status::Stalled
        && solution.bound.is_none()
        && let Ok(LpSolution { improving_ray: Some(ray), .. }) = warm.solve()
        && let ray = ray * &units.variables
        && check_improving_ray(model, ray.view(), FEASIBILITY).is_ok()
    {
        let length = ray.fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
        follow_ray(model, ray / length, &mut solution, |plain| solve(plain, &options.aside()))?;
    }
    Ok(solution)
}

/// Gives the `searcher` what the reserve finds, as far as that can be checked, in a `balanced` program of these `columns`
/// that holds every point below the cutoff. Returns the reserve's name if that ends the solve.
pub(super) fn ask_reserve(
    original: &Original<'_>,
    (balanced, columns, units): (&LinearProgram, &[usize], &Units),
    searcher: &mut Searcher<'_, Point>,
) -> Result<Option<&'static str>, SolveError> {
    // The reserve keeps no checkpoint, and heeds neither a cutoff nor a count of nodes.
    let options = searcher.options;
    let is_free = !options.checkpoints.are_wanted() && options.cutoff.is_none() && options.max_iterations.is_none();
    let Some(reserve) = options.reserve().filter(|_| is_free) else { return Ok(None) };
    let (goal, sign) = (searcher.record.goal, balanced.sense().sign());
    // Unless the objective is zero, no more than a tolerance of what is allowed there is allowed beside the relative gap.
    let absolute = goal.allowed_gap(0.0) / units.objective
        * if goal.tolerance.absolute.is_some() { 1.0 } else { goal.tolerance.relative };
    // Its relative gap is that of the objective without the constant.
    let relative = if balanced.constant() == 0.0 { goal.tolerance.relative } else { 0.0 };
    let tolerance = Tolerance { relative, absolute: Some(absolute) }.times(GAP_SHARE);
    let Ok(claim) = reserve.load(balanced).and_then(|mut loaded| loaded.search(tolerance)) else { return Ok(None) };
    let found = claim.values.filter(|values| values.len() == balanced.columns());
    let found = found.map(|values| dense(&Vec::from_iter(columns.iter().copied().zip(values)), units.variables.len()));
    if let Some((value, point)) = found.and_then(|values| original.completed(values * &units.variables)) {
        searcher.record.offer(value, point);
    }
    let bound = match claim.status {
        // Infeasibility has no certificate, but a short search must not refute it.
        Status::Infeasible => {
            optimum(&mut Warm::new(balanced), goal.tolerance, MOST_NODES)?.values.is_none().then_some(f64::INFINITY)
        }
        _ => claim.bound.map(|bound| sign * units.objective * bound),
    };
    let (best, bound) = (searcher.record.value(), bound.unwrap_or(f64::NEG_INFINITY));
    // No bound may pass a point of the program.
    let is_own = |point: &Point| point.iter().all(|entry| columns.binary_search(&entry.0).is_ok());
    let is_sound = !searcher.record.point().is_some_and(is_own) || bound - best <= goal.allowed_gap(best);
    let is_closed = is_sound && (bound == f64::INFINITY || searcher.record.closes(bound));
    if !is_closed && (claim.status.is_verdict() || !is_sound) {
        return Ok(None);
    }
    searcher.record.work.iterations += claim.work.iterations.max(usize::from(is_closed));
    searcher.raise(bound);
    Ok(searcher.is_over().then_some(claim.method))
}
