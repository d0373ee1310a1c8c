//! A model whose rows conflict by less than their allowance, as rounded data makes them, is not infeasible.

use cutplane_core::{Balance, Change, LinearProgram, LpSolution, Status, Tolerance};
use cutplane_verify::{check_point, conflict_of};

use super::candidate::Candidate;
use super::check::checked;
use crate::SolveError;

/// The rows of a conflict give way by this many times the least that would do, which leaves them an interior.
const MARGIN: f64 = 1.5;
/// Loosening one conflict may bring another to light, so many times.
const MOST_CONFLICTS: usize = 8;

/// `first`, unless it calls `model` infeasible and `solve` finds a point once the rows give way within `tolerance`.
pub(super) fn within_allowance(
    model: &LinearProgram,
    first: LpSolution,
    tolerance: Tolerance,
    mut solve: impl FnMut(&LinearProgram) -> Result<LpSolution, SolveError>,
) -> Result<LpSolution, SolveError> {
    let (mut loosened, mut latest) = (None::<LinearProgram>, None::<LpSolution>);
    for _ in 0..MOST_CONFLICTS {
        let Some(ray) = &latest.as_ref().unwrap_or(&first).farkas_ray else { break };
        let conflict = conflict_of(loosened.as_ref().unwrap_or(model), ray.view(), tolerance.relative);
        let Some(conflict) = conflict.ok().filter(|conflict| *conflict < tolerance.relative) else { break };
        let (balance, share) = (Balance::of(model), MARGIN * conflict);
        let loosened = loosened.get_or_insert_with(|| model.clone());
        let give_way = |(row, _): (usize, &f64)| {
            let room = |side: f64| share * balance.activity(row).floor(side);
            let (lower, upper) = (loosened.row_lower()[row], loosened.row_upper()[row]);
            if ray[row] > 0.0 {
                Change::RowBounds(row, lower - room(model.row_lower()[row]), upper)
            } else {
                Change::RowBounds(row, lower, upper + room(model.row_upper()[row]))
            }
        };
        let changes: Vec<_> = ray.iter().enumerate().filter(|(_, weight)| **weight != 0.0).map(give_way).collect();
        loosened.change(&changes)?;
        latest = Some(solve(loosened)?);
    }
    let Some(latest) = latest else { return Ok(first) };
    let (method, work) = (latest.method, latest.work);
    let mut solution = restated(model, latest, tolerance).unwrap_or(first);
    (solution.method, solution.work) = (method, work);
    Ok(solution)
}

/// The optimum or the ray of the loosened model, if it holds on `model` itself.
fn restated(model: &LinearProgram, solution: LpSolution, tolerance: Tolerance) -> Option<LpSolution> {
    match solution.status {
        Status::Optimal => checked(
            model,
            &mut Candidate { values: solution.values, duals: solution.duals, ..Candidate::default() },
            tolerance,
        ),
        Status::Unbounded => {
            check_point(model, solution.values.as_ref()?.view(), tolerance.relative).is_ok().then_some(solution)
        }
        _ => None,
    }
}
