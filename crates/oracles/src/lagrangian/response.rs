//! What a subproblem's solver gives back.

use serde::{Deserialize, Serialize};

/// A point of a block, or a ray along which the block goes on without end, in the block's own variables.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BlockResponse {
    variables: Vec<usize>,
    /// Empty if all are one.
    values: Vec<f64>,
    is_ray: bool,
    pub(super) gap: f64,
}

impl BlockResponse {
    /// The point with these `values`, from the block's first variable on.
    pub fn point(values: impl IntoIterator<Item = f64>) -> Self {
        Self::sparse_point(values.into_iter().enumerate())
    }

    /// The point with these `(variable, value)` pairs, and zeros elsewhere. Those of one variable add up.
    pub fn sparse_point(entries: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let (variables, mut values): (_, Vec<f64>) = entries.into_iter().filter(|(_, value)| *value != 0.0).unzip();
        if values.iter().all(|&value| value == 1.0) {
            values = Vec::new();
        }
        Self { variables, values, is_ray: false, gap: 0.0 }
    }

    /// The ray with these `values`.
    pub fn ray(values: impl IntoIterator<Item = f64>) -> Self {
        Self { is_ray: true, ..Self::point(values) }
    }

    /// Says that the solver did not close its `gap`: the block's optimum may be better than its best point by so much.
    pub fn within(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Whether it is a ray.
    pub fn is_ray(&self) -> bool {
        self.is_ray
    }

    /// The nonzero `(variable, value)` pairs.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.variables.iter().copied().zip(self.values.iter().copied().chain(std::iter::repeat(1.0)))
    }
}
