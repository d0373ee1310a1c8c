//! The dense Cholesky factorisation on the system's OpenBLAS.
#![allow(unsafe_code)]

use ndarray::{ArrayViewMut2, ShapeBuilder};
use ndarray_linalg::{CholeskyInplace, UPLO};
use openblas_src as _;

unsafe extern "C" {
    fn openblas_set_num_threads(threads: std::ffi::c_int);
}

/// Overwrites the lower triangle of the column-major `matrix` with `L`. Returns false at a pivot that is not positive.
pub(crate) fn factor(matrix: &mut [f64], order: usize) -> bool {
    // SAFETY: the function takes any count, and only stores it, starting more workers if need be.
    unsafe { openblas_set_num_threads(rayon::current_num_threads().try_into().unwrap_or(1)) };
    ArrayViewMut2::from_shape((order, order).f(), matrix)
        .is_ok_and(|mut matrix| matrix.cholesky_inplace(UPLO::Lower).is_ok())
}
