//! The lowest eigenpairs of a large matrix, by the block Lanczos method with restarts.

use super::{Eigenpairs, Matrix, SparseSymmetric, eigenpairs};
use crate::deadline;
use crate::vector::{add_scaled, dot};

/// The blocks of a Krylov basis between restarts. Orthogonalising costs their square.
const DEPTH: usize = 8;

/// Ritz pairs for the lowest eigenvalues of `matrix`, as many as `start` has independent columns.
///
/// A block finds repeated eigenvalues, which one vector cannot. The search begins from `start`, so the vectors of a
/// nearby matrix save most of the work. It ends after `max_restarts`, or once `is_settled(values, residuals)` holds,
/// where a residual is `‖A·v − value·v‖`. No Ritz value lies below the least eigenvalue, but an
/// eigenvector orthogonal to `start` is missed. `None` if the matrix is not finite, or the deadline stops the search.
pub fn lowest_eigenpairs(
    matrix: &SparseSymmetric,
    start: &Matrix,
    max_restarts: usize,
    is_settled: &dyn Fn(&[f64], &[f64]) -> bool,
) -> Option<Eigenpairs> {
    let mut pairs = Eigenpairs { values: Vec::new(), vectors: start.clone() };
    for _ in 0..=max_restarts {
        if deadline::stops(matrix.order() as f64 * ((DEPTH * start.columns()) as f64).powi(2)) {
            return None;
        }
        let (basis, image) = krylov_basis(matrix, &pairs.vectors);
        let ritz = eigenpairs(&basis.transposed_times(&image))?;
        let lowest = ritz.vectors.select(0..start.columns());
        pairs = Eigenpairs { values: ritz.values[..lowest.columns()].to_vec(), vectors: basis.times(&lowest) };
        let mut errors = image.times(&lowest);
        let residual = |(index, value): (usize, &f64)| {
            let error = errors.column_mut(index);
            add_scaled(error, -value, pairs.vectors.column(index));
            dot(error, error).sqrt()
        };
        let residuals: Vec<f64> = pairs.values.iter().enumerate().map(residual).collect();
        if is_settled(&pairs.values, &residuals) {
            break;
        }
    }
    Some(pairs)
}

/// An orthonormal basis `V` of the span of `X, A·X, A²·X, …`, and `A·V`.
fn krylov_basis(matrix: &SparseSymmetric, start: &Matrix) -> (Matrix, Matrix) {
    let (mut basis, mut image) = (Matrix::zeros(matrix.order(), 0), Matrix::zeros(matrix.order(), 0));
    let mut block = start.clone();
    for _ in 0..DEPTH {
        let known = basis.columns();
        basis.extend_basis(&block, usize::MAX);
        block = matrix.times(&basis.select(known..usize::MAX));
        image.append(&block);
    }
    (basis, image)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two separate paths of `length` nodes: every eigenvalue `2 − 2·cos(kπ/(length + 1))` comes twice.
    fn two_paths(length: usize) -> SparseSymmetric {
        let links = (1..2 * length).filter(|&node| node != length).map(|node| (node - 1, node, -1.0));
        SparseSymmetric::new(2 * length, (0..2 * length).map(|node| (node, node, 2.0)).chain(links).collect())
    }

    fn least(length: usize) -> f64 {
        2.0 - 2.0 * (std::f64::consts::PI / (length + 1) as f64).cos()
    }

    #[test]
    fn a_block_finds_a_double_eigenvalue() {
        let start = Matrix::from_fn(80, 4, |row, column| ((row * row * (column + 1)) as f64).sin());
        let pairs = lowest_eigenpairs(&two_paths(40), &start, 200, &|_, residuals| residuals[1] < 1e-9).unwrap();
        assert!(pairs.values[..2].iter().all(|value| (value - least(40)).abs() < 1e-12));
    }

    #[test]
    fn a_factorisation_brackets_the_least_eigenvalue() {
        for length in [10, 300] {
            let matrix = two_paths(length);
            assert!(matrix.exceeds(least(length) - 1e-10) && !matrix.exceeds(least(length) + 1e-10));
        }
    }
}
