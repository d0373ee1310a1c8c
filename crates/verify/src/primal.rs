//! Checks that a point is feasible.

use cutplane_core::{LinearProgram, SparseMatrix};
use ndarray::ArrayView1;

use crate::rejection::check_form;
use crate::{Place, Rejection};

/// Checks that `values` satisfy every row and bound of `model`, and returns the objective there.
pub fn check_point(model: &LinearProgram, values: ArrayView1<'_, f64>, tolerance: f64) -> Result<f64, Rejection> {
    check_form(values, model.columns())?;
    let mut rejection = Rejection::none();
    for (column, ((&value, &lower), &upper)) in
        values.iter().zip(model.column_lower()).zip(model.column_upper()).enumerate()
    {
        if value < lower || value > upper {
            let (excess, bound) = excess_over(value, lower, upper);
            rejection.require(
                Place::Column(column),
                "its value is out of bounds",
                excess,
                bound.abs().max(1.0),
                tolerance,
            );
        }
    }
    let mut largest_entries = None;
    for (row, (activity, terms)) in row_sums(model.matrix(), values).into_iter().enumerate() {
        let (excess, bound) = excess_over(activity, model.row_lower()[row], model.row_upper()[row]);
        let mut size = bound.abs().max(terms);
        if excess > tolerance * size {
            size = size.max(largest_entries.get_or_insert_with(|| row_maxima(model.matrix()))[row]);
        }
        rejection.require(Place::Row(row), "its activity is out of bounds", excess, size, tolerance);
    }
    let objective = model.costs().dot(&values) + model.constant();
    if !objective.is_finite() {
        return Err(Rejection::whole("the objective overflows", f64::INFINITY));
    }
    rejection.or(objective)
}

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
