//! A dense positive semidefinite system that is summed from pieces of either sign.

use super::FactorError;
use super::square::Square;
use super::triangle::{Triangle, add_gram, is_dense};
use crate::vector::add_scaled;
use crate::{Backend, Columns, deadline};

/// Solves systems with a symmetric matrix that is built up in place. Like the normal equations, it is scaled to a unit
/// diagonal and shifted, so it may be singular.
#[derive(Debug)]
pub struct DenseSystem {
    square: Square,
    scales: Vec<f64>,
}

impl Default for DenseSystem {
    fn default() -> Self {
        Self { square: Square::new(Backend::Faer), scales: Vec::new() }
    }
}

impl DenseSystem {
    /// Becomes the zero matrix of this `order`.
    pub fn clear(&mut self, order: usize) -> Result<(), FactorError> {
        self.square.clear(order)
    }

    /// Adds `value` to one entry, and to its mirror image. Like indexing, it panics outside the matrix.
    #[inline]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.square.entries[row.min(column) * self.square.order + row.max(column)] += value;
    }

    /// Adds `A·D·Aᵀ`, with one of `weights` for each column of the `matrix`.
    pub fn add_columns(&mut self, matrix: &Columns, weights: &[f64]) -> Result<(), FactorError> {
        let (all, mut is_added) = (Vec::from_iter(0..matrix.len()), vec![false; matrix.len()]);
        // The rows of one cone often share their variables, and scattering costs more than multiplying.
        for run in all.chunk_by(|&one, &other| matrix.column(one).0 == matrix.column(other).0) {
            let rows = matrix.column(run[0]).0;
            if run.len() > 1 && !is_dense(rows.len(), self.square.order) {
                self.add_run(rows, run.iter().map(|&column| (weights[column], matrix.column(column).1)));
                is_added[run[0]..][..run.len()].fill(true);
            }
        }
        add_gram(&mut self.square, matrix, |column| if is_added[column] { 0.0 } else { weights[column] })
    }

    /// Adds `Σ weight·v·vᵀ` over some `columns` that all have these `rows`.
    fn add_run<'a>(&mut self, rows: &[u32], columns: impl Iterator<Item = (f64, &'a [f64])> + Clone) {
        let (order, mut sums) = (self.square.order, vec![0.0; rows.len()]);
        for (k, &row) in rows.iter().enumerate() {
            for (weight, values) in columns.clone() {
                add_scaled(&mut sums[k..], weight * values[k], &values[k..]);
            }
            let target = &mut self.square.entries[row as usize * order..][..order];
            rows[k..]
                .iter()
                .zip(&mut sums[k..])
                .for_each(|(&other, sum)| target[other as usize] += std::mem::take(sum));
        }
    }

    /// Factors the sum, with its diagonal raised by the share `shift`, and doubled in each row that `is_doubled`.
    pub fn factor(&mut self, shift: f64, is_doubled: &[bool]) -> Result<(), FactorError> {
        let Square { order, entries, .. } = &mut self.square;
        let _span = tracing::trace_span!("factorisation", kind = "schur", order).entered();
        deadline::check((*order as f64).powi(3) / 3.0)?;
        let diagonal = Vec::from_iter(entries.iter().step_by(*order + 1).take(*order).copied());
        if !diagonal.iter().all(|entry| entry.is_finite()) {
            return Err(FactorError::NotFinite);
        }
        self.scales = diagonal.iter().map(|&entry| if entry > 0.0 { entry.sqrt().recip() } else { 1.0 }).collect();
        for (k, &scale) in self.scales.iter().enumerate() {
            let column = &mut entries[k * *order + k..(k + 1) * *order];
            column.iter_mut().zip(&self.scales[k..]).for_each(|(entry, other)| *entry *= scale * other);
            column[0] = f64::from(diagonal[k] > 0.0) + f64::from(is_doubled[k]) + shift;
        }
        self.square.factor(true)
    }

    /// The least diagonal entry of the factor. It is near zero if a row depends on the earlier ones, unless rounding
    /// has made it negative, and it was repaired to 1e-3.
    pub fn least_pivot(&self) -> f64 {
        let Square { order, entries, .. } = &self.square;
        entries.iter().step_by(order + 1).take(*order).copied().fold(1.0, f64::min)
    }

    /// The solution for `rhs`, by the last factorisation.
    pub fn solve(&mut self, rhs: &[f64]) -> Vec<f64> {
        let mut vector = Vec::from_iter(rhs.iter().zip(&self.scales).map(|(value, scale)| value * scale));
        self.square.forward(&mut vector);
        self.square.backward(&mut vector);
        vector.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        vector
    }
}

#[test]
fn columns_that_share_their_rows_add_up_like_any_others() {
    let (order, weights) = (100, [2.0, -0.5, 1.5, 3.0, 1.0]);
    let (mut matrix, mut system) = (Columns::new(order), DenseSystem::default());
    for (column, first) in [0, 0, 0, 1, 0].into_iter().enumerate() {
        matrix.push((first..order).step_by(5).map(|row| (row, ((row + 7 * column) as f64).sin())));
    }
    system.clear(order).unwrap();
    system.add_columns(&matrix, &weights).unwrap();
    let mut left = system.square.entries.clone();
    for (column, weight) in weights.into_iter().enumerate() {
        for (row, value) in matrix.entries(column) {
            let below = matrix.entries(column).filter(|entry| entry.0 >= row);
            below.for_each(|(other, entry)| left[row * order + other] -= weight * value * entry);
        }
    }
    assert!(left.iter().all(|entry| entry.abs() < 1e-12));
}
