//! The least total violation of the rows: a program that always has an optimum.
//!
//! If that optimum is positive, its duals are a Farkas ray. They are bounded, so this finds certificates that the
//! homogeneous model loses to rounding when the dual program is nearly infeasible too.

use cutplane_core::{LinearProgram, ModelError, SparseMatrix};

/// `model` without costs, and with a column of cost one for each way in which a row can be violated.
pub(super) fn elastic(model: &LinearProgram) -> Result<LinearProgram, ModelError> {
    let scales = super::scaling::balance(model.matrix()).rows;
    let sides =
        |row: usize| [(model.row_lower()[row], 1.0), (model.row_upper()[row], -1.0)].map(move |side| (row, side));
    let reliefs = (0..model.rows()).flat_map(sides).filter(|(_, (bound, _))| bound.is_finite());
    let reliefs = reliefs.map(|(row, (_, direction))| vec![(row, direction / scales[row])]);
    let own = (0..model.columns()).map(|column| model.matrix().column(column).collect());
    let matrix = SparseMatrix::from_columns(model.rows(), own.chain(reliefs))?;
    let padded = |mut values: Vec<f64>, padding: f64| {
        values.resize(matrix.columns(), padding);
        values
    };
    let costs = padded(vec![0.0; model.columns()], 1.0);
    let (lower, upper) =
        (padded(model.column_lower().to_vec(), 0.0), padded(model.column_upper().to_vec(), f64::INFINITY));
    LinearProgram::new(matrix, costs, model.row_lower().to_vec(), model.row_upper().to_vec())?
        .with_column_bounds(lower, upper)
}
