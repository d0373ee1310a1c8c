//! A linear objective over linear matrix inequalities.

use std::collections::BTreeMap;

use ndarray::{Array1, ArrayView1};

use super::SymmetricMatrix;
use crate::ModelError;
use crate::error::{check_values, into_vec};

/// Data that does not describe matrix inequalities. Rows, columns and variables count from zero.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LmiError {
    /// An entry lies outside its matrix.
    #[error("entry ({row}, {column}) lies outside a matrix of order {order}, counted from 0")]
    OutOfRange {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
        /// The matrix's order.
        order: usize,
    },
    /// An entry is NaN or infinite.
    #[error("entry ({row}, {column}) is {value}")]
    NotFinite {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
        /// The number.
        value: f64,
    },
    /// An entry, or its mirror image, is given twice.
    #[error("entry ({row}, {column}) is given twice; give one triangle only")]
    Repeated {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// An entry differs from its mirror image.
    #[error("entries ({row}, {column}) and ({column}, {row}) differ, but the matrix must be symmetric")]
    NotSymmetric {
        /// Its row.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// An array is not square.
    #[error("a symmetric matrix cannot have {rows} rows and {columns} columns")]
    NotSquare {
        /// Its rows.
        rows: usize,
        /// Its columns.
        columns: usize,
    },
    /// The matrices of one block differ in order.
    #[error("the matrix of variable {variable} has order {found}, but its block has order {expected}")]
    Order {
        /// The variable.
        variable: usize,
        /// The order of the block's constant.
        expected: usize,
        /// The order of its matrix.
        found: usize,
    },
    /// A block names a variable that has no cost, or names one twice.
    #[error("a block names variable {variable} twice, or it is not among the {variables}, counted from 0")]
    Variable {
        /// The variable.
        variable: usize,
        /// The number of variables.
        variables: usize,
    },
    /// A cost is not finite.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// One inequality `Σ xᵢFᵢ ⪰ F₀`: the difference must be positive semidefinite.
#[derive(Debug, Clone, PartialEq)]
pub struct LmiBlock {
    constant: SymmetricMatrix,
    terms: Vec<(usize, SymmetricMatrix)>,
}

impl LmiBlock {
    /// The number of rows.
    pub fn order(&self) -> usize {
        self.constant.order()
    }

    /// `F₀`.
    pub fn constant(&self) -> &SymmetricMatrix {
        &self.constant
    }

    /// Each variable `i` whose `Fᵢ` is not zero, in rising order, with that matrix.
    pub fn terms(&self) -> &[(usize, SymmetricMatrix)] {
        &self.terms
    }

    /// The constant, then the matrix of each term.
    pub fn matrices(&self) -> impl Iterator<Item = &SymmetricMatrix> {
        std::iter::once(&self.constant).chain(self.terms.iter().map(|(_, matrix)| matrix))
    }

    /// Whether every matrix is diagonal, so that the block is a list of linear inequalities.
    pub fn is_diagonal(&self) -> bool {
        self.matrices().flat_map(SymmetricMatrix::entries).all(|(row, column, _)| row == column)
    }
}

/// Minimise `c·x` over free variables, with `Σ xᵢFᵢ ⪰ F₀` in each block.
///
/// ```
/// use cutplane_core::{Lmi, SymmetricMatrix};
///
/// // min x with [x 1; 1 x] ⪰ 0
/// let constant = SymmetricMatrix::sparse(2, [(0, 1, -1.0)])?;
/// let model = Lmi::minimize(vec![1.0])?.subject_to([(0, SymmetricMatrix::identity(2))], constant)?;
/// assert_eq!(model.blocks()[0].order(), 2);
/// # Ok::<(), cutplane_core::LmiError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Lmi {
    costs: Vec<f64>,
    blocks: Vec<LmiBlock>,
}

impl Lmi {
    /// Minimise `costs·x`, as yet without constraints.
    pub fn minimize(costs: impl Into<Array1<f64>>) -> Result<Self, LmiError> {
        let costs = into_vec(costs);
        check_values("the costs", &costs, f64::is_finite)?;
        Ok(Self { costs, blocks: Vec::new() })
    }

    /// Minimise the largest eigenvalue of `constant + Σ xᵢ·matrices[i]`. One more variable, the last, is that
    /// eigenvalue.
    pub fn largest_eigenvalue(
        constant: SymmetricMatrix,
        matrices: impl IntoIterator<Item = SymmetricMatrix>,
    ) -> Result<Self, LmiError> {
        let mut terms: Vec<_> = matrices.into_iter().map(|matrix| -matrix).collect();
        let mut costs = vec![0.0; terms.len()];
        costs.push(1.0);
        terms.push(SymmetricMatrix::identity(constant.order()));
        Self::minimize(costs)?.subject_to(terms.into_iter().enumerate(), constant)
    }

    /// Adds the block `Σ xᵢFᵢ ⪰ constant`, from `(i, Fᵢ)` for the variables that appear in it.
    pub fn subject_to(
        mut self,
        terms: impl IntoIterator<Item = (usize, SymmetricMatrix)>,
        constant: SymmetricMatrix,
    ) -> Result<Self, LmiError> {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|(variable, _)| *variable);
        let mut previous = None;
        for &(variable, ref matrix) in &terms {
            if variable >= self.variables() || previous.replace(variable) == Some(variable) {
                return Err(LmiError::Variable { variable, variables: self.variables() });
            }
            if matrix.order() != constant.order() {
                return Err(LmiError::Order { variable, expected: constant.order(), found: matrix.order() });
            }
        }
        terms.retain(|(_, matrix)| !matrix.entries().is_empty());
        self.blocks.push(LmiBlock { constant, terms });
        Ok(self)
    }

    /// Adds the linear constraints `lower ≤ Σ aᵢxᵢ ≤ upper`, from the `(i, aᵢ)` of each, as one diagonal block with a row
    /// for each finite side. A constraint on one variable is a bound.
    pub fn subject_to_linear<E: IntoIterator<Item = (usize, f64)>>(
        self,
        constraints: impl IntoIterator<Item = (f64, E, f64)>,
    ) -> Result<Self, LmiError> {
        let (mut terms, mut constant) = (BTreeMap::<usize, Vec<_>>::new(), Vec::new());
        for (lower, entries, upper) in constraints {
            let entries = Vec::from_iter(entries);
            for (sign, side) in
                [(1.0, lower), (-1.0, upper)].into_iter().filter(|(sign, side)| sign * side != f64::NEG_INFINITY)
            {
                let row = constant.len();
                entries
                    .iter()
                    .for_each(|&(variable, value)| terms.entry(variable).or_default().push((row, row, sign * value)));
                constant.push(sign * side);
            }
        }
        if constant.is_empty() {
            return Ok(self);
        }
        let term = |(variable, entries)| Ok((variable, SymmetricMatrix::sparse(constant.len(), entries)?));
        let terms = terms.into_iter().map(term).collect::<Result<Vec<_>, LmiError>>()?;
        self.subject_to(terms, SymmetricMatrix::diagonal(constant)?)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.costs.len()
    }

    /// The cost of each variable.
    pub fn costs(&self) -> ArrayView1<'_, f64> {
        ArrayView1::from(&self.costs)
    }

    /// The inequalities.
    pub fn blocks(&self) -> &[LmiBlock] {
        &self.blocks
    }
}
