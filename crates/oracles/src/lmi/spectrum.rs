//! The lowest eigenpairs of one block at a point.

use cutplane_core::LmiBlock;
use cutplane_linalg::spectral::{Eigenpairs, Matrix, SparseSymmetric, eigenpairs, lowest_eigenpairs};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// An eigenvalue within this share of the matrix's terms from zero is rounding.
const ROUNDING: f64 = 1e-14;
/// Lanczos has settled when the residuals of the violated pairs are this share of the worst violation.
const RESIDUAL_SHARE: f64 = 0.1;
/// Its restarts in a first search, and in one after a factorisation has shown that it missed an eigenvalue.
const RESTARTS: usize = 6;
const THOROUGH_RESTARTS: usize = 100;
/// A full decomposition holds this many matrices of the block's order.
const DENSE_COPIES: f64 = 6.0;

/// `Σ xᵢFᵢ − weight·F₀`, and the level below which its eigenvalues are violations.
pub(super) struct Slack {
    pub matrix: SparseSymmetric,
    pub floor: f64,
}

impl Slack {
    pub fn new(block: &LmiBlock, point: &[f64], cost_weight: f64, threshold: f64) -> Self {
        let factors = std::iter::once(-cost_weight).chain(block.terms().iter().map(|(variable, _)| point[*variable]));
        let mut entries = Vec::new();
        for (matrix, factor) in block.matrices().zip(factors).filter(|&(_, factor)| factor != 0.0) {
            entries.extend(matrix.entries().iter().map(|&(row, column, value)| (row, column, factor * value)));
        }
        let size = entries.iter().map(|entry| entry.2.abs()).fold(0.0, f64::max);
        let floor = threshold.min(-ROUNDING * size).min(-f64::MIN_POSITIVE);
        Self { matrix: SparseSymmetric::new(block.order(), entries), floor }
    }

    /// At least the `count` lowest pairs, by Lanczos from `warm`. If none is violated, a factorisation has agreed,
    /// unless the block is too large to decompose; the final check then withholds the verdict.
    pub fn search(&self, warm: Option<&Matrix>, count: usize, seed: u64) -> Option<Eigenpairs> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut fresh = || Matrix::from_fn(self.matrix.order(), count, |_, _| random.random_range(-1.0..1.0));
        let is_settled = |values: &[f64], residuals: &[f64]| {
            let margin = RESIDUAL_SHARE * (values[0] - self.floor).abs();
            values
                .iter()
                .zip(residuals)
                .all(|(&value, &residual)| value > self.floor.max(values[0]) || residual <= margin)
        };
        let pairs = lowest_eigenpairs(&self.matrix, &warm.cloned().unwrap_or_else(&mut fresh), RESTARTS, &is_settled)?;
        if pairs.values[0] < self.floor || self.matrix.exceeds(self.floor) {
            return Some(pairs);
        }
        let mut start = pairs.vectors;
        start.append(&fresh());
        let pairs = lowest_eigenpairs(&self.matrix, &start, THOROUGH_RESTARTS, &|values, _| values[0] < self.floor)?;
        let dense_fits = || cutplane_linalg::memory::fits(DENSE_COPIES * (self.matrix.order() as f64).powi(2));
        if pairs.values[0] < self.floor || !dense_fits() { Some(pairs) } else { eigenpairs(&self.matrix.to_dense()) }
    }
}
