//! Interior-point cutting-plane methods, for problems with too many constraints or columns to solve at once.
//!
//! # A function that only you can evaluate
//!
//! An oracle gives a value and a subgradient. No box, method or tolerance has to be chosen.
//!
//! ```
//! use cutplane::Reply;
//!
//! let outcome = cutplane::minimize(2, |y| {
//!     let value = (y[0] - 1.0).abs() + (y[1] + 2.0).abs();
//!     Reply::subgradient(value, [(y[0] - 1.0).signum(), (y[1] + 2.0).signum()])
//! })?;
//! assert!(outcome.objective() < 1e-5);
//! # Ok::<(), cutplane::SolveError>(())
//! ```
//!
//! For bounds, constraints and richer replies, give [`solve`] a [`Problem`] and an [`Oracle`]. A [`Solver`] leaves
//! the loop to you.
//!
//! # A model
//!
//! Every solve takes [`Options`]: the method, limits, threads, checkpoints and warm starts. Infeasible, unbounded or
//! out of time is a [`Status`], not an error, and a verdict is checked on the original data.
//!
//! ```
//! use cutplane::prelude::*;
//!
//! // Cover three trips with duties of two trips each.
//! let duties = [[0, 1], [1, 2], [0, 2]].map(|trips| trips.map(|trip| (trip, 1.0)));
//! let matrix = SparseMatrix::from_columns(3, duties)?;
//! let model = LinearProgram::new(matrix, vec![1.0; 3], vec![1.0; 3], vec![f64::INFINITY; 3])?;
//! let solution = solve_lp(&model, &Options::default().with_threads(1))?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!((solution.objective.unwrap() - 1.5).abs() < 1e-7);
//! # Ok::<(), SolveError>(())
//! ```
//!
//! | problem | model | solve with |
//! |---|---|---|
//! | a linear program | [`LinearProgram`] | [`solve_lp`], then perhaps [`lp_vertex`] |
//! | one whose columns are never listed | [`Pricer`] | [`solve_columns`] |
//! | one in blocks, or a bound on an integer one | [`Partition`] | [`DantzigWolfe`] |
//! | one with linking columns, or one that keeps changing | [`decomposition::Split`] | [`decomposition::Decomposition`] |
//! | a two-stage stochastic program | [`TwoStageProgram`] | [`solve_two_stage`], [`Benders`] |
//! | a Lagrangian bound | [`Relaxation`], [`Cities`], [`LotSizing`] | [`solve_lagrangian`], [`solve_held_karp`], [`solve_lot_sizing`] |
//! | cutting stock, generalised assignment | [`CuttingStock`], [`Assignment`] | [`solve_cutting_stock`], [`solve_assignment`] |
//! | traffic, multicommodity flow | [`Network`] | [`solve_flows`] |
//! | a geometric program | [`GeometricProgram`] | [`solve_gp`] |
//! | matrix inequalities | [`Lmi`] | [`solve_lmi`] |
//! | a smooth convex or semi-infinite program | [`SmoothProgram`], [`SemiInfiniteProgram`] | their `build`, then [`solve`] |
//! | fitting and location in Lp norms | [`NormSum`] | [`solve_norms`] |
//! | an equilibrium | [`VariationalInequality`] | [`solve_variational`] |
//! | any point of a convex set | [`Problem`] | [`find_point`] |
//! | whatever a file holds | [`formats::Model`] | [`model::solve_model`] |
//!
//! [`formats`] reads and writes files, [`verify`] checks solutions, and [`examples`] has test problems.
//!
//! # Features
//!
//! `openblas` links the system's OpenBLAS. `highs` hands the large subproblems of a decomposition to
//! HiGHS, which needs cmake, a C++ compiler and libclang. Without either, everything is still solved.
//!
//! # What may change
//!
//! What the manual shows keeps working. Types marked `non_exhaustive` may gain fields or variants, and traits may gain methods that have defaults.

pub use cutplane_formats as formats;
pub use cutplane_oracles::examples;
pub use cutplane_verify as verify;
pub use ndarray;

// What every solve shares.
pub use cutplane_core::{
    Cluster, Deadline, ModelError, Progress, Sense, Status, Tolerance, Unfinished, WarmStart, Work, relative_gap,
};
pub use cutplane_solve::{
    Backend, CheckpointError, CheckpointFlaw, Fault, Method, Options, Restart, RunError, SolveError, UnknownBackend,
    UnknownMethod, UnknownRestart, Unsupported, set_memory_limit,
};

