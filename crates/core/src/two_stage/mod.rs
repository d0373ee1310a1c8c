//! Stochastic linear programs.

mod data;
mod distribution;
mod error;
mod forms;
mod program;
mod risk;
mod solution;
mod source;
mod tree;

pub use distribution::Distribution;
pub use error::TwoStageError;
pub use forms::Stages;
pub use program::{Element, TwoStageProgram};
pub use risk::Cvar;
pub use solution::TwoStageSolution;
pub use tree::ScenarioTree;
