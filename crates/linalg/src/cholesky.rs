//! The dense Cholesky factorisation of a matrix whose diagonal is at most one.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltRegularization, cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};

use crate::FactorError;
use crate::deadline::{self, LENGTHY_FLOPS};
use crate::vector::{add_scaled, dot};

/// A pivot that rounding has pushed to nothing gets a value large enough to keep its column of `L` small.
const PIVOT_REPAIR: LltRegularization<f64> =
    LltRegularization { dynamic_regularization_epsilon: 1e-16, dynamic_regularization_delta: 1e-6 };

/// The pivot to use in place of this one, unless it is not finite.
#[inline(always)]
pub(crate) fn repaired(pivot: f64) -> Option<f64> {
    let is_lost = pivot <= PIVOT_REPAIR.dynamic_regularization_epsilon;
    pivot.is_finite().then_some(if is_lost { PIVOT_REPAIR.dynamic_regularization_delta } else { pivot })
}

/// The least work, in floating-point operations, for which a second thread pays.
pub(crate) const PARALLEL_FLOPS: f64 = 2e8;
/// A plain product needs its threads to meet only once, so a second pays at this many times less.
pub(crate) const PRODUCT_SHARING: f64 = 20.0;

/// The threads to spend on `flops` operations.
pub(crate) fn parallelism(flops: f64) -> Par {
    let threads = rayon::current_num_threads();
    if threads > 1 && flops >= PARALLEL_FLOPS { Par::rayon(threads) } else { Par::Seq }
}

/// A lengthy factorisation looks at the deadline after each product with this many columns.
pub(crate) const PANEL: usize = 256;

/// Overwrites the lower triangle of the column-major `matrix` with `L`.
pub(crate) fn factor(matrix: &mut [f64], order: usize) -> Result<(), FactorError> {
    let (flops, matrix) = ((order as f64).powi(3) / 3.0, MatMut::from_column_major_slice_mut(matrix, order, order));
    if flops < LENGTHY_FLOPS { factor_whole(matrix) } else { factor_by_panels(matrix, flops) }
}

fn factor_whole(matrix: MatMut<'_, f64>) -> Result<(), FactorError> {
    let threads = parallelism((matrix.nrows() as f64).powi(3) / 3.0);
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(matrix.nrows(), threads, Default::default()));
    let factored = cholesky_in_place(matrix, PIVOT_REPAIR, threads, MemStack::new(&mut scratch), Default::default());
    factored.map(drop).map_err(|_| FactorError::NotFinite)
}

/// Overwrites a lower `trapezoid`, the first columns of a matrix, with those of `L`. It is part of so many `flops`.
pub(crate) fn factor_by_panels(mut trapezoid: MatMut<'_, f64>, flops: f64) -> Result<(), FactorError> {
    let (height, width) = trapezoid.shape();
    for first in (0..width).step_by(PANEL) {
        let (size, rows) = (PANEL.min(width - first), height - first);
        let (done, rest) = trapezoid.as_mut().subrows_mut(first, rows).split_at_col_mut(first);
        let mut panel = rest.subcols_mut(0, size);
        add_outer_product(panel.as_mut(), -1.0, done.as_ref(), flops)?;
        let (mut pivots, below) = panel.split_at_row_mut(size);
        factor_whole(pivots.as_mut())?;
        let threads = parallelism((rows * size * size) as f64);
        solve_lower_triangular_in_place(pivots.as_ref(), below.transpose_mut(), threads);
    }
    Ok(())
}

/// Adds to `target` the first columns of `sign·V·Vᵀ`, for the `columns` V. It is part of so many `flops`.
pub(crate) fn add_outer_product(
    mut target: MatMut<'_, f64>,
    sign: f64,
    columns: MatRef<'_, f64>,
    flops: f64,
) -> Result<(), FactorError> {
    let (height, width) = target.shape();
    for first in (0..columns.ncols()).step_by(PANEL) {
        deadline::check(flops)?;
        let part = columns.subcols(first, PANEL.min(columns.ncols() - first));
        let threads = parallelism((2 * height * width * part.ncols()) as f64 * PRODUCT_SHARING);
        matmul(target.as_mut(), Accum::Add, part, part.subrows(0, width).transpose(), sign, threads);
    }
    Ok(())
}

/// Eliminates with the first `width` columns of a lower trapezoid that is as tall as `vector`.
pub(crate) fn forward(trapezoid: &[f64], width: usize, vector: &mut [f64]) {
    let height = vector.len();
    for k in 0..width {
        let column = &trapezoid[k * height..(k + 1) * height];
        let value = vector[k] / column[k];
        vector[k] = value;
        add_scaled(&mut vector[k + 1..], -value, &column[k + 1..]);
    }
}

/// The transpose of [`forward`].
pub(crate) fn backward(trapezoid: &[f64], width: usize, vector: &mut [f64]) {
    let height = vector.len();
    for k in (0..width).rev() {
        let column = &trapezoid[k * height..(k + 1) * height];
        vector[k] = (vector[k] - dot(&column[k + 1..], &vector[k + 1..])) / column[k];
    }
}
