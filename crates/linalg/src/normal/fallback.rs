//! Notices that Cholesky has lost its accuracy, and solves through the orthogonal factor instead.

use super::{Layout, NormalEquations};
use crate::Columns;
use crate::vector::{add_scaled, dot};

/// Below this least eigenvalue of the matrix with unit diagonal, a Cholesky solve has about two digits left.
const LEAST_EIGENVALUE: f64 = 1e-13;
/// A solve that is off by this share of its right-hand side came from a ruined factor.
const RUINED: f64 = 0.02;
/// Steps of inverse iteration that estimate it.
const PROBES: usize = 2;

/// When dense normal equations are factored by pivoted QR, which costs several Cholesky factorisations.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum PivotedQr {
    /// Always Cholesky.
    #[default]
    Never,
    /// From the first Cholesky factor on whose condition number passes about 1e13.
    WhenNeeded,
    /// From the start.
    Always,
}

impl NormalEquations {
    /// Chooses when pivoted QR takes the place of Cholesky. `WhenNeeded` acts on the dense layout only.
    pub fn with_pivoted_qr(self, pivoted_qr: PivotedQr) -> Self {
        Self { pivoted_qr, ..self }
    }

    /// The present choice. `WhenNeeded` turns into `Always` once it was needed.
    pub fn pivoted_qr(&self) -> PivotedQr {
        self.pivoted_qr
    }

    /// Whether the Cholesky factor of `matrix` should be given up. Rows without entries do not count.
    pub(super) fn needs_qr(&mut self, matrix: &Columns) -> bool {
        if self.pivoted_qr != PivotedQr::WhenNeeded || self.layout() != Layout::Dense {
            return false;
        }
        let mut probe = vec![0.0; matrix.rows()];
        for (&row, _) in matrix.indices.iter().zip(&self.scaled_values).filter(|(_, value)| **value != 0.0) {
            // Any fixed vector without a pattern will do.
            probe[row as usize] = f64::from(row.wrapping_add(1).wrapping_mul(0x9e37_79b9) as i32);
        }
        let mut growth = dot(&probe, &probe).sqrt();
        for _ in 0..PROBES {
            probe.iter_mut().for_each(|value| *value /= growth.max(f64::MIN_POSITIVE));
            self.plan.factor().forward(&mut probe);
            self.plan.factor().backward(&mut probe);
            growth = dot(&probe, &probe).sqrt();
        }
        growth.is_nan() || growth * LEAST_EIGENVALUE > 1.0 || self.backward_error(matrix, &probe, growth) > RUINED
    }

    /// How far `‖V·Vᵀ·solution‖` is from one, where `solution` has this `length` and came from a unit vector.
    ///
    /// A pivot that had to be repaired hides its small eigenvalue from the probe, but shows here.
    fn backward_error(&self, matrix: &Columns, solution: &[f64], length: f64) -> f64 {
        let mut product = vec![0.0; solution.len()];
        for column in 0..matrix.len() {
            let entries = matrix.column(column).0.iter().zip(&self.scaled_values[matrix.span(column)]);
            let along: f64 = entries.clone().map(|(&row, value)| value * solution[row as usize]).sum();
            entries.for_each(|(&row, value)| product[row as usize] += along * value);
        }
        if length > 0.0 { (dot(&product, &product).sqrt() - 1.0).abs() } else { 0.0 }
    }

    /// With `A·√D = L·Qᵀ` and `u = √D·dual`: `w = L⁻¹·primal + Qᵀu`, `x = √D·(Q·w − u)` and `y = L⁻ᵀ·w`.
    ///
    /// Taking `x` from `Q`, not from `y`, keeps `A·x = primal` true to rounding at any condition number.
    pub(super) fn solve_orthogonally(&mut self, primal: &[f64], dual: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut w: Vec<f64> = primal.iter().zip(&self.row_scale).map(|(value, scale)| value * scale).collect();
        self.triangles().forward(&mut w);
        let columns = || self.orthogonal.images.iter().zip(self.weights.iter().zip(dual));
        for (image, (weight, value)) in columns().filter(|(image, _)| !image.is_empty()) {
            add_scaled(&mut w, weight.sqrt() * value, image);
        }
        self.updates.solve(&mut w);
        let x =
            columns().map(|(image, (weight, value))| weight.sqrt() * dot(image, &w[..image.len()]) - weight * value);
        let x = x.collect();
        self.triangles().backward(&mut w);
        w.iter_mut().zip(&self.row_scale).for_each(|(value, scale)| *value *= scale);
        (x, w)
    }
}
