//! The answer to matrix inequalities.

use ndarray::{Array1, Array2};

use crate::{Status, Work, relative_gap};

/// One block of the dual matrix `Y`, in a form that shows it to be positive semidefinite.
#[derive(Debug, Clone, PartialEq)]
pub enum DualBlock {
    /// The nonnegative diagonal, for a diagonal block.
    Diagonal(Array1<f64>),
    /// `W` with `Y = W·Wᵀ`. For a large block it has far fewer columns than rows.
    Factor(Array2<f64>),
}

impl DualBlock {
    /// The number of rows.
    pub fn order(&self) -> usize {
        match self {
            Self::Diagonal(diagonal) => diagonal.len(),
            Self::Factor(factor) => factor.nrows(),
        }
    }

    /// One entry of `Y`. Like indexing, it panics outside the block.
    pub fn entry(&self, row: usize, column: usize) -> f64 {
        match self {
            Self::Diagonal(diagonal) if row == column => diagonal[row],
            Self::Diagonal(_) => 0.0,
            Self::Factor(factor) => factor.row(row).dot(&factor.row(column)),
        }
    }

    /// `Y` in full.
    pub fn to_dense(&self) -> Array2<f64> {
        Array2::from_shape_fn((self.order(), self.order()), |(row, column)| self.entry(row, column))
    }
}

/// How the solve of an [`Lmi`](super::Lmi) ended. Every figure in it has been checked on the model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LmiSolution {
    /// Why it ended.
    pub status: Status,
    /// The objective at `point`.
    pub objective: Option<f64>,
    /// The lower bound that `dual` proves.
    pub bound: Option<f64>,
    /// A feasible point, if one is known.
    pub point: Option<Array1<f64>>,
    /// The blocks of `Y ⪰ 0` with `tr(FᵢY) = cᵢ`. If the model is infeasible, `tr(FᵢY) = 0` and `tr(F₀Y) > 0`.
    pub dual: Option<Vec<DualBlock>>,
    /// If the model is unbounded, `d` with `Σ dᵢFᵢ ⪰ 0` and `c·d < 0`.
    pub ray: Option<Array1<f64>>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl LmiSolution {
    /// A solution that claims nothing.
    pub fn new(status: Status, method: &'static str) -> Self {
        Self { status, objective: None, bound: None, point: None, dual: None, ray: None, method, work: Work::default() }
    }

    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}
