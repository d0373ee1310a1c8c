//! Factorisations of dense matrices. Those of symmetric matrices read the lower triangle.

use faer::Side;
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

use super::Matrix;
use crate::cholesky::parallelism;
use crate::vector::max_abs;

/// Eigenvalues in rising order, and their vectors.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Eigenpairs {
    /// The eigenvalues, least first.
    pub values: Vec<f64>,
    /// One orthonormal column for each.
    pub vectors: Matrix,
}

/// All eigenpairs of a symmetric `matrix`; `None` if it is not finite.
pub fn eigenpairs(matrix: &Matrix) -> Option<Eigenpairs> {
    let mut vectors = faer::Mat::zeros(matrix.rows(), matrix.rows());
    let values = decompose(matrix, Some(vectors.as_mut()))?;
    Some(Eigenpairs { values, vectors: Matrix::from_view(vectors.as_ref()) })
}

/// The least eigenvalue of a symmetric `matrix`; `None` if it is empty or not finite.
pub fn least_eigenvalue(matrix: &Matrix) -> Option<f64> {
    decompose(matrix, None)?.first().copied()
}

fn decompose(matrix: &Matrix, vectors: Option<faer::MatMut<'_, f64>>) -> Option<Vec<f64>> {
    let (order, size) = (matrix.rows(), max_abs(matrix.values()));
    if !size.is_finite() {
        return None;
    }
    // The decomposition squares entries, so they are brought near one.
    let size = if size > 0.0 { size } else { 1.0 };
    let scaled = Matrix::from_fn(order, order, |row, column| matrix[(row, column)] / size);
    let threads = parallelism((order as f64).powi(3));
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(order, wanted, threads, Default::default()));
    let mut values = Diag::<f64>::zeros(order);
    let stack = MemStack::new(&mut scratch);
    self_adjoint_evd(scaled.view(), values.as_mut(), vectors, threads, stack, Default::default()).ok()?;
    Some(values.column_vector().iter().map(|value| value * size).collect())
}

/// The lower triangular `L` with `L·Lᵀ = matrix`, if that is positive definite.
pub fn cholesky(matrix: &Matrix) -> Option<Matrix> {
    let factor = matrix.view().llt(Side::Lower).ok()?;
    let lower = factor.L();
    Some(Matrix::from_fn(
        matrix.rows(),
        matrix.rows(),
        |row, column| if row < column { 0.0 } else { lower[(row, column)] },
    ))
}

/// `Q` with orthonormal columns and the square upper triangular `R` with `Q·R = matrix`, which must not be wide.
pub fn thin_qr(matrix: &Matrix) -> (Matrix, Matrix) {
    let factors = matrix.view().qr();
    (Matrix::from_view(factors.compute_thin_Q().as_ref()), Matrix::from_view(factors.thin_R()))
}
