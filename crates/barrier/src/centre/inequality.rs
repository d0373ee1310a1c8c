//! One side of a region.

use ndarray::ArrayView1;

use super::error::{CentreError, is_positive, require};

/// The inequality `normal·y ≤ rhs`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Inequality {
    /// `(variable, coefficient)` pairs in any order. Those of one variable add up.
    pub normal: Vec<(usize, f64)>,
    /// The right-hand side.
    pub rhs: f64,
    /// How many times its logarithm counts in the barrier. The theory needs at least one.
    pub weight: f64,
    /// The caller's name for it, which stays as others come and go. Only labelled cuts may be dropped by a restart.
    pub label: Option<usize>,
}

impl Inequality {
    /// An inequality of weight one, without a label.
    pub fn new(normal: impl IntoIterator<Item = (usize, f64)>, rhs: f64) -> Self {
        Self { normal: normal.into_iter().collect(), rhs, weight: 1.0, label: None }
    }

    /// Sets the weight.
    pub fn weighted(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the label.
    pub fn labelled(self, label: usize) -> Self {
        Self { label: Some(label), ..self }
    }

    /// `normal·vector`. Like indexing, it panics if `vector` is too short.
    pub fn dot(&self, vector: ArrayView1<'_, f64>) -> f64 {
        self.normal.iter().map(|&(variable, value)| value * vector[variable]).sum()
    }

    /// `rhs − normal·point`. Like indexing, it panics if `point` is too short.
    pub fn slack(&self, point: ArrayView1<'_, f64>) -> f64 {
        self.rhs - self.dot(point)
    }

    /// Checks that it fits a region of `dimension` variables.
    pub fn check(&self, dimension: usize) -> Result<(), CentreError> {
        require(self.normal.iter().all(|entry| entry.0 < dimension), "a normal must name only the region's variables")?;
        require(self.normal.iter().all(|entry| entry.1.is_finite()), "a normal must be finite")?;
        require(self.rhs.is_finite(), "a right-hand side must be finite")?;
        require(is_positive(self.weight), "a weight must be positive and finite")
    }
}
