//! A problem with one more variable, which stands for the objective.

use cutplane_core::{Constraints, ModelError, Problem, SparseMatrix};
use ndarray::{Array1, ArrayView1};

/// `known` with a last, free variable that has a cost of one and starts at `height`.
pub(super) fn problem(known: &Problem, height: f64) -> Result<Problem, ModelError> {
    let with = |values: ArrayView1<'_, f64>, last: f64| values.iter().copied().chain([last]).collect::<Array1<f64>>();
    let (dimension, constraints) = (known.dimension() + 1, known.constraints());
    let columns = (0..constraints.ranges().len()).map(|j| constraints.normals().column(j));
    let normals = SparseMatrix::from_columns(dimension, columns)?;
    Problem::new(dimension)
        .with_sense(known.sense())
        .with_components(0)
        .with_linear(with(known.linear(), 1.0), known.constant())?
        .with_bounds(with(known.lower(), f64::NEG_INFINITY), with(known.upper(), f64::INFINITY))?
        .with_constraints(Constraints::new(normals, constraints.rhs().to_owned(), constraints.ranges().to_vec())?)?
        .with_start(with(known.start(), height))
}
