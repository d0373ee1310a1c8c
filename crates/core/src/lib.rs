//! The vocabulary that every other cutplane crate speaks.
//!
//! A method sends an [`Oracle`] a [`Query`] about a [`Problem`] and gets a [`Reply`] of [`Cut`]s; a run ends in an
//! [`Outcome`]. A [`LinearProgram`] is what a file holds, and an [`LpSolution`] is its answer.
//!
//! ```
//! use cutplane_core::{LinearProgram, SparseMatrix};
//!
//! // min x₀ + 2·x₁ with x₀ + x₁ ≥ 1 and x ≥ 0
//! let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
//! let model = LinearProgram::new(matrix, vec![1.0, 2.0], vec![1.0], vec![f64::INFINITY])?;
//! assert_eq!(model.column_names().get(1), "C2");
//! # Ok::<(), cutplane_core::ModelError>(())
//! ```

mod balance;
mod blocks;
mod combinatorial;
mod curve;
mod cut;
mod deadline;
mod dialogue;
mod error;
mod geometric_program;
mod gp_solution;
mod linear_program;
mod lmi;
mod lp_solution;
mod monomial;
mod names;
mod network;
mod outcome;
mod partition;
mod problem;
mod smooth_term;
mod snapshot;
mod sparse;
mod status;
mod subproblem;
mod tag;
mod two_stage;
mod units;
mod warm_start;

pub use balance::{Balance, Spread};
pub use blocks::{Blocks, Cluster};
pub use combinatorial::{
    Assignment, Cities, CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, Metric, TourEdge,
};
pub use curve::Curve;
pub use cut::{Cut, CutKind, Normal};
pub use deadline::{Deadline, Unfinished};
pub use dialogue::{FeasiblePoint, Oracle, OracleError, Query, Reply};
pub use error::{ModelError, check_length, check_values};
pub use geometric_program::{GeometricBuilder, GeometricProgram};
pub use gp_solution::GpSolution;
pub use linear_program::LinearProgram;
pub use lmi::{DualBlock, Lmi, LmiBlock, LmiError, LmiSolution, SymmetricMatrix};
pub use lp_solution::LpSolution;
pub use monomial::Monomial;
pub use names::Names;
pub use network::{ArcCost, Demand, FlowSolution, Graph, Link, LinkCost, Network, Obstacle, Route};
pub use outcome::{Outcome, Progress, Tolerance, Work, relative_gap};
pub use partition::Partition;
pub use problem::{Constraints, Problem, Sense, WeightRange};
pub use smooth_term::SmoothTerm;
pub use snapshot::{HeldCut, Incumbent, Snapshot};
pub use sparse::{RowIndices, SparseMatrix};
pub use status::Status;
pub use subproblem::{Basis, BasisStatus, Change, Subproblem, SubproblemSolver};
pub use tag::{Tag, TagError};
pub use two_stage::{
    Cvar, Distribution, Element, ScenarioTree, Stages, TwoStageError, TwoStageProgram, TwoStageSolution,
};
pub use units::{Units, power_of_two, without_rounding};
pub use warm_start::WarmStart;
