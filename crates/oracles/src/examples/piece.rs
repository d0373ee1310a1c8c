//! The calculus of subgradients: sums and maxima.

/// A function's value and slope at one point.
pub(super) struct Piece {
    pub value: f64,
    pub slope: Vec<f64>,
}

impl Piece {
    pub fn new(value: f64, slope: impl Into<Vec<f64>>) -> Self {
        Self { value, slope: slope.into() }
    }

    pub fn zero(dimension: usize) -> Self {
        Self::new(0.0, vec![0.0; dimension])
    }

    /// The higher of the two; the first of equals.
    pub fn max(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }

    /// `self + factor·other`.
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        self.value += factor * other.value;
        self.slope.iter_mut().zip(&other.slope).for_each(|(sum, term)| *sum += factor * term);
        self
    }
}

/// The position and size of the largest value; the first of equals.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> (usize, f64) {
    values.into_iter().enumerate().fold((0, f64::NEG_INFINITY), |best, next| if next.1 > best.1 { next } else { best })
}

pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}
