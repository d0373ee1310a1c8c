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

pub use benders::{
    BendersOracle, FirstStage, LinkLayout, LinkedBlock, LinkedOracle, ScenarioBlocks, UnboundedBlock, UnboundedScenario,
};
pub use dantzig_wolfe::{DantzigWolfeOracle, InfeasibleBlock, PriceLayout, PricedBlock};
pub use farm::{Block, Farm, ModelBlocks, Submodel};
pub use flows::{FlowOracle, PathTrees};
pub use geometric::{GeometricCuts, GeometricOracle, GeometricOracleBuilder};
pub use lagrangian::{
    BlockResponse, BlockWithoutPoints, LagrangianDual, LotItem, LotPlan, LotSizing, OneTrees, Relaxation, Relaxed,
    RelaxedBlocks, RelaxedFrame, RelaxedRow, RowPrices,
};
pub use listed::{ListedColumns, Scales, Selection};
pub use lmi::LmiOracle;
pub use norms::{NormOracle, NormSum};
pub use patterns::{Item, JobKnapsacks, Packing, RollKnapsack, best_packings, losses};
pub use pricer::{Column, GeneratedColumns, Pricer, PricingRequest, Resumable};
pub use semi_infinite::{
    ActivePoint, Band, Findings, IndexSet, SemiInfiniteError, SemiInfiniteOracle, SemiInfiniteProgram,
};
pub use smooth::{SmoothOracle, SmoothProgram, Tangent};
pub use variational::{Gap, OperatorOracle, VariationalInequality};

/// Constraints that number at most this many for each variable are all given at the first call. A few calls would bring
/// as many, and each costs a master.
const FEW_CONSTRAINTS: usize = 16;

/// What rounding may add to a dual value that has these `terms`. Far out, that would pass for a better bound.
fn rounding_of(terms: impl Iterator<Item = f64>) -> f64 {
    4.0 * f64::EPSILON * terms.map(f64::abs).sum::<f64>()
}
