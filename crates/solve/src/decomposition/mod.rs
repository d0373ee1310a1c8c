//! A decomposition as a value: its master, its blocks and its pool of cuts stay loaded while its model changes.

pub(crate) mod benders;
pub(crate) mod dantzig_wolfe;
pub(crate) mod dual;
mod rays;
pub(crate) mod whole;

use std::fmt;
use std::sync::Arc;

use cutplane_core::{Change, LinearProgram, LpSolution, ModelError, WarmStart};
use ndarray::Array1;

use crate::{Options, SolveError};
pub use dantzig_wolfe::{DantzigWolfe, DantzigWolfeSolution};

/// A decomposed linear program that can be changed and solved again.
///
/// The blocks stay loaded and warm, on this machine or on the ranks of a cluster, and the cuts or columns that still
/// hold are used again. Make one with [`benders`](Self::benders), [`scenarios`](Self::scenarios) or
/// [`DantzigWolfe::decomposition`].
///
/// ```
/// use cutplane_core::{Change, LinearProgram, SparseMatrix};
/// use cutplane_solve::{Decomposition, Options, Split};
///
/// // Capacity costs 3. What it does not cover of the demands 4 and 8 costs 2 each.
/// let matrix = SparseMatrix::from_columns(2, [vec![(0, 1.0), (1, 1.0)], vec![(0, 1.0)], vec![(1, 1.0)]])?;
/// let model = LinearProgram::new(matrix, vec![3.0, 2.0, 2.0], vec![4.0, 8.0], vec![f64::INFINITY; 2])?;
/// let (split, options) = (Split::by_columns(&model, &[0])?, Options::default());
/// let mut decomposition = Decomposition::benders(model, &split, &options)?;
/// assert!((decomposition.resolve(&options)?.solution.objective.unwrap() - 20.0).abs() < 1e-4);
/// decomposition.change(&[Change::ColumnBounds(0, 0.0, 3.0)])?;
/// assert!((decomposition.resolve(&options)?.solution.objective.unwrap() - 21.0).abs() < 1e-4);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub struct Decomposition {
    model: Arc<LinearProgram>,
    parts: Box<dyn Parts>,
    /// Where the last solve ended, and its cuts, in the terms of the `parts`.
    pool: WarmStart,
    has_changed: bool,
}

/// The answer of [`Decomposition::resolve`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Resolved {
    /// In the rows and columns of the decomposition's [`model`](Decomposition::model).
    pub solution: LpSolution,
    /// In a Dantzig–Wolfe decomposition, the best duals of the linking rows, with zero for the other rows.
    pub prices: Option<Array1<f64>>,
    /// Whether the decomposition gave no verdict that passed its check, so that the model was solved whole.
    pub was_solved_whole: bool,
}

/// The master and the blocks of one kind of decomposition.
pub(crate) trait Parts: Send {
    /// Is told of changes that the model has taken.
    fn change(&mut self, _changes: &[Change]) -> Result<(), ModelError> {
        Ok(())
    }

    /// Likewise of a row.
    fn add_row(&mut self, _entries: &[(usize, f64)], _lower: f64, _upper: f64) -> Result<(), ModelError> {
        Ok(())
    }

    /// Catches up with the changed `model`, before it is solved.
    fn follow(&mut self, model: &Arc<LinearProgram>) -> Result<(), SolveError>;

    /// Solves `model` from the `pool`, and leaves its own there.
    fn solve(&mut self, model: &LinearProgram, pool: &mut WarmStart, options: &Options)
    -> Result<Resolved, SolveError>;
}

impl Decomposition {
    pub(crate) fn of(model: Arc<LinearProgram>, parts: impl Parts + 'static) -> Self {
        Self { model, parts: Box::new(parts), pool: WarmStart::default(), has_changed: false }
    }

    /// The model as it is now. Of a stochastic program, it is the first stage.
    pub fn model(&self) -> &LinearProgram {
        &self.model
    }

    /// Makes the `changes` to the model, in order. If one is refused, none is made.
    pub fn change(&mut self, changes: &[Change]) -> Result<(), SolveError> {
        Arc::make_mut(&mut self.model).change(changes)?;
        self.has_changed = true;
        Ok(self.parts.change(changes)?)
    }

    /// Adds the row `lower ≤ Σ entry·x[column] ≤ upper`, on any columns of the model, and returns its number.
    pub fn add_row(&mut self, entries: &[(usize, f64)], lower: f64, upper: f64) -> Result<usize, SolveError> {
        Arc::make_mut(&mut self.model).add_row(entries, lower, upper)?;
        self.has_changed = true;
        self.parts.add_row(entries, lower, upper)?;
        Ok(self.model.rows() - 1)
    }

    /// Solves the model as it is now, under the cutoff, the limits and the other `options`.
    pub fn resolve(&mut self, options: &Options) -> Result<Resolved, SolveError> {
        options.apply(|| self.solve(options))
    }

    pub(crate) fn solve(&mut self, options: &Options) -> Result<Resolved, SolveError> {
        if self.has_changed {
            self.parts.follow(&self.model)?;
            self.has_changed = false;
        }
        self.parts.solve(&self.model, &mut self.pool, options)
    }
}

impl fmt::Debug for Decomposition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Decomposition");
        fields.field("rows", &self.model.rows()).field("columns", &self.model.columns());
        fields.field("pooled_cuts", &self.pool.cuts().len()).finish_non_exhaustive()
    }
}
