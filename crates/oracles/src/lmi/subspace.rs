//! The subspace on which a large block is cut, and the cuts themselves.

use std::collections::VecDeque;

use cutplane_core::{Cut, LmiBlock, Normal, SymmetricMatrix};
use cutplane_linalg::spectral::{Matrix, SparseSymmetric, eigenpairs};
use cutplane_linalg::vector::max_abs;
use rayon::prelude::*;

/// The eigenvectors taken beyond those that coalesce.
pub(super) const SPARE_VECTORS: usize = 2;
/// An eigenvalue counts as zero below this share of the first that cannot be among those that coalesce.
const VANISHING: f64 = 1e-2;
/// A projection below this share of its matrix's largest entry is rounding, and is taken as zero.
const NOISE: f64 = 1e-15;

/// What a block remembers from one call to the next.
#[derive(Debug, Default)]
pub(super) struct Subspace {
    /// The basis of the last semidefinite cut.
    pub basis: Option<Matrix>,
    /// The lowest eigenvectors at recent queries, newest first.
    history: VecDeque<Matrix>,
}

impl Subspace {
    /// The lowest eigenvectors at the last query.
    pub fn latest(&self) -> Option<&Matrix> {
        self.history.front()
    }

    /// Remembers `vectors`, and enough earlier ones to fill a basis of order `limit` twice.
    pub fn remember(&mut self, vectors: Matrix, limit: usize) {
        self.history.truncate(2 * limit / vectors.columns().max(1));
        self.history.push_front(vectors);
    }

    /// The vectors of the last basis on which `slack` vanishes and a few more, at most `count`. They hold the weight
    /// of the last cut, if `slack` is taken where the master is optimal.
    pub fn active(&self, slack: &SparseSymmetric, count: usize) -> Option<Matrix> {
        let basis = self.basis.as_ref()?;
        let pairs = eigenpairs(&slack.project(&basis.transposed()))?;
        let level = VANISHING * pairs.values.get(count).or(pairs.values.last())?.abs();
        let rank = pairs.values.iter().filter(|&&value| value <= level).count();
        let count = if rank == 0 { count } else { count.min(rank + SPARE_VECTORS) };
        Some(basis.times(&pairs.vectors.select(0..count)))
    }

    /// The next basis: the `active` vectors, which keep the bound, then the newest eigenvectors. Their differences
    /// show how the eigenspace turns, which is the block's curvature.
    pub fn renew(&mut self, order: usize, active: Option<&Matrix>, limit: usize) -> &Matrix {
        let mut basis = Matrix::zeros(order, 0);
        active.into_iter().chain(&self.history).for_each(|vectors| basis.extend_basis(vectors, limit));
        self.basis.insert(basis)
    }
}

/// `Σ zᵢ·VᵀFᵢV ⪰ VᵀF₀V` for the `basis` V.
pub(super) fn semidefinite_cut(slot: usize, block: &LmiBlock, basis: &Matrix) -> Cut {
    let transposed = basis.transposed();
    let project = |matrix: &SymmetricMatrix| {
        let projected = SparseSymmetric::new(block.order(), matrix.entries().to_vec()).project(&transposed);
        let is_noise = max_abs(projected.values()) <= NOISE * largest(matrix);
        if is_noise { vec![0.0; projected.values().len()] } else { projected.values().to_vec() }
    };
    let terms = block.terms().par_iter().map(|(variable, matrix)| (*variable, project(matrix))).collect();
    Cut::semidefinite(slot, basis.columns(), terms, project(block.constant()))
}

fn largest(matrix: &SymmetricMatrix) -> f64 {
    matrix.entries().iter().map(|entry| entry.2.abs()).fold(0.0, f64::max)
}

/// `Σ zᵢ·vᵀFᵢv ≥ vᵀF₀v` for the `vector` v.
pub(super) fn eigenvector_cut(block: &LmiBlock, vector: &[f64]) -> Cut {
    let form = |matrix: &SymmetricMatrix| {
        let term =
            |&(i, j, value): &(usize, usize, f64)| if i == j { 1.0 } else { 2.0 } * value * vector[i] * vector[j];
        matrix.entries().iter().map(term).sum::<f64>()
    };
    let normal = block.terms().iter().map(|(variable, matrix)| (*variable, -form(matrix))).collect();
    Cut::feasibility(Normal::Sparse(normal), -form(block.constant()))
}

/// The inequality in one `row` of a diagonal block.
pub(super) fn diagonal_cut(block: &LmiBlock, row: usize) -> Cut {
    let entry = |matrix: &SymmetricMatrix| {
        matrix.entries().binary_search_by_key(&row, |entry| entry.0).map_or(0.0, |place| matrix.entries()[place].2)
    };
    let normal = block.terms().iter().map(|(variable, matrix)| (*variable, -entry(matrix)));
    Cut::feasibility(Normal::Sparse(normal.filter(|&(_, value)| value != 0.0).collect()), -entry(block.constant()))
}
