//! Checks that a point is feasible.

use cutplane_core::{Balance, LinearProgram, SparseMatrix};
use ndarray::ArrayView1;

use crate::allowance::Sum;
use crate::rejection::check_form;
use crate::{Place, Rejection};

/// Checks that `values` satisfy every row and bound of `model`, and returns the objective there.
pub fn check_point(model: &LinearProgram, values: ArrayView1<'_, f64>, tolerance: f64) -> Result<f64, Rejection> {
    check_point_in(&Balance::of(model), values, tolerance)
}

/// [`check_point`], with the sizes of `balance`.
pub fn check_point_in(balance: &Balance<'_>, values: ArrayView1<'_, f64>, tolerance: f64) -> Result<f64, Rejection> {
    let model = balance.model();
    check_form(values, model.columns())?;
    let mut rejection = Rejection::none();
    for (column, ((&value, &lower), &upper)) in
        values.iter().zip(model.column_lower()).zip(model.column_upper()).enumerate()
    {
        if value < lower || value > upper {
            let (excess, datum) = excess_over(value, lower, upper);
            let size = Sum { excess, datum, terms: 0.0 }.size(tolerance, || balance.value(column));
            rejection.require(Place::Column(column), "its value is out of bounds", excess, size, tolerance);
        }
    }
    for (row, (activity, terms)) in row_sums(model.matrix(), values).into_iter().enumerate() {
        let (excess, datum) = excess_over(activity, model.row_lower()[row], model.row_upper()[row]);
        let sum = Sum { excess, datum, terms };
        let size = sum.size(tolerance, || balance.activity(row));
        let is_swamped = excess <= tolerance * size;
        let condition = if is_swamped { "its terms are so large that rounding hides it" } else { OUT_OF_BOUNDS };
        rejection.require(Place::Row(row), condition, sum.error(), size, tolerance);
    }
    let objective = model.costs().dot(&values) + model.constant();
    if !objective.is_finite() {
        return Err(Rejection::whole("the objective overflows", f64::INFINITY));
    }
    rejection.or(objective)
}

const OUT_OF_BOUNDS: &str = "its activity is out of bounds";

/// How far `value` lies beyond the bound that it is worst against, and that bound.
fn excess_over(value: f64, lower: f64, upper: f64) -> (f64, f64) {
    if lower - value > value - upper { (lower - value, lower) } else { (value - upper, upper) }
}

/// `Σⱼ aᵢⱼxⱼ` and `Σⱼ|aᵢⱼxⱼ|` for each row.
pub(crate) fn row_sums(matrix: &SparseMatrix, values: ArrayView1<'_, f64>) -> Vec<(f64, f64)> {
    let mut sums = vec![(0.0, 0.0); matrix.rows()];
    for (column, &value) in values.iter().enumerate().filter(|(_, value)| **value != 0.0) {
        for (row, entry) in matrix.column(column) {
            sums[row].0 += entry * value;
            sums[row].1 += (entry * value).abs();
        }
    }
    sums
}

pub(crate) fn row_maxima(matrix: &SparseMatrix) -> Vec<f64> {
    let mut maxima = vec![0.0; matrix.rows()];
    for (row, entry) in (0..matrix.columns()).flat_map(|column| matrix.column(column)) {
        maxima[row] = entry.abs().max(maxima[row]);
    }
    maxima
}
