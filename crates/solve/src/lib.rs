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

mod decomposition;
mod error;
mod families;
mod feasibility;
mod integer;
mod memory;
mod model;
mod options;
mod oracle;
mod run;
mod solver;
mod spread;
mod subproblems;
mod vertex;
mod warm;

pub use cutplane_drivers::{Fault, Method, RunError, Step, UnknownMethod, Unsupported};
pub use cutplane_formats::{CheckpointError, CheckpointFlaw};
#[cfg(feature = "highs")]
pub use cutplane_highs::HighsSolver;
pub use cutplane_linalg::{Backend, UnknownBackend};
pub use cutplane_oracles::{
    BlockResponse, LotItem, LotPlan, LotSizing, NormSum, Relaxation, RelaxedRow, VariationalInequality,
};
pub use cutplane_restart::{Restart, UnknownRestart};
pub use cutplane_structure::{Split, detect_blocks};
pub use decomposition::{DantzigWolfe, DantzigWolfeSolution, Decomposition, Resolved};
pub use error::SolveError;
pub use families::flows::solve_flows;
pub use families::gp::{solve_gp, solve_gp_with};
pub use families::lagrangian::{solve_held_karp, solve_lagrangian, solve_lot_sizing};
pub use families::linear::{ColumnSolution, solve_columns, solve_columns_from, solve_lp};
pub use families::lmi::{solve_lmi, solve_lmi_with};
pub use families::norms::solve_norms;
pub use families::patterns::{solve_assignment, solve_cutting_stock};
pub use families::two_stage::{
    Benders, BendersCut, Confidence, Information, Separation, information_values, plan_confidence, solve_second_stage,
    solve_two_stage,
};
pub use families::variational::{VariationalSolution, solve_variational};
pub use feasibility::find_point;
pub use integer::{branch_and_cut, branch_and_price};
pub use memory::set_memory_limit;
pub use model::{Answer, ModelOptions, Structure, Summary, Warning, counts, serve_model, solve_model};
pub use options::Options;
pub use oracle::{maximize, minimize, solve};
pub use solver::Solver;
pub use subproblems::{SimplexSolver, default_subproblem_solver};
pub use vertex::{assignment_vertex, cutting_stock_vertex, lp_vertex, oracle_vertex};
