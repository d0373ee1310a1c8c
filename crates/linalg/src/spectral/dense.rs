//! Factorisations of dense matrices. Those of symmetric matrices read the lower triangle.

use faer::Side;
use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};

use super::Matrix;
use crate::cholesky::parallelism;
#[cfg(feature = "openblas")]
use crate::openblas;
use crate::vector::{dot, max_abs};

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
    let mut vectors = Matrix::zeros(matrix.rows(), matrix.rows());
    let values = decompose(matrix, Some(&mut vectors))?;
    Some(Eigenpairs { values, vectors })
}

/// The least and the greatest eigenvalue of a symmetric `matrix`; `None` if it is empty or not finite.
///
/// Those of a large one are estimates from within, by Lanczos's method, to about a thousandth of the larger of them and one.
pub fn extreme_eigenvalues(matrix: &Matrix) -> Option<[f64; 2]> {
    /// Lanczos looks at its estimates after every so many steps. A matrix of a few times that order is decomposed.
    const STEPS: usize = 10;
    const SETTLED: f64 = 1e-3;
    let ends = |matrix: &Matrix| decompose(matrix, None).and_then(|values| Some([*values.first()?, *values.last()?]));
    let order = matrix.rows();
    if order <= 4 * STEPS {
        return ends(matrix);
    }
    // Any start without a pattern will do.
    let mut next = Matrix::from_fn(order, 1, |row, _| ((row * row + 1) as f64).sin());
    let (mut basis, mut images, mut last) = (Matrix::zeros(order, 0), Matrix::zeros(order, 0), [f64::INFINITY; 2]);
    loop {
        let known = basis.columns();
        basis.extend_basis(&next, order);
        if basis.columns() > known {
            next = Matrix::from_fn(order, 1, |row, _| dot(matrix.column(row), basis.column(known)));
            images.append(&next);
        }
        if basis.columns() == known || basis.columns() % STEPS == 0 {
            let now = ends(&basis.transposed_times(&images))?;
            if now.iter().zip(last).all(|(now, last)| (now - last).abs() <= SETTLED * now.abs().max(1.0)) {
                return Some(now);
            }
            last = now;
        }
    }
}

fn decompose(matrix: &Matrix, mut vectors: Option<&mut Matrix>) -> Option<Vec<f64>> {
    let (order, size) = (matrix.rows(), max_abs(matrix.values()));
    let _span = tracing::trace_span!("factorisation", kind = "eigenvalues", order).entered();
    if !size.is_finite() {
        return None;
    }
    #[cfg(feature = "openblas")]
    if openblas::takes(vectors.is_some() && order <= openblas::SMALL)
        && let Some(values) = openblas::eigenvalues(matrix, vectors.as_deref_mut())
    {
        return Some(values);
    }
    // The decomposition squares entries, so they are brought near one.
    let size = if size > 0.0 { size } else { 1.0 };
    let scaled = Matrix::from_fn(order, order, |row, column| matrix[(row, column)] / size);
    let threads = parallelism((order as f64).powi(3));
    let wanted = if vectors.is_some() { ComputeEigenvectors::Yes } else { ComputeEigenvectors::No };
    let mut scratch = MemBuffer::new(self_adjoint_evd_scratch::<f64>(order, wanted, threads, Default::default()));
    let mut values = Diag::<f64>::zeros(order);
    let (stack, vectors) = (MemStack::new(&mut scratch), vectors.as_mut().map(|vectors| vectors.view_mut()));
    self_adjoint_evd(scaled.view(), values.as_mut(), vectors, threads, stack, Default::default()).ok()?;
    Some(values.column_vector().iter().map(|value| value * size).collect())
}

/// The lower triangular `L` with `L·Lᵀ = matrix`, if that is positive definite.
pub fn cholesky(matrix: &Matrix) -> Option<Matrix> {
    let _span = tracing::trace_span!("factorisation", kind = "cholesky", order = matrix.rows()).entered();
    // LAPACK lets a pivot that is not a number pass.
    #[cfg(feature = "openblas")]
    if openblas::takes(true)
        && let Some(lower) = openblas::factor_of(matrix.values(), matrix.rows())
    {
        return max_abs(&lower).is_finite().then(|| Matrix::from_values(matrix.rows(), matrix.rows(), lower));
    }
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
    let _span = tracing::trace_span!("factorisation", kind = "qr", order = matrix.columns()).entered();
    #[cfg(feature = "openblas")]
    if openblas::takes(matrix.columns() <= openblas::SMALL)
        && let Some(factors) = openblas::thin_qr(matrix)
    {
        return factors;
    }
    let factors = matrix.view().qr();
    (Matrix::from_view(factors.compute_thin_Q().as_ref()), Matrix::from_view(factors.thin_R()))
}
