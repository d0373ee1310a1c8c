//! Benders decomposition of a two-stage program: the expected cost of the second stage, as an oracle on the first.
//!
//! Neighbouring scenarios form a group, which is one component of the objective, and neighbouring groups form a
//! [`chunk`]. A scenario is settled by a [`ray`] or a [`shared`] basis if it can be, and otherwise by its chunk's
//! [`solver`].

mod chunk;
mod layout;
mod oracle;
mod ray;
mod recourse;
mod shared;
mod solver;
mod tableau;

pub use chunk::ScenarioBlocks;
pub use oracle::{BendersOracle, UnboundedScenario};
