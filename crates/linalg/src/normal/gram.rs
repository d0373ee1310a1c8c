//! Newton steps on weights that keep their sum, through the dense Gram matrix of a few long columns.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef};

use super::{FactorError, SHIFT, allocate};
use crate::vector::dot;
use crate::{Columns, cholesky, deadline};

/// Solves `(E + Bᵀ·C·B)·x + t = rhs` with `Σx = 0`, for diagonal `E > 0` and `C ≥ 0`, at the order of `B`'s columns.
///
/// It keeps only its memory from one system to the next.
#[derive(Debug, Default)]
pub struct Gram {
    /// `√C·B`, and the system's lower triangle; both by columns.
    panel: Vec<f64>,
    entries: Vec<f64>,
}

impl Gram {
    /// Returns `x`. `B` is the last columns of `matrix`, one for each entry of the `diagonal` `E`.
    ///
    /// A vector that is taken from every column does not change `x`, so their `mean` is, which saves digits.
    pub fn solve(
        &mut self,
        matrix: &Columns,
        mean: &[f64],
        inverse_hessian: &[f64],
        diagonal: &[f64],
        rhs: &[f64],
    ) -> Result<Vec<f64>, FactorError> {
        let (rows, order) = (matrix.rows(), diagonal.len());
        let flops = rows as f64 * (order as f64).powi(2);
        let _span = tracing::trace_span!("factorisation", kind = "gram", order).entered();
        deadline::check(flops)?;
        allocate(&mut self.panel, rows * order, order)?;
        allocate(&mut self.entries, order * order, order)?;
        let roots: Vec<f64> = inverse_hessian.iter().map(|value| value.sqrt()).collect();
        for (j, column) in (matrix.len() - order..).zip(self.panel.chunks_exact_mut(rows)) {
            column.copy_from_slice(mean);
            matrix.add_to(j, -1.0, column);
            column.iter_mut().zip(&roots).for_each(|(value, root)| *value *= root);
        }
        let panel = MatRef::from_column_major_slice(&self.panel, rows, order);
        matmul(
            MatMut::from_column_major_slice_mut(&mut self.entries, order, order),
            BlockStructure::TriangularLower,
            Accum::Replace,
            panel.transpose(),
            BlockStructure::Rectangular,
            panel,
            BlockStructure::Rectangular,
            1.0,
            cholesky::parallelism(flops),
        );
        let scales = self.factor(diagonal)?;
        let [mut x, ones] = [rhs, &vec![1.0; order]].map(|vector| {
            let mut vector: Vec<f64> = vector.iter().zip(&scales).map(|(value, scale)| value * scale).collect();
            cholesky::forward(&self.entries, order, &mut vector);
            vector
        });
        let t = dot(&x, &ones) / dot(&ones, &ones);
        crate::vector::add_scaled(&mut x, -t, &ones);
        cholesky::backward(&self.entries, order, &mut x);
        Ok(x.iter().zip(&scales).map(|(value, scale)| value * scale).collect())
    }

    /// Adds the `diagonal`, scales to a unit one and factors. Returns the scales.
    fn factor(&mut self, diagonal: &[f64]) -> Result<Vec<f64>, FactorError> {
        let order = diagonal.len();
        let pivots: Vec<f64> = self.entries.iter().step_by(order + 1).zip(diagonal).map(|(a, e)| a + e).collect();
        // Columns less their mean are dependent. A constant in every entry mends that, and changes only `t`.
        let constant = pivots.iter().copied().fold(f64::INFINITY, f64::min);
        let scales: Vec<f64> = pivots.iter().map(|pivot| (pivot + constant).sqrt().recip()).collect();
        if !scales.iter().all(|scale| scale.is_normal()) {
            return Err(FactorError::NotFinite);
        }
        for (k, column) in self.entries.chunks_exact_mut(order).enumerate() {
            let below = column[k..].iter_mut().zip(&scales[k..]);
            below.for_each(|(entry, scale)| *entry = (*entry + constant) * scale * scales[k]);
            column[k] = 1.0 + SHIFT * order as f64;
        }
        #[cfg(feature = "openblas")]
        if crate::openblas::takes(false)
            && let Some(lower) = crate::openblas::factor_of(&self.entries, order)
        {
            self.entries = lower;
            return Ok(scales);
        }
        cholesky::factor(&mut self.entries, order)?;
        Ok(scales)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_keeps_its_sum_and_leaves_a_constant_whatever_the_mean() {
        let (rows, order) = (70, 9);
        let mut matrix = Columns::new(rows);
        for j in 0..order + 2 {
            matrix.push((0..rows).step_by(1 + j % 3).map(|i| (i, ((i * j + 1) as f64).sin())));
        }
        let inverse_hessian: Vec<f64> = (0..rows).map(|i| (i % 4) as f64).collect();
        let diagonal: Vec<f64> = (0..order).map(|j| 10f64.powi(j as i32 - 4)).collect();
        let rhs: Vec<f64> = (0..order).map(|j| (j as f64).cos()).collect();
        for mean in [0.0, 3.0] {
            let x = Gram::default().solve(&matrix, &vec![mean; rows], &inverse_hessian, &diagonal, &rhs).unwrap();
            let mut sum = vec![0.0; rows];
            (0..order).for_each(|j| matrix.add_to(j + 2, x[j], &mut sum));
            sum.iter_mut().zip(&inverse_hessian).for_each(|(value, inverse_hessian)| *value *= inverse_hessian);
            let left = |j: usize| rhs[j] - diagonal[j] * x[j] - matrix.dot(j + 2, &sum);
            assert!(x.iter().sum::<f64>().abs() < 1e-12 && (0..order).all(|j| (left(j) - left(0)).abs() < 1e-10));
        }
    }
}
