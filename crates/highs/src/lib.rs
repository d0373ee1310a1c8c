//! The subproblems of a decomposition, solved by HiGHS.
//!
//! ```
//! use cutplane_core::{Change, LinearProgram, SparseMatrix, SubproblemSolver};
//!
//! // min x₀ + 2·x₁ with x₀ + x₁ ≥ 1 and x ≥ 0
//! let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
//! let model = LinearProgram::new(matrix, vec![1.0, 2.0], vec![1.0], vec![f64::INFINITY])?;
//! let mut subproblem = cutplane_highs::HighsSolver.load(&model)?;
//! assert_eq!(subproblem.solve()?.objective, Some(1.0));
//! subproblem.change(&[Change::Cost(0, 3.0)])?;
//! assert_eq!(subproblem.solve()?.objective, Some(2.0));
//! # Ok::<(), cutplane_core::OracleError>(())
//! ```

mod diagnosis;
mod instance;
mod loaded;

use cutplane_core::{LinearProgram, OracleError, Subproblem, SubproblemSolver};

/// Solves subproblems with the warm simplex method of HiGHS, or with its branch and cut to a gap of zero.
///
/// Each subproblem works silently, on the thread that calls it.
#[derive(Debug, Clone, Copy, Default)]
pub struct HighsSolver;

impl SubproblemSolver for HighsSolver {
    fn load(&self, model: &LinearProgram) -> Result<Box<dyn Subproblem>, OracleError> {
        Ok(Box::new(loaded::Loaded::new(model)?))
    }
}
