//! A dense matrix, stored by columns.

use std::ops::{Index, IndexMut};

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef};

use crate::cholesky::parallelism;
use crate::vector::{add_scaled, dot};

/// A vector of which less than this share lies outside a basis adds nothing to it.
const DEPENDENT: f64 = 1e-10;

/// A dense matrix, stored by columns. Like indexing, its operations panic if the shapes do not agree.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Matrix {
    rows: usize,
    columns: usize,
    values: Vec<f64>,
}

impl Matrix {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, values: vec![0.0; rows * columns] }
    }

    /// The matrix whose entries are `entry(row, column)`.
    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(rows * columns);
        (0..columns).for_each(|column| values.extend((0..rows).map(|row| entry(row, column))));
        Self { rows, columns, values }
    }

    /// The matrix with these `values`, one column after another.
    pub fn from_values(rows: usize, columns: usize, values: Vec<f64>) -> Self {
        assert_eq!(values.len(), rows * columns);
        Self { rows, columns, values }
    }

    /// `factor` times the identity.
    pub fn scaled_identity(order: usize, factor: f64) -> Self {
        Self::from_fn(order, order, |row, column| if row == column { factor } else { 0.0 })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// All entries, one column after another.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// One column.
    pub fn column(&self, column: usize) -> &[f64] {
        &self.values[column * self.rows..][..self.rows]
    }

    /// One column, to change.
    pub fn column_mut(&mut self, column: usize) -> &mut [f64] {
        &mut self.values[column * self.rows..][..self.rows]
    }

    /// The columns in `range`, as far as there are any.
    pub fn select(&self, range: std::ops::Range<usize>) -> Self {
        let (start, end) = (range.start.min(self.columns), range.end.min(self.columns));
        Self::from_values(self.rows, end - start, self.values[start * self.rows..end * self.rows].to_vec())
    }

    /// Puts the columns of `other` after its own.
    pub fn append(&mut self, other: &Self) {
        assert_eq!(self.rows, other.rows);
        self.values.extend_from_slice(&other.values);
        self.columns += other.columns;
    }

    /// `self += factor·other`.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        add_scaled(&mut self.values, factor, &other.values);
    }

    /// `selfᵀ`.
    pub fn transposed(&self) -> Self {
        Self::from_view(self.view().transpose())
    }

    /// `self·other`.
    pub fn times(&self, other: &Self) -> Self {
        product(self.view(), other.view())
    }

    /// `selfᵀ·other`.
    pub fn transposed_times(&self, other: &Self) -> Self {
        product(self.view().transpose(), other.view())
    }

    /// `self·otherᵀ`.
    pub fn times_transposed(&self, other: &Self) -> Self {
        product(self.view(), other.view().transpose())
    }

    /// `self·otherᵀ`, where that is known to be symmetric.
    pub fn symmetric_times_transposed(&self, other: &Self) -> Self {
        symmetric_product(self.view(), other.view().transpose())
    }

    /// `selfᵀ·other`, likewise.
    pub fn symmetric_transposed_times(&self, other: &Self) -> Self {
        symmetric_product(self.view().transpose(), other.view())
    }

    /// Extends orthonormal columns by what is new in those of `candidates`, in order, to at most `limit` columns.
    pub fn extend_basis(&mut self, candidates: &Self, limit: usize) {
        for index in 0..candidates.columns {
            if self.columns >= limit.min(self.rows) {
                return;
            }
            let mut vector = candidates.column(index).to_vec();
            let before = dot(&vector, &vector).sqrt();
            // Gram–Schmidt, twice over.
            for known in (0..self.columns).chain(0..self.columns).map(|column| self.column(column)) {
                let overlap = dot(known, &vector);
                add_scaled(&mut vector, -overlap, known);
            }
            let length = dot(&vector, &vector).sqrt();
            if length > DEPENDENT * before {
                self.values.extend(vector.iter().map(|value| value / length));
                self.columns += 1;
            }
        }
    }

    pub(super) fn view(&self) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice(&self.values, self.rows, self.columns)
    }

    pub(super) fn view_mut(&mut self) -> MatMut<'_, f64> {
        MatMut::from_column_major_slice_mut(&mut self.values, self.rows, self.columns)
    }

    pub(super) fn from_view(view: MatRef<'_, f64>) -> Self {
        let mut copy = Self::zeros(view.nrows(), view.ncols());
        copy.view_mut().copy_from(view);
        copy
    }
}

pub(super) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Matrix {
    let (rows, columns) = (left.nrows(), right.ncols());
    let mut result = Matrix::zeros(rows, columns);
    let threads = parallelism(2.0 * (rows * columns) as f64 * left.ncols() as f64);
    matmul(result.view_mut(), Accum::Replace, left, right, 1.0, threads);
    result
}

/// One triangle of the product, and its mirror image.
fn symmetric_product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Matrix {
    /// The mirroring goes by bands of this many rows, which stay in the cache.
    const BAND: usize = 16;
    let order = left.nrows();
    let mut result = if order < 8 * BAND { product(left, right) } else { Matrix::zeros(order, order) };
    if order >= 8 * BAND {
        let (threads, whole) = (parallelism((order * order * left.ncols()) as f64), BlockStructure::Rectangular);
        triangular::matmul(
            result.view_mut(),
            BlockStructure::TriangularLower,
            Accum::Replace,
            left,
            whole,
            right,
            whole,
            1.0,
            threads,
        );
    }
    for first in (0..order).step_by(BAND) {
        for column in first..order {
            (first..column.min(first + BAND)).for_each(|row| result[(row, column)] = result[(column, row)]);
        }
    }
    result
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.values[column * self.rows + row]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.values[column * self.rows + row]
    }
}
