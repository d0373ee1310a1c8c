//! The factor from a pivoted QR decomposition of `Vᵀ`, which never forms `V·Vᵀ` and so keeps twice the digits.
//!
//! Householder's method with the heaviest rows first and column pivoting is stable however much the weights differ
//! (Cox and Higham 1998).

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::householder::{
    apply_block_householder_sequence_on_the_left_in_place_scratch as expansion_scratch,
    apply_block_householder_sequence_on_the_left_in_place_with_conj as expand,
};
use faer::linalg::qr::col_pivoting::factor::{qr_in_place, qr_in_place_scratch, recommended_block_size};
use faer::{Conj, Mat, MatMut};

use super::{Factor, FactorError, SHIFT, allocate};
use crate::vector::max_abs;
use crate::{Columns, cholesky};

/// `Vᵀ·P = Q·Lᵀ`, where `Vᵀ` has `√shift·I` below it.
#[derive(Debug, Default)]
pub(super) struct Orthogonal {
    triangle: Vec<f64>,
    pivots: Vec<usize>,
    /// For each column `v` of `V`, its row of `Q`, which is `L⁻¹·Pᵀ·v`; empty if the column is zero.
    pub images: Vec<Vec<f64>>,
}

impl Factor for Orthogonal {
    fn factor(&mut self, matrix: &Columns, values: &[f64], shift: f64) -> Result<(), FactorError> {
        let sizes = (0..matrix.len()).map(|column| (column, max_abs(&values[matrix.span(column)])));
        let mut ranked: Vec<(usize, f64)> = sizes.filter(|(_, size)| *size > 0.0).collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (order, height) = (matrix.rows(), ranked.len() + matrix.rows());
        let (mut tall, mut basis) = (Vec::new(), Vec::new());
        allocate(&mut tall, height * order, order)?;
        allocate(&mut basis, height * order, order)?;
        allocate(&mut self.triangle, order * order, order)?;
        for (place, &(column, _)) in ranked.iter().enumerate() {
            matrix.span(column).for_each(|entry| tall[matrix.indices[entry] as usize * height + place] = values[entry]);
        }
        for (row, entries) in tall.chunks_mut(height.max(1)).enumerate() {
            entries[ranked.len() + row] = if max_abs(entries) > 0.0 { shift } else { SHIFT }.sqrt();
            basis[row * height + row] = 1.0;
        }

        let mut tall = MatMut::from_column_major_slice_mut(&mut tall, height, order);
        let mut basis = MatMut::from_column_major_slice_mut(&mut basis, height, order);
        self.pivots = decompose(tall.as_mut(), basis.as_mut());
        for k in 0..order {
            (k..order).for_each(|i| self.triangle[k * order + i] = tall[(k, i)]);
        }
        self.images = vec![Vec::new(); matrix.len()];
        for (place, &(column, _)) in ranked.iter().enumerate() {
            self.images[column] = (0..order).map(|k| basis[(place, k)]).collect();
        }
        Ok(())
    }

    fn forward(&mut self, vector: &mut [f64]) {
        let permuted: Vec<f64> = self.pivots.iter().map(|&row| vector[row]).collect();
        vector.copy_from_slice(&permuted);
        cholesky::forward(&self.triangle, permuted.len(), vector);
    }

    fn backward(&mut self, vector: &mut [f64]) {
        let mut permuted = vector.to_vec();
        cholesky::backward(&self.triangle, vector.len(), &mut permuted);
        self.pivots.iter().zip(permuted).for_each(|(&row, value)| vector[row] = value);
    }
}

/// Leaves `R` in the upper triangle of `tall`, multiplies `basis` by `Q`, and returns the order of the columns.
fn decompose(mut tall: MatMut<'_, f64>, basis: MatMut<'_, f64>) -> Vec<usize> {
    let (height, order) = tall.shape();
    let threads = cholesky::parallelism(height as f64 * (order as f64).powi(2));
    let block = recommended_block_size::<f64>(height, order);
    let room = qr_in_place_scratch::<usize, f64>(height, order, block, threads, Default::default());
    let mut scratch = MemBuffer::new(room.or(expansion_scratch::<f64>(height, block, order)));
    let stack = MemStack::new(&mut scratch);
    let (mut reflectors, mut pivots, mut places) = (Mat::zeros(block, order), vec![0; order], vec![0; order]);
    qr_in_place(tall.as_mut(), reflectors.as_mut(), &mut pivots, &mut places, threads, stack, Default::default());
    expand(tall.as_ref(), reflectors.as_ref(), Conj::No, basis, threads, stack);
    pivots
}