// Oracles.
pub use cutplane_core::{
    Constraints, Curve, Cut, CutKind, FeasiblePoint, HeldCut, Normal, Oracle, OracleError, Outcome, Problem, Query,
    Reply, SmoothTerm, Tag, TagError, WeightRange,
};
pub use cutplane_solve::{Solver, Step, find_point, maximize, minimize, oracle_vertex, solve};

// Linear programs and column generation.
pub use cutplane_core::{LinearProgram, LpSolution, Names, SparseMatrix};
pub use cutplane_oracles::{Column, Pricer, PricingRequest, Resumable};
pub use cutplane_solve::{ColumnSolution, lp_vertex, solve_columns, solve_columns_from, solve_lp};

// Benders and Dantzig–Wolfe decomposition, and their subproblems.
pub use cutplane_core::{
    Basis, BasisStatus, Change, Distribution, Element, Partition, Subproblem, SubproblemSolver, TwoStageError,
    TwoStageProgram, TwoStageSolution,
};
#[cfg(feature = "highs")]
pub use cutplane_solve::HighsSolver;
pub use cutplane_solve::{
    Benders, BendersCut, DantzigWolfe, DantzigWolfeSolution, Separation, SimplexSolver, default_subproblem_solver,
    detect_blocks, solve_second_stage, solve_two_stage,
};

// Lagrangian relaxation and patterns.
pub use cutplane_core::{
    Assignment, Cities, CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, Metric, TourEdge,
};
pub use cutplane_oracles::{BlockResponse, LotItem, LotPlan, LotSizing, Relaxation, RelaxedRow};
pub use cutplane_solve::{
    assignment_vertex, cutting_stock_vertex, solve_assignment, solve_cutting_stock, solve_held_karp, solve_lagrangian,
    solve_lot_sizing,
};

// Flows.
pub use cutplane_core::{Demand, FlowSolution, Link, LinkCost, Network, Obstacle, Route};
pub use cutplane_solve::solve_flows;

// Geometric and smooth programs.
pub use cutplane_core::{GeometricBuilder, GeometricProgram, GpSolution, Monomial};
pub use cutplane_oracles::{
    GeometricCuts, GeometricOracle, GeometricOracleBuilder, SmoothOracle, SmoothProgram, Tangent,
};
pub use cutplane_solve::{solve_gp, solve_gp_with};

// Semi-infinite programs.
pub use cutplane_oracles::{
    ActivePoint, Band, Findings, IndexSet, SemiInfiniteError, SemiInfiniteOracle, SemiInfiniteProgram,
};

// Matrix inequalities.
pub use cutplane_core::{DualBlock, Lmi, LmiBlock, LmiError, LmiSolution, SymmetricMatrix};
pub use cutplane_oracles::LmiOracle;
pub use cutplane_solve::{solve_lmi, solve_lmi_with};

// Norms and variational inequalities.
pub use cutplane_oracles::{NormOracle, NormSum, VariationalInequality};
pub use cutplane_solve::{VariationalSolution, solve_norms, solve_variational};

/// A model of any family through one door, as the command and the Python package solve it.
pub mod model {
    pub use cutplane_solve::{Answer, ModelOptions, Structure, Summary, Warning, counts, serve_model, solve_model};
}

/// Decompositions that stay loaded while their model changes, and the oracles behind them.
pub mod decomposition {
    pub use cutplane_oracles::{
        BendersOracle, DantzigWolfeOracle, Farm, FlowOracle, LagrangianDual, LinkLayout, LinkedOracle, ModelBlocks,
        PathTrees, PriceLayout, Relaxed, RelaxedBlocks, RelaxedFrame, RowPrices, ScenarioBlocks,
    };
    pub use cutplane_solve::{Decomposition, Resolved, Split};
}

/// Whole solutions from your own pricer or oracle. Those of a model come through [`model::solve_model`].
pub mod integer {
    pub use cutplane_solve::{branch_and_cut, branch_and_price};
}

/// Scenario trees, aversion to risk, and what can be said of a stochastic program's plan.
pub mod stochastic {
    pub use cutplane_core::{Cvar, ScenarioTree};
    pub use cutplane_solve::{Confidence, Information, information_values, plan_confidence};
}

/// The names that most programs need.
pub mod prelude {
    pub use crate::{
        Column, Cut, Element, GeometricProgram, IndexSet, LinearProgram, Lmi, Method, Monomial, Options, Oracle,
        OracleError, Pricer, PricingRequest, Problem, Query, Reply, SemiInfiniteProgram, Sense, SmoothProgram,
        SolveError, SparseMatrix, Status, SymmetricMatrix, TwoStageProgram, maximize, minimize, solve, solve_columns,
        solve_gp, solve_lmi, solve_lp, solve_two_stage,
    };
}
