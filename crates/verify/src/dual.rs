//! Checks that row prices prove a bound.

use cutplane_core::{Balance, LinearProgram};
use ndarray::{Array1, ArrayView1};
use rayon::prelude::*;

use crate::allowance::Sum;
use crate::rejection::check_form;
use crate::{Place, Rejection};

/// Columns are checked in chunks of a fixed size, so that the sums do not depend on the threads.
const CHUNK: usize = 1 << 14;
/// A bound this many times beyond a column's value is too far to charge a reduced cost that is within the tolerance.
const FAR: f64 = 1e3;

/// What feasible duals prove.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DualBound {
    /// No feasible point has a better objective than this.
    pub bound: f64,
    /// `costs − Aᵀ·duals`.
    pub reduced_costs: Array1<f64>,
}

/// Checks that every dual and reduced cost has a sign that its row's or column's bounds allow.
///
/// A reduced cost within the tolerance counts as zero if the bound that it leans on is missing, or is a thousand
/// times further out than both the column's unit and its entry in `values`, where those are given.
pub fn check_duals(
    model: &LinearProgram,
    duals: ArrayView1<'_, f64>,
    values: Option<ArrayView1<'_, f64>>,
    tolerance: f64,
) -> Result<DualBound, Rejection> {
    check_duals_in(&Balance::of(model), duals, values, tolerance)
}

/// [`check_duals`], with the sizes of `balance`.
pub fn check_duals_in(
    balance: &Balance<'_>,
    duals: ArrayView1<'_, f64>,
    values: Option<ArrayView1<'_, f64>>,
    tolerance: f64,
) -> Result<DualBound, Rejection> {
    let model = balance.model();
    check_form(duals, model.rows())?;
    let (duals, sign) = (duals.to_vec(), model.sense().sign());
    let (mut rejection, mut bound) = (Rejection::none(), model.constant());
    for (row, &dual) in duals.iter().enumerate().filter(|(_, dual)| **dual != 0.0) {
        let side = if sign * dual > 0.0 { model.row_lower()[row] } else { model.row_upper()[row] };
        if side.is_finite() {
            bound += dual * side;
        } else {
            rejection.require(Place::Row(row), "its dual has the wrong sign", dual.abs(), 1.0, 0.0);
        }
    }
    let mut reduced_costs = vec![0.0; model.columns()];
    let chunks = reduced_costs.par_chunks_mut(CHUNK).enumerate();
    let chunks = chunks.map(|(number, chunk)| check_columns(balance, &duals, values, tolerance, number * CHUNK, chunk));
    for (charge, chunk_rejection) in chunks.collect::<Vec<_>>() {
        bound += charge;
        rejection.merge(chunk_rejection);
    }
    if !bound.is_finite() {
        return Err(Rejection::whole("the bound overflows", f64::INFINITY));
    }
    rejection.or(DualBound { bound, reduced_costs: reduced_costs.into() })
}

/// The gap between `objective` and `bound`, as a share of the objective or else of its unit.
pub(crate) fn gap_of(model: &LinearProgram, objective: f64, bound: f64) -> f64 {
    let unit = if objective.abs() < 1.0 { Balance::of(model).gap_unit() } else { 1.0 };
    (objective - bound).abs() / objective.abs().max(unit)
}

/// Fills in the reduced costs from column `first` on, and returns what they add to the bound.
fn check_columns(
    balance: &Balance<'_>,
    duals: &[f64],
    values: Option<ArrayView1<'_, f64>>,
    tolerance: f64,
    first: usize,
    reduced_costs: &mut [f64],
) -> (f64, Rejection) {
    let model = balance.model();
    let (matrix, costs, lower, upper) = (model.matrix(), model.costs(), model.column_lower(), model.column_upper());
    let (sign, mut charge, mut rejection) = (model.sense().sign(), 0.0, Rejection::none());
    for (column, reduced) in (first..).zip(reduced_costs) {
        *reduced = costs[column] - matrix.column_dot(column, duals);
        let side = if sign * *reduced >= 0.0 { lower[column] } else { upper[column] };
        let is_far = || {
            let value = values.and_then(|values| values.get(column).copied());
            value.is_some_and(|x| {
                side.abs() > FAR * x.abs().max(1.0) && side.abs() > FAR * balance.value(column).typical
            })
        };
        if side.is_finite() && (side == 0.0 || !is_far()) {
            charge += *reduced * side;
            continue;
        }
        let terms = matrix.column(column).map(|(row, entry)| (entry * duals[row]).abs()).sum();
        let sum = Sum { excess: reduced.abs(), datum: costs[column], terms };
        let size = sum.size(tolerance, || balance.reduced_cost(column));
        if !side.is_finite() {
            let condition = "its reduced cost has the wrong sign";
            rejection.require(Place::Column(column), condition, sum.error(), size, tolerance);
        } else if sum.error() > tolerance * size {
            charge += *reduced * side;
        }
    }
    (charge, rejection)
}
