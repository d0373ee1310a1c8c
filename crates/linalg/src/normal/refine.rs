//! The unreduced Newton system, solved through the normal equations and refined against the matrix itself.

use super::{NormalEquations, PivotedQr, dense_flops};
use crate::vector::{add_scaled, dot, max_abs};
use crate::{Columns, deadline};

const MAX_REFINEMENTS: usize = 12;
/// Refinement ends after this many steps in a row that do not halve the residual.
const PATIENCE: usize = 3;
/// A solve is poor if its error is this many times the accuracy that was asked for.
const FAR_SHORT: f64 = 100.0;

impl NormalEquations {
    /// Returns `(x, y)` with `A·x = primal` and `Aᵀy − D⁻¹x = dual`, for the last matrix factored.
    ///
    /// The second equation holds by construction. Conjugate gradients, preconditioned by the factor, reduce the
    /// error of the first until no entry exceeds `accuracy`, or until they stop helping. Pivoted QR needs none, and
    /// an infinite `accuracy` spares the test.
    pub fn solve_augmented(
        &mut self,
        matrix: &Columns,
        primal: &[f64],
        dual: &[f64],
        accuracy: f64,
    ) -> (Vec<f64>, Vec<f64>) {
        if self.pivoted_qr == PivotedQr::Always {
            return self.solve_orthogonally(primal, dual);
        }
        let mut y = primal.to_vec();
        let mut x: Vec<f64> = self.weights.iter().zip(dual).map(|(weight, value)| weight * value).collect();
        matrix.add_product(1.0, &x, &mut y);
        self.solve(&mut y);
        let weighted = |column: usize, product: f64| self.weights[column] * (product - dual[column]);
        if accuracy == f64::INFINITY {
            matrix.for_each_dot(&y, |column, product| x[column] = weighted(column, product));
            return (x, y);
        }
        let mut residual = primal.to_vec();
        matrix.there_and_back(&y, weighted, &mut x, (-1.0, &mut residual));
        self.error = max_abs(&residual);
        if self.error > accuracy {
            self.has_missed |= self.refine(matrix, residual, accuracy, &mut x, &mut y) > FAR_SHORT * accuracy;
        }
        (x, y)
    }

    /// The error that the last [`solve_augmented`](Self::solve_augmented) to test it had before any refinement.
    pub fn unrefined_error(&self) -> f64 {
        self.error
    }

    /// Leaves in `x` and `y` the iterate of least residual, and returns that residual.
    fn refine(&mut self, matrix: &Columns, mut residual: Vec<f64>, accuracy: f64, x: &mut [f64], y: &mut [f64]) -> f64 {
        let (mut trial_x, mut trial_y) = (x.to_vec(), y.to_vec());
        let (mut step_x, mut step_y) = (vec![0.0; x.len()], vec![0.0; y.len()]);
        let (mut least, mut last_energy, mut idle) = (max_abs(&residual), f64::INFINITY, 0);
        for _ in (0..MAX_REFINEMENTS).take_while(|_| !deadline::stops(dense_flops(matrix))) {
            let mut next = residual.clone();
            self.solve(&mut next);
            let energy = dot(&next, &residual);
            add_scaled(&mut next, energy / last_energy, &step_y);
            (step_y, last_energy) = (next, energy);
            let (mut image, mut curvature) = (vec![0.0; y.len()], 0.0);
            let weighted = |column: usize, product: f64| {
                curvature += self.weights[column] * product * product;
                self.weights[column] * product
            };
            matrix.there_and_back(&step_y, weighted, &mut step_x, (1.0, &mut image));
            let length = energy / curvature;
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            add_scaled(&mut trial_x, length, &step_x);
            add_scaled(&mut trial_y, length, &step_y);
            add_scaled(&mut residual, -length, &image);
            let error = max_abs(&residual);
            idle = if error < 0.5 * least { 0 } else { idle + 1 };
            if idle == 0 {
                least = error;
                x.copy_from_slice(&trial_x);
                y.copy_from_slice(&trial_y);
            }
            if least <= accuracy || idle == PATIENCE {
                break;
            }
        }
        least
    }
}
