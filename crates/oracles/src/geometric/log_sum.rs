//! A posynomial in logarithms.

use std::ops::Range;

use cutplane_core::{GeometricProgram, Normal};
use ndarray::ArrayView1;

/// `log Σ exp(aᵢ·y + bᵢ)` over some of a model's terms.
#[derive(Debug, Clone)]
pub(super) struct LogSum<'a> {
    pub model: &'a GeometricProgram,
    pub terms: Range<usize>,
}

impl LogSum<'_> {
    /// The value, and each term's share of the sum. The largest term is divided out first, so nothing overflows.
    pub fn evaluate(&self, point: ArrayView1<'_, f64>) -> (f64, Vec<f64>) {
        let mut shares: Vec<f64> = (self.terms.clone())
            .map(|term| power(self.model, term, point) + self.model.log_coefficients()[term])
            .collect();
        let largest = shares.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        shares.iter_mut().for_each(|share| *share = (*share - largest).exp());
        let sum: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share /= sum);
        (largest + sum.ln(), shares)
    }

    /// `Σ shareᵢ·aᵢ`.
    pub fn gradient(&self, point: ArrayView1<'_, f64>) -> Normal {
        let mut gradient = vec![0.0; self.model.variables()];
        for (term, share) in self.terms.clone().zip(self.evaluate(point).1) {
            self.model.exponents().column(term).for_each(|(variable, exponent)| gradient[variable] += share * exponent);
        }
        gradient.into()
    }
}

/// `aᵢ·y`.
pub(super) fn power(model: &GeometricProgram, term: usize, point: ArrayView1<'_, f64>) -> f64 {
    model.exponents().column(term).map(|(variable, exponent)| exponent * point[variable]).sum()
}
