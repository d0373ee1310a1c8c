//! Dense factorisations on the system's OpenBLAS. Each gives up where LAPACK does, and faer then takes over.
#![allow(unsafe_code)]

use ndarray::{Array2, ArrayViewMut2, ShapeBuilder};
use ndarray_linalg::{CholeskyInplace, EighInto, QRInto, UPLO};
use openblas_src as _;

use crate::spectral::Matrix;
use crate::{Backend, cholesky};

unsafe extern "C" {
    fn openblas_set_num_threads(threads: std::ffi::c_int);
}

/// Up to this order, LAPACK's QR and eigenpairs are quicker than faer's, whose blocked forms pay only beyond.
pub(crate) const SMALL: usize = 32;

/// Whether a job goes to OpenBLAS on this thread. Under `Auto` it does if OpenBLAS `is_quicker` at it.
pub(crate) fn takes(is_quicker: bool) -> bool {
    Backend::Auto.for_cholesky() == Backend::OpenBlas || (is_quicker && Backend::Auto.or_chosen() == Backend::Auto)
}

fn set_threads(rows: usize, columns: usize) {
    let threads = cholesky::parallelism(rows as f64 * (columns as f64).powi(2)).degree();
    // SAFETY: the function takes any count, and only stores it, starting more workers if need be.
    unsafe { openblas_set_num_threads(threads.try_into().unwrap_or(1)) };
}

/// A copy of `matrix` for LAPACK to overwrite, unless it is too small to have a layout.
fn workspace(matrix: &Matrix) -> Option<Array2<f64>> {
    set_threads(matrix.rows(), matrix.columns());
    let shape = (matrix.columns() > 1).then_some((matrix.rows(), matrix.columns()))?;
    Array2::from_shape_vec(shape.f(), matrix.values().to_vec()).ok()
}

fn matrix_of(array: &Array2<f64>) -> Matrix {
    Matrix::from_fn(array.nrows(), array.ncols(), |row, column| array[(row, column)])
}

/// Overwrites the lower triangle of the column-major `matrix` with `L`. Returns false at a pivot that is not positive.
pub(crate) fn factor(matrix: &mut [f64], order: usize) -> bool {
    set_threads(order, order);
    ArrayViewMut2::from_shape((order, order).f(), matrix)
        .is_ok_and(|mut matrix| matrix.cholesky_inplace(UPLO::Lower).is_ok())
}

/// `L`, by columns, of a `matrix` that is kept for another try.
pub(crate) fn factor_of(matrix: &[f64], order: usize) -> Option<Vec<f64>> {
    let mut copy = (order > 0 && crate::memory::fits(matrix.len() as f64)).then(|| matrix.to_vec())?;
    factor(&mut copy, order).then_some(copy)
}

pub(crate) fn thin_qr(matrix: &Matrix) -> Option<(Matrix, Matrix)> {
    let (orthogonal, triangular) = workspace(matrix)?.qr_into().ok()?;
    Some((matrix_of(&orthogonal), matrix_of(&triangular)))
}

/// The eigenvalues of a symmetric `matrix` in rising order. `ndarray-linalg` finds their `vectors` even if
/// those are not wanted.
pub(crate) fn eigenvalues(matrix: &Matrix, vectors: Option<&mut Matrix>) -> Option<Vec<f64>> {
    let (values, columns) = workspace(matrix)?.eigh_into(UPLO::Lower).ok()?;
    vectors.into_iter().for_each(|vectors| *vectors = matrix_of(&columns));
    Some(values.to_vec())
}
