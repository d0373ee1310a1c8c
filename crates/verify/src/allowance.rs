//! By how much a row, or a column's reduced cost, may miss.

use cutplane_core::Spread;

/// What rounding may leave of a sum, as a share of its terms, in the solver as well as here.
const ROUNDING: f64 = 1e-13;

/// A sum that may not pass its `datum`: a row's bound, or a column's cost.
#[derive(Clone, Copy)]
pub(crate) struct Sum {
    /// How far it lies beyond the datum.
    pub excess: f64,
    pub datum: f64,
    /// The sum of its terms' magnitudes.
    pub terms: f64,
}

impl Sum {
    /// The most that it may truly lie beyond, since computing it rounds.
    pub fn error(self) -> f64 {
        self.excess + f64::EPSILON * self.terms
    }

    /// What the [`error`](Self::error) is measured against: the datum, or the terms as far as they lie within the
    /// model's own `spread` for them. Larger terms are allowed their rounding, up to half of the tolerance's digits.
    pub fn size(self, tolerance: f64, spread: impl FnOnce() -> Spread) -> f64 {
        if self.error() <= tolerance * self.datum.abs() {
            return self.datum.abs();
        }
        let spread = spread();
        let size = spread.floor(self.datum).max(self.terms.min(spread.most));
        size.max((ROUNDING * self.terms / tolerance).min(size / tolerance.sqrt()))
    }
}
