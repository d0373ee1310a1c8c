//! Optimisation problems as oracles. Any of them runs under any method that suits its class of problem.
//!
//! A column of a linear program is a cut on its duals. [`ListedColumns`] prices the columns of a stored matrix, and
//! a [`Pricer`] makes columns that are never listed.
//!
//! ```
//! use cutplane_core::{Oracle, Query, SparseMatrix};
//! use cutplane_oracles::ListedColumns;
//!
//! let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, 1.0)]])?;
//! let costs = ndarray::array![5.0, 2.0];
//! let reply = ListedColumns::new(&matrix, costs.view())?.query(&Query::at(vec![3.0]))?;
//! assert_eq!(reply.cuts.len(), 1); // only the second column costs less than the dual of its row
//! # Ok::<(), cutplane_core::OracleError>(())
//! ```

mod benders;
mod dantzig_wolfe;
pub mod examples;
mod farm;
mod flows;
mod geometric;
mod lagrangian;
mod listed;
mod lmi;
mod norms;
mod patterns;
mod pricer;
mod semi_infinite;
mod smooth;
mod variational;

pub use farm::Farm;
pub use geometric::{GeometricCuts, GeometricOracle, GeometricOracleBuilder};
pub use lagrangian::{BlockResponse, LotItem, LotPlan, LotSizing, Relaxation, RelaxedRow};
pub use listed::ListedColumns;
pub use lmi::LmiOracle;
pub use norms::{NormOracle, NormSum};
pub use pricer::{Column, Pricer, PricingRequest, Resumable};
pub use semi_infinite::{
    ActivePoint, Band, Findings, IndexSet, SemiInfiniteError, SemiInfiniteOracle, SemiInfiniteProgram,
};
pub use smooth::{SmoothOracle, SmoothProgram, Tangent};
pub use variational::VariationalInequality;

// Public for the other cutplane crates only, and no promise.
#[doc(hidden)]
pub use {
    benders::{BendersOracle, ScenarioBlocks, UnboundedScenario},
    dantzig_wolfe::{BlockPricing, DantzigWolfeOracle, InfeasibleBlock},
    flows::{FlowOracle, PathTrees},
    lagrangian::{BlockWithoutPoints, LagrangianDual, OneTrees, Relaxed, RelaxedBlocks, RelaxedFrame, RowPrices},
    listed::{Scales, Selection},
    patterns::{JobKnapsacks, RollKnapsack},
    pricer::GeneratedColumns,
    variational::{Gap, OperatorOracle},
};

/// What rounding may add to a dual value that has these `terms`. Far out, that would pass for a better bound.
fn rounding_of(terms: impl Iterator<Item = f64>) -> f64 {
    4.0 * f64::EPSILON * terms.map(f64::abs).sum::<f64>()
}
