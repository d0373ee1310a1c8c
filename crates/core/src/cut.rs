//! What an oracle knows about points other than the one it was asked about.

use ndarray::{Array1, ArrayView1};
use serde::{Deserialize, Serialize};

use crate::{Curve, SymmetricMatrix, Tag};

type Entries = Vec<(usize, usize, f64)>;

/// The coefficients of a linear cut.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Normal {
    /// One coefficient for each variable.
    Dense(Vec<f64>),
    /// `(variable, coefficient)` pairs in any order. Those of one variable add up.
    Sparse(Vec<(usize, f64)>),
    /// The symmetric matrices of a semidefinite cut, each in full, row after row. They have no linear entries.
    Matrices {
        /// Each variable `i` that appears, once, with its matrix `Aᵢ`.
        terms: Vec<(usize, Vec<f64>)>,
        /// The matrix `B`.
        constant: Vec<f64>,
    },
    /// The same matrices, each as the `(row, column, value)` of one triangle.
    SparseMatrices {
        /// Each variable `i` that appears, once, with its matrix `Aᵢ`.
        terms: Vec<(usize, Entries)>,
        /// The matrix `B`.
        constant: Entries,
    },
}

impl Normal {
    /// The nonzero `(variable, coefficient)` pairs.
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let (dense, sparse): (&[f64], &[(usize, f64)]) = match self {
            Self::Dense(values) => (values, &[]),
            Self::Sparse(entries) => (&[], entries),
            Self::Matrices { .. } | Self::SparseMatrices { .. } => (&[], &[]),
        };
        dense.iter().copied().enumerate().chain(sparse.iter().copied()).filter(|&(_, value)| value != 0.0)
    }

    /// `normal·point`. Like indexing, it panics if `point` is too short.
    pub fn dot(&self, point: ArrayView1<'_, f64>) -> f64 {
        self.entries().map(|(variable, value)| value * point[variable]).sum()
    }
}

impl From<Vec<f64>> for Normal {
    fn from(values: Vec<f64>) -> Self {
        Self::Dense(values)
    }
}

impl From<&[f64]> for Normal {
    fn from(values: &[f64]) -> Self {
        Self::Dense(values.to_vec())
    }
}

impl<const N: usize> From<[f64; N]> for Normal {
    fn from(values: [f64; N]) -> Self {
        Self::Dense(values.to_vec())
    }
}

impl From<Array1<f64>> for Normal {
    fn from(values: Array1<f64>) -> Self {
        Self::Dense(crate::error::into_vec(values))
    }
}

impl From<ArrayView1<'_, f64>> for Normal {
    fn from(values: ArrayView1<'_, f64>) -> Self {
        Self::Dense(values.to_vec())
    }
}

/// What a [`Cut`] says.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum CutKind {
    /// Every allowed `z` has `normal·z ≤ rhs`. Seen from the dual side, this is a column with cost `rhs`.
    #[non_exhaustive]
    Feasibility {
        /// The right-hand side.
        rhs: f64,
        /// The most weight that the cut may take: a column's upper bound. If finite, the cut may be violated, at
        /// this price for each unit.
        #[serde(with = "limit")]
        weight_limit: f64,
    },
    /// With `y` the query's point, `f(z) ≥ value + normal·(z − y)` for every `z`; `≤` when maximising.
    #[non_exhaustive]
    Optimality {
        /// Which component `f` of the objective.
        component: usize,
        /// The height of the cut at the query's point.
        value: f64,
    },
    /// Every allowed `z` has `Σ zᵢAᵢ ⪰ B`, with the [`Normal::Matrices`]. Given only to a query that takes such cuts.
    #[non_exhaustive]
    Semidefinite {
        /// The order of the matrices.
        order: usize,
        /// The cut takes the place of the last one in this slot.
        slot: usize,
    },
}

/// Stores the absence of a limit as nothing, since JSON has no infinity.
mod limit {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<S: Serializer>(limit: &f64, serializer: S) -> Result<S::Ok, S::Error> {
        Some(*limit).filter(|limit| *limit != f64::INFINITY).serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
        Ok(Option::deserialize(deserializer)?.unwrap_or(f64::INFINITY))
    }
}

/// An inequality from an oracle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cut {
    /// What it says.
    pub kind: CutKind,
    /// Its coefficients.
    pub normal: Normal,
    /// The label under which the outcome reports its weight.
    pub tag: Option<Tag>,
    /// Its curvature, if it has any. A method of linear cuts gets its [tangent](Self::tangent).
    // Ranks send fields by position, so only the last may be left out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub curve: Option<Box<Curve>>,
}

impl Cut {
    /// The constraint `normal·z ≤ rhs`.
    pub fn feasibility(normal: impl Into<Normal>, rhs: f64) -> Self {
        Self::penalty(normal, rhs, f64::INFINITY)
    }

    /// The constraint `normal·z ≤ rhs`, which may be violated at a price of `weight_limit` for each unit.
    pub fn penalty(normal: impl Into<Normal>, rhs: f64, weight_limit: f64) -> Self {
        Self { kind: CutKind::Feasibility { rhs, weight_limit }, normal: normal.into(), curve: None, tag: None }
    }

    /// A support of one `component` of the objective, with the given `value` and `slope` at the query's point.
    pub fn optimality(component: usize, value: f64, slope: impl Into<Normal>) -> Self {
        Self { kind: CutKind::Optimality { component, value }, normal: slope.into(), curve: None, tag: None }
    }

    /// The constraint `Σ zᵢAᵢ ⪰ constant` on matrices of this `order`, from the `terms` `(i, Aᵢ)`.
    ///
    /// It replaces the last cut in its `slot`, so it should exclude all that mattered in that one.
    pub fn semidefinite(slot: usize, order: usize, terms: Vec<(usize, Vec<f64>)>, constant: Vec<f64>) -> Self {
        Self {
            kind: CutKind::Semidefinite { order, slot },
            normal: Normal::Matrices { terms, constant },
            curve: None,
            tag: None,
        }
    }

    /// Like [`semidefinite`](Self::semidefinite), from sparse matrices of the `constant`'s order.
    pub fn sparse_semidefinite(slot: usize, terms: &[(usize, SymmetricMatrix)], constant: &SymmetricMatrix) -> Self {
        let terms = terms.iter().map(|(variable, matrix)| (*variable, matrix.entries().to_vec())).collect();
        let normal = Normal::SparseMatrices { terms, constant: constant.entries().to_vec() };
        Self { kind: CutKind::Semidefinite { order: constant.order(), slot }, normal, curve: None, tag: None }
    }

    /// Labels the cut, so that the outcome reports its weight.
    pub fn tagged(self, tag: impl Into<Tag>) -> Self {
        Self { tag: Some(tag.into()), ..self }
    }
}
