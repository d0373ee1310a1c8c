//! The best point and bound that a run which was cut short can still prove.
//!
//! The method's iterates are feasible only in the limit. But a multiple of the point often is feasible, as in
//! covering and packing, and so is a multiple of the duals (Farley 1990).

use cutplane_core::{LinearProgram, LpSolution, Status};
use cutplane_verify::{check_duals, check_point};
use ndarray::Array1;

use super::candidate::Candidate;

/// A solution of the given `status` with whatever in `candidate` can be made to pass its check.
pub(super) fn best_so_far(model: &LinearProgram, candidate: Candidate, status: Status, tolerance: f64) -> LpSolution {
    let mut solution = LpSolution::new(status);
    let points = candidate.values.into_iter().flat_map(|values| [&values * point_factor(model, &values), values]);
    (solution.objective, solution.values) =
        points.filter_map(|values| Some((check_point(model, values.view(), tolerance).ok()?, values))).next().unzip();
    let prices = candidate.duals.into_iter().flat_map(|duals| [&duals * dual_factor(model, &duals), duals]);
    let mut proofs = prices.filter_map(|duals| Some((check_duals(model, duals.view(), None, tolerance).ok()?, duals)));
    if let Some((proof, duals)) = proofs.next() {
        (solution.bound, solution.reduced_costs, solution.duals) =
            (Some(proof.bound), Some(proof.reduced_costs), Some(duals));
    }
    // A point beyond the bound owes that to the rows' allowances.
    let figures = solution.objective.zip(solution.bound);
    if figures.is_some_and(|(objective, bound)| model.sense().sign() * (bound - objective) > tolerance * bound.abs()) {
        (solution.objective, solution.values) = (None, None);
    }
    solution
}

/// The factor nearest one that brings every `(value, lower, upper)` within its bounds, if there is such a factor.
fn factor_within(ranges: impl Iterator<Item = (f64, f64, f64)>) -> f64 {
    let (least, most) =
        ranges.filter(|range| range.0 != 0.0).fold((0.0, f64::INFINITY), |(least, most), (value, lower, upper)| {
            let (one, other) = (lower / value, upper / value);
            (f64::max(least, one.min(other)), f64::min(most, one.max(other)))
        });
    least.max(most.min(1.0))
}

fn point_factor(model: &LinearProgram, values: &Array1<f64>) -> f64 {
    let mut activities = vec![0.0; model.rows()];
    for (column, value) in values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        model.matrix().column(column).for_each(|(row, entry)| activities[row] += entry * value);
    }
    factor_within((0..model.rows()).map(|row| (activities[row], model.row_lower()[row], model.row_upper()[row])))
}

/// A column without an upper bound needs t·a·y ≤ c, and one without a lower bound t·a·y ≥ c.
fn dual_factor(model: &LinearProgram, duals: &Array1<f64>) -> f64 {
    let (duals, sign) = (duals.to_vec(), model.sense().sign());
    factor_within((0..model.columns()).map(|column| {
        let cost = sign * model.costs()[column];
        let least = if model.column_lower()[column].is_finite() { f64::NEG_INFINITY } else { cost };
        let most = if model.column_upper()[column].is_finite() { f64::INFINITY } else { cost };
        (sign * model.matrix().column_dot(column, &duals), least, most)
    }))
}
