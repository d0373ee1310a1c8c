//! The dense Cholesky factorisation of a matrix whose diagonal is at most one.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{LltRegularization, cholesky_in_place, cholesky_in_place_scratch};
use faer::{MatMut, Par};

use crate::vector::{add_scaled, dot};

/// The library that factors dense matrices.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// cutplane's own kernels for AVX-512. Small matrices, and other processors, are left to faer.
    Tiled,
    /// faer, which is pure Rust.
    Faer,
    /// The system's OpenBLAS.
    #[cfg(feature = "openblas")]
    OpenBlas,
}

impl Backend {
    /// The back ends of this build.
    pub const ALL: &[Self] = &[
        Self::Tiled,
        Self::Faer,
        #[cfg(feature = "openblas")]
        Self::OpenBlas,
    ];
}

impl Default for Backend {
    /// The first of [`ALL`](Self::ALL) that has vector kernels for this processor, which is the order of their speeds.
    fn default() -> Self {
        #[cfg(target_arch = "x86_64")]
        if crate::normal::Avx512::detect().is_some() {
            return Self::Tiled;
        }
        #[cfg(feature = "openblas")]
        if matches!(pulp::Arch::new(), pulp::Arch::Scalar) {
            return Self::OpenBlas;
        }
        Self::Faer
    }
}

/// A pivot that rounding has pushed to nothing gets a value large enough to keep its column of `L` small.
pub(crate) const PIVOT_REPAIR: LltRegularization<f64> =
    LltRegularization { dynamic_regularization_epsilon: 1e-16, dynamic_regularization_delta: 1e-6 };

/// The least work, in floating-point operations, for which a second thread pays.
pub(crate) const PARALLEL_FLOPS: f64 = 2e8;

/// The threads to spend on `flops` operations.
pub(crate) fn parallelism(flops: f64) -> Par {
    let threads = rayon::current_num_threads();
    if threads > 1 && flops >= PARALLEL_FLOPS { Par::rayon(threads) } else { Par::Seq }
}

/// Overwrites the lower triangle of the column-major `matrix` with `L`. Returns whether that worked.
pub(crate) fn factor(matrix: &mut [f64], order: usize) -> bool {
    let threads = parallelism((order as f64).powi(3) / 3.0);
    let mut scratch = MemBuffer::new(cholesky_in_place_scratch::<f64>(order, threads, Default::default()));
    let matrix = MatMut::from_column_major_slice_mut(matrix, order, order);
    cholesky_in_place(matrix, PIVOT_REPAIR, threads, MemStack::new(&mut scratch), Default::default()).is_ok()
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
