//! A sparse symmetric matrix: products, projections and a test of definiteness.

use faer::Side;
use faer::sparse::linalg::cholesky::factorize_symbolic_cholesky;
use faer::sparse::{SparseColMat, Triplet};
use pulp::{Arch, Simd, WithSimd};

use super::matrix::product;
use super::{Matrix, cholesky};
use crate::memory;

/// Up to this order a dense factorisation costs less than ordering a sparse one.
const DENSE_ORDER: usize = 200;
/// The vectors that one pass over the entries multiplies: a cache line of them.
const LANES: usize = 8;

/// A sparse symmetric matrix, as the entries of its upper triangle.
#[derive(Debug, Clone, PartialEq)]
pub struct SparseSymmetric {
    order: usize,
    entries: Vec<(usize, usize, f64)>,
}

impl SparseSymmetric {
    /// From `(row, column, value)` with `row ≤ column < order`. Entries in one place add up.
    pub fn new(order: usize, mut entries: Vec<(usize, usize, f64)>) -> Self {
        entries.sort_by_key(|&(row, column, _)| (row, column));
        entries.dedup_by(|next, kept| {
            let is_same_place = (next.0, next.1) == (kept.0, kept.1);
            if is_same_place {
                kept.2 += next.2;
            }
            is_same_place
        });
        Self { order, entries }
    }

    /// The number of rows.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The entries of the upper triangle, row by row, one for each place.
    pub fn entries(&self) -> &[(usize, usize, f64)] {
        &self.entries
    }

    /// The same matrix with both triangles stored.
    pub fn to_dense(&self) -> Matrix {
        let mut dense = Matrix::zeros(self.order, self.order);
        for &(row, column, value) in &self.entries {
            (dense[(row, column)], dense[(column, row)]) = (value, value);
        }
        dense
    }

    /// `self·vectors`.
    pub fn times(&self, vectors: &Matrix) -> Matrix {
        multiply_rows(&vectors.transposed(), &self.entries).transposed()
    }

    /// `Vᵀ·self·V`, given `Vᵀ`. Only the rows of `V` that the matrix touches cost anything.
    pub fn project(&self, transposed_basis: &Matrix) -> Matrix {
        let width = transposed_basis.rows();
        let mut positions = vec![usize::MAX; self.order];
        let (mut touched, mut count) = (Vec::new(), 0);
        for index in self.entries.iter().flat_map(|&(row, column, _)| [row, column]) {
            if positions[index] == usize::MAX {
                positions[index] = count;
                touched.extend_from_slice(transposed_basis.column(index));
                count += 1;
            }
        }
        let touched = Matrix::from_values(width, count, touched);
        let entries = self.entries.iter().map(|&(row, column, value)| (positions[row], positions[column], value));
        product(multiply_rows(&touched, &entries.collect::<Vec<_>>()).view(), touched.view().transpose())
    }

    /// Whether every eigenvalue exceeds `floor`: whether `self − floor·I` has a Cholesky factor that fits in memory.
    pub fn exceeds(&self, floor: f64) -> bool {
        let shift = (0..self.order).map(|index| (index, index, -floor));
        let shifted = Self::new(self.order, self.entries.iter().copied().chain(shift).collect());
        if !shifted.entries.iter().all(|entry| entry.2.is_finite()) {
            return false;
        }
        if shifted.entries.len() == self.order {
            return shifted.entries.iter().all(|entry| entry.2 > 0.0);
        }
        if self.order <= DENSE_ORDER {
            return cholesky(&shifted.to_dense()).is_some();
        }
        let lower: Vec<_> =
            shifted.entries.iter().map(|&(row, column, value)| Triplet::new(column, row, value)).collect();
        SparseColMat::<usize, f64>::try_new_from_triplets(self.order, self.order, &lower)
            .is_ok_and(|matrix| factor_fits(&matrix) && matrix.sp_cholesky(Side::Lower).is_ok())
    }
}

/// Whether memory has room for the Cholesky factor of `matrix`. Its fill is counted only if a full one has none.
fn factor_fits(matrix: &SparseColMat<usize, f64>) -> bool {
    let analysis =
        || factorize_symbolic_cholesky(matrix.symbolic(), Side::Lower, Default::default(), Default::default());
    memory::fits((matrix.nrows() as f64).powi(2))
        || analysis().is_ok_and(|factor| memory::fits(factor.len_val() as f64))
}

/// `rows·A` for the symmetric `A` with these `entries` in one triangle, [`LANES`] rows at a time.
fn multiply_rows(rows: &Matrix, entries: &[(usize, usize, f64)]) -> Matrix {
    let mut result = Matrix::zeros(rows.rows(), rows.columns());
    let mut source = vec![[0.0; LANES]; rows.columns()];
    for first in (0..rows.rows()).step_by(LANES) {
        let width = LANES.min(rows.rows() - first);
        for (index, lanes) in source.iter_mut().enumerate() {
            lanes[..width].copy_from_slice(&rows.column(index)[first..first + width]);
        }
        for (index, lanes) in Arch::new().dispatch(LaneProduct(&source, entries)).iter().enumerate() {
            result.column_mut(index)[first..first + width].copy_from_slice(&lanes[..width]);
        }
    }
    result
}

struct LaneProduct<'a>(&'a [[f64; LANES]], &'a [(usize, usize, f64)]);

impl WithSimd for LaneProduct<'_> {
    type Output = Vec<[f64; LANES]>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self(source, entries) = self;
        let mut sums = vec![[0.0; LANES]; source.len()];
        for &(row, column, value) in entries {
            sums[row] = plus_scaled(sums[row], value, source[column]);
            if row != column {
                sums[column] = plus_scaled(sums[column], value, source[row]);
            }
        }
        sums
    }
}

#[inline(always)]
fn plus_scaled(mut sum: [f64; LANES], factor: f64, term: [f64; LANES]) -> [f64; LANES] {
    for lane in 0..LANES {
        sum[lane] += factor * term[lane];
    }
    sum
}
