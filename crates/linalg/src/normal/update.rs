//! Keeps a factorisation when one column comes or goes, at the cost of two triangular solves.

use super::{NormalEquations, PivotedQr};
use crate::Columns;
use crate::vector::dot;

/// A column may go if it carries at most this share of the matrix along itself; more would cancel too many digits.
const MOST_LEVERAGE: f64 = 0.99;

impl NormalEquations {
    /// `√(aᵀ·(A·D·Aᵀ)⁻¹·a)` for a `column` of `matrix`, which may be newer than the factorisation.
    pub fn inverse_norm(&mut self, matrix: &Columns, column: usize) -> f64 {
        let image = self.image(matrix, column, 1.0);
        self.energy(&image).sqrt()
    }

    /// Gives the `weight` to a `column` that has none, since it is new or had zero. The factorisation is updated.
    ///
    /// Other new columns get a weight of zero.
    pub fn insert(&mut self, matrix: &Columns, column: usize, weight: f64) {
        self.weights.resize(matrix.len(), 0.0);
        let image = self.image(matrix, column, weight);
        self.record(column, weight, image.clone());
        self.updates.add(image);
    }

    /// Sets the weight of `column` to zero and updates the factorisation.
    ///
    /// Returns false, and changes nothing, if the other columns would leave the matrix nearly singular.
    pub fn remove(&mut self, matrix: &Columns, column: usize) -> bool {
        let image = self.image(matrix, column, self.weights[column]);
        let can_go = self.energy(&image) <= MOST_LEVERAGE;
        if can_go {
            self.record(column, 0.0, Vec::new());
            self.updates.subtract(image);
        }
        can_go
    }

    fn record(&mut self, column: usize, weight: f64, image: Vec<f64>) {
        self.weights[column] = weight;
        if self.pivoted_qr == PivotedQr::Always {
            self.orthogonal.images.resize(self.weights.len(), Vec::new());
            self.orthogonal.images[column] = image;
        }
    }

    /// `L⁻¹·R·a·√weight`, for the row scale `R`.
    fn image(&mut self, matrix: &Columns, column: usize, weight: f64) -> Vec<f64> {
        let mut image = vec![0.0; matrix.rows()];
        matrix.add_to(column, weight.sqrt(), &mut image);
        image.iter_mut().zip(&self.row_scale).for_each(|(value, scale)| *value *= scale);
        self.triangles().forward(&mut image);
        image
    }

    fn energy(&self, image: &[f64]) -> f64 {
        let mut solved = image.to_vec();
        self.updates.solve(&mut solved);
        dot(image, &solved)
    }
}
