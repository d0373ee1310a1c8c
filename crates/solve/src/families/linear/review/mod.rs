//! A second opinion from the simplex method, where the interior method has no verdict or one that is open to doubt.
//!
//! The check of a point gives each row an allowance, so it can pass over a slight contradiction; the check of the duals
//! can likewise pass over a gentle ray. The check of a ray has no such weakness, so a ray that passes overrules them.

mod doubt;
mod pivoting;

use cutplane_core::{Balance, LinearProgram, LpSolution, Status};

use super::formulation::tolerance;
use crate::Method;
use crate::run::Supervisor;

/// Up to this many rows, columns and entries in all, a second opinion costs so little that every point gets one.
const SMALL: usize = 500;
/// Beyond either of these, the simplex method may take far longer than the interior method has.
const MOST_ROWS: usize = 5_000;
const MOST_SIZE: usize = 200_000;
/// Two objectives that are each within the tolerance of the optimum differ by at most this many tolerances.
const AGREEMENT: f64 = 2.0;

fn size(model: &LinearProgram) -> usize {
    model.rows() + model.columns() + model.matrix().entries()
}

fn is_affordable(model: &LinearProgram) -> bool {
    model.rows() <= MOST_ROWS && size(model) <= MOST_SIZE
}

/// Whether an `optimum` would get a second opinion that a more accurate one might spare.
pub(super) fn invites_review(model: &LinearProgram, optimum: &LpSolution, tolerance: f64) -> bool {
    size(model) > SMALL && is_affordable(model) && doubt::is_doubtful(model, optimum, tolerance)
}

/// `first`, unless the simplex method has a checked verdict that mends it.
pub(super) fn reviewed(model: &LinearProgram, first: LpSolution, supervisor: &Supervisor<'_>) -> LpSolution {
    let tolerance = tolerance(supervisor.options);
    let is_wanted = || match first.status {
        Status::Stalled => supervisor.options.method == Method::Auto,
        Status::Optimal | Status::Unbounded => {
            size(model) <= SMALL || doubt::is_doubtful(model, &first, tolerance.relative)
        }
        _ => false,
    };
    if !is_affordable(model) || !is_wanted() {
        return first;
    }
    tracing::debug!(status = %first.status, "asking the simplex method");
    let start = first.values.as_ref().filter(|_| first.status == Status::Optimal && size(model) > SMALL);
    let Some(mut second) = pivoting::solve(model, start, supervisor) else { return first };
    let overrules = match (first.status, second.status, first.objective.zip(second.objective)) {
        (Status::Optimal, Status::Optimal, Some((one, other))) => {
            !Balance::of(model).is_closed(one, other, tolerance.times(AGREEMENT))
        }
        (Status::Unbounded, status, _) => status == Status::Infeasible,
        _ => true,
    };
    (second.method, second.work) = ("simplex", first.work);
    if overrules { second } else { first }
}
