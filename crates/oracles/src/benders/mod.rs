//! Benders decomposition of a two-stage program: the expected cost of the second stage, as an oracle on the first.
//!
//! Neighbouring scenarios form a group, which is one component of the objective, and neighbouring groups form a
//! [`chunk`]. A scenario is settled by a [`ray`] or a [`shared`] basis if it can be, and otherwise by its chunk's
//! [`solver`]. The blocks of any other linear program are [`linked`].

mod chunk;
mod first_stage;
mod layout;
mod linked;
mod oracle;
mod ray;
mod recourse;
mod shared;
mod solver;
mod tableau;

pub use chunk::ScenarioBlocks;
pub use first_stage::FirstStage;
pub use linked::{LinkLayout, LinkedBlock, LinkedOracle, UnboundedBlock};
pub use oracle::{BendersOracle, UnboundedScenario};
