//! The small linear programs that a decomposition solves again and again.

use crate::{LinearProgram, LpSolution, OracleError, Tolerance};

/// A change to a loaded [`Subproblem`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// A column and its new cost.
    Cost(usize, f64),
    /// A row and its new lower and upper bounds.
    RowBounds(usize, f64, f64),
    /// A column and its new lower and upper bounds.
    ColumnBounds(usize, f64, f64),
    /// A row, a column and the new entry of the matrix there.
    Entry(usize, usize, f64),
}

impl Change {
    /// Whether a model of this size can take the change.
    pub(crate) fn fits(self, rows: usize, columns: usize) -> bool {
        let are_bounds = |lower: f64, upper: f64| lower < f64::INFINITY && upper > f64::NEG_INFINITY;
        match self {
            Self::Cost(column, cost) => column < columns && cost.is_finite(),
            Self::RowBounds(row, lower, upper) => row < rows && are_bounds(lower, upper),
            Self::ColumnBounds(column, lower, upper) => column < columns && are_bounds(lower, upper),
            Self::Entry(row, column, value) => row < rows && column < columns && value.is_finite(),
        }
    }
}

/// Where a column, or a row's activity, stands in a [`Basis`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum BasisStatus {
    /// In the basis.
    Basic,
    /// At its lower bound.
    Lower,
    /// At its upper bound.
    Upper,
    /// Without bounds, and at zero.
    Zero,
}

/// A simplex basis. As many columns and rows are basic as there are rows.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Basis {
    /// The status of each column.
    pub columns: Vec<BasisStatus>,
    /// The status of each row.
    pub rows: Vec<BasisStatus>,
}

/// A loaded program that starts each solve from where the last one ended.
pub trait Subproblem: Send {
    /// Makes the `changes`, in order. They stay until they are changed again.
    fn change(&mut self, changes: &[Change]) -> Result<(), OracleError>;

    /// Solves to a verdict, with the vectors that [`LpSolution`] lists for it. Anything less is an error:
    /// [`Unfinished`](crate::Unfinished) if nothing is at fault.
    ///
    /// A program with integer columns has no duals and no Farkas ray, and its `bound` is that of the search.
    fn solve(&mut self) -> Result<LpSolution, OracleError>;

    /// Solves an integer program until its gap is within `tolerance`. If the deadline comes first, the answer may have
    /// that status, and the best point and bound so far. Its `work.iterations` are the nodes.
    fn search(&mut self, _tolerance: Tolerance) -> Result<LpSolution, OracleError> {
        self.solve()
    }

    /// The optimal basis of the last solve, if there is one.
    fn basis(&self) -> Option<Basis> {
        None
    }

    /// Starts the next solve from `basis` instead. It is a hint, which a solver may ignore.
    fn start_from(&mut self, _basis: &Basis) {}
}

/// Loads [`Subproblem`]s.
pub trait SubproblemSolver: Send + Sync {
    /// Loads `model`. Its integer marks count.
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError>;
}
