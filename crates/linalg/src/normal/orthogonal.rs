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

/// Where a row of the matrix that is decomposed comes from.
#[derive(Clone, Copy)]
enum Source {
    Column(usize),
    Diagonal(usize),
}

impl Factor for Orthogonal {
    fn factor(&mut self, matrix: &Columns, values: &[f64], shift: f64) -> Result<(), FactorError> {
        // Columns of one entry only add to the diagonal, so those of a row and its shift make one row of `Vᵀ`.
        let order = matrix.rows();
        let (mut squares, mut is_used) = (vec![0.0; order], vec![false; order]);
        let mut ranked = Vec::new();
        for column in 0..matrix.len() {
            let (rows, values) = (matrix.column(column).0, &values[matrix.span(column)]);
            rows.iter().zip(values).for_each(|(&row, &value)| is_used[row as usize] |= value != 0.0);
            match (rows, max_abs(values)) {
                (&[row], size) => squares[row as usize] += size * size,
                (_, size) if size > 0.0 => ranked.push((Source::Column(column), size)),
                _ => {}
            }
        }
        let shifted = |(square, is_used): (&f64, bool)| (square + if is_used { shift } else { SHIFT }).sqrt();
        let diagonal: Vec<f64> = squares.iter().zip(is_used).map(shifted).collect();
        ranked.extend(diagonal.iter().enumerate().map(|(row, &size)| (Source::Diagonal(row), size)));
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));

        let (height, mut diagonal_places) = (ranked.len(), vec![0; order]);
        if !crate::memory::fits((2 * height + order) as f64 * order as f64) {
            return Err(FactorError::OutOfMemory(order));
        }
        let (mut tall, mut basis) = (Vec::new(), Vec::new());
        allocate(&mut tall, height * order, order)?;
        allocate(&mut basis, height * order, order)?;
        allocate(&mut self.triangle, order * order, order)?;
        for (place, &(source, size)) in ranked.iter().enumerate() {
            match source {
                Source::Column(column) => {
                    matrix
                        .span(column)
                        .for_each(|entry| tall[matrix.indices[entry] as usize * height + place] = values[entry]);
                }
                Source::Diagonal(row) => (tall[row * height + place], diagonal_places[row]) = (size, place),
            }
        }
        (0..order).for_each(|row| basis[row * height + row] = 1.0);

        let mut tall = MatMut::from_column_major_slice_mut(&mut tall, height, order);
        let mut basis = MatMut::from_column_major_slice_mut(&mut basis, height, order);
        self.pivots = decompose(tall.as_mut(), basis.as_mut());
        for k in 0..order {
            (k..order).for_each(|i| self.triangle[k * order + i] = tall[(k, i)]);
        }
        self.images = vec![Vec::new(); matrix.len()];
        let image = |place: usize, share: f64| (0..order).map(|k| share * basis[(place, k)]).collect();
        for (place, &(source, _)) in ranked.iter().enumerate() {
            if let Source::Column(column) = source {
                self.images[column] = image(place, 1.0);
            }
        }
        for column in 0..matrix.len() {
            if let (&[row], &[value]) = (matrix.column(column).0, &values[matrix.span(column)])
                && value != 0.0
            {
                self.images[column] = image(diagonal_places[row as usize], value / diagonal[row as usize]);
            }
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
