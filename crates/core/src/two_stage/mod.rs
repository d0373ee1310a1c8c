//! Two-stage stochastic linear programs.

mod distribution;
mod error;
mod forms;
mod program;
mod solution;
mod source;

pub use distribution::Distribution;
pub use error::TwoStageError;
pub use forms::Stages;
pub use program::{Element, TwoStageProgram};
pub use solution::TwoStageSolution;
