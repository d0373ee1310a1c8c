//! Interior-point cutting-plane methods, for problems with too many constraints or columns to solve at once.
//!
//! [`solve_lp`] solves a [`LinearProgram`], by column or row generation where its shape suits. [`solve_columns`]
//! does the same when a [`Pricer`] makes the columns. Every verdict is checked on the original data.
//!
//! ```
//! use cutplane::prelude::*;
//!
//! // Cover three trips with duties of two trips each.
//! let duties = [[0, 1], [1, 2], [0, 2]].map(|trips| trips.map(|trip| (trip, 1.0)));
//! let matrix = SparseMatrix::from_columns(3, duties)?;
//! let model = LinearProgram::new(matrix, vec![1.0; 3], vec![1.0; 3], vec![f64::INFINITY; 3])?;
//! let solution = solve_lp(&model, &Options::default())?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert!((solution.objective.unwrap() - 1.5).abs() < 1e-7);
//! # Ok::<(), SolveError>(())
//! ```

pub use cutplane_core::*;
pub use cutplane_formats as formats;
pub use cutplane_oracles::{
    ActivePoint, Band, Findings, IndexSet, SemiInfiniteError, SemiInfiniteOracle, SemiInfiniteProgram,
};
pub use cutplane_oracles::{Column, LmiOracle, Pricer, PricingRequest, Resumable, examples};
pub use cutplane_oracles::{
    GeometricCuts, GeometricOracle, GeometricOracleBuilder, SmoothOracle, SmoothProgram, Tangent,
};
pub use cutplane_solve::*;
pub use cutplane_verify as verify;
pub use ndarray;

/// The names that most programs need.
pub mod prelude {
    pub use crate::{
        Column, Cut, LinearProgram, Method, Options, Oracle, OracleError, Pricer, PricingRequest, Problem, Query,
        Reply, Sense, SolveError, SparseMatrix, Status, maximize, minimize, solve, solve_columns, solve_lp,
    };
    pub use crate::{Element, TwoStageProgram, solve_two_stage};
    pub use crate::{GeometricProgram, Monomial, SmoothProgram, solve_gp};
    pub use crate::{IndexSet, SemiInfiniteProgram};
    pub use crate::{Lmi, SymmetricMatrix, solve_lmi};
}
