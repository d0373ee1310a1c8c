//! Integer subproblems: by a short search, or by another solver whose claim is checked.

use cutplane_core::{Change, LpSolution, OracleError, Status, Tolerance, Unfinished, relative_gap};
use cutplane_search::Goal;
use cutplane_verify::check_improving_ray;

use super::{MOST_NODES, TOLERANCE, Warm};
use crate::integer::plain::optimum;

/// Another solver's tolerances may move its optimum by this share.
const AGREEMENT: f64 = 1e-7;

/// A verdict from at most `max_nodes` nodes.
pub(super) fn search(warm: &mut Warm, tolerance: Tolerance, max_nodes: usize) -> Result<LpSolution, OracleError> {
    let solution = optimum(warm, tolerance, max_nodes)?;
    if solution.status.is_verdict() { Ok(solution) } else { Err(Unfinished::now().into()) }
}

/// Another solver's `claim` on the integer program, as far as it can be checked and if that bears it out.
///
/// The program with the integer columns fixed at the claimed point must have the claimed optimum. Infeasibility has no
/// certificate, but a short search must not refute it.
pub(super) fn confirmed(warm: &mut Warm, mut claim: LpSolution) -> Result<Option<LpSolution>, OracleError> {
    if claim.status == Status::Infeasible {
        let own = optimum(warm, Goal::exact().tolerance, MOST_NODES)?;
        return Ok(if own.status.is_verdict() { Some(own) } else { own.values.is_none().then_some(claim) });
    }
    let model = warm.model();
    let Some(values) = claim.values.take().filter(|values| values.len() == model.columns()) else { return Ok(None) };
    let has_ray =
        claim.improving_ray.as_ref().is_some_and(|ray| check_improving_ray(model, ray.view(), TOLERANCE).is_ok());
    let (mut there, mut back) = (Vec::new(), Vec::new());
    for &column in model.integer_columns() {
        let (lower, upper, whole) =
            (model.column_lower()[column], model.column_upper()[column], values[column].round());
        if !(whole.is_finite() && (lower - TOLERANCE..=upper + TOLERANCE).contains(&whole)) {
            return Ok(None);
        }
        there.push(Change::ColumnBounds(column, whole, whole));
        back.push(Change::ColumnBounds(column, lower, upper));
    }
    warm.change(&there)?;
    let fixed = warm.solve();
    warm.change(&back)?;
    let fixed = fixed?;
    let holds = match (claim.status, fixed.status, fixed.objective, claim.bound) {
        (Status::Unbounded, _, Some(_), _) => has_ray,
        (Status::Optimal, Status::Optimal, Some(objective), Some(bound)) => relative_gap(objective, bound) <= AGREEMENT,
        _ => false,
    };
    (claim.objective, claim.values) = (fixed.objective, fixed.values);
    Ok(holds.then_some(claim))
}
