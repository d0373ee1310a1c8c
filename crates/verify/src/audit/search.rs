//! The audit of what an integer search claims beyond a feasible point.

use cutplane_core::{Sense, Status};

use super::{Findings, NO_POINT, OPEN_GAP, needs_point};
use crate::{Place, Rejection};

/// Checks that the `whole` values are so, each given with its column, and that the figures suit each other and the
/// `status`. The point itself is left to the model's own audit, and the bound rests on the search.
pub fn audit_search(
    (status, sense): (Status, Sense),
    [objective, bound]: [Option<f64>; 2],
    whole: impl IntoIterator<Item = (usize, f64)>,
    tolerance: f64,
) -> Result<(), Rejection> {
    let mut findings = Findings::of(status);
    for (column, value) in whole {
        findings.0.require(Place::Column(column), "its value is not whole", (value - value.round()).abs(), 1.0, 0.0);
    }
    findings.demand(objective.is_some() || status == Status::Unbounded || !needs_point(status), NO_POINT);
    findings.demand(objective.is_none() || status != Status::Infeasible, "there is a point, so the model is feasible");
    if let Some(objective) = objective {
        let gap = bound.map_or(f64::INFINITY, |bound| sense.sign() * (objective - bound));
        let (size, open) = (objective.abs().max(1.0), if status == Status::Optimal { gap } else { 0.0 });
        findings.0.require(Place::Whole, "the bound has passed the objective", -gap.min(0.0), size, tolerance);
        findings.0.require(Place::Whole, OPEN_GAP, open, size, tolerance);
    }
    findings.0.or(())
}
