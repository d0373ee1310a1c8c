//! From a model to a checked answer: scale, dualise, pick the oracle and the method, verify, and map back.
//!
//! ```
//! use cutplane_core::{LinearProgram, SparseMatrix, Status};
//! use cutplane_solve::{Options, solve_lp};
//!
//! // min x₀ + 2·x₁ with x₀ + x₁ ≥ 3 and x ≥ 0
//! let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
//! let model = LinearProgram::new(matrix, vec![1.0, 2.0], vec![3.0], vec![f64::INFINITY])?;
//! let solution = solve_lp(&model, &Options::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!((solution.objective.unwrap() - 3.0).abs() < 1e-7);
//! # Ok::<(), cutplane_solve::SolveError>(())
//! ```

mod benders;
mod budget;
mod checkpoint;
mod dantzig_wolfe;
mod error;
mod feasibility;
mod flows;
mod gp;
mod lagrangian;
mod lmi;
mod lp;
mod memory;
mod method;
mod norms;
mod options;
mod oracle;
mod patterns;
mod solver;
mod spread;
mod subproblems;
mod variational;
mod vertex;
mod warm;

pub use benders::*;
pub use checkpoint::{CheckpointError, CheckpointFlaw};
pub use cutplane_drivers::{Fault, RunError, Step, Unsupported};
pub use cutplane_restart::{Restart, UnknownRestart};
pub use dantzig_wolfe::*;
pub use error::SolveError;
pub use feasibility::find_point;
pub use flows::*;
pub use gp::{solve_gp, solve_gp_with};
pub use lagrangian::*;
pub use lmi::{solve_lmi, solve_lmi_with};
pub use lp::{ColumnSolution, solve_columns, solve_columns_from, solve_lp};
pub use memory::set_memory_limit;
pub use method::{Method, UnknownMethod};
pub use norms::*;
pub use options::Options;
pub use oracle::{maximize, minimize, solve};
pub use patterns::*;
pub use solver::Solver;
pub use subproblems::*;
pub use variational::*;
pub use vertex::{assignment_vertex, cutting_stock_vertex, lp_vertex};
