//! Linear matrix inequalities: the model, its matrices and its answer.

mod matrix;
mod model;
mod solution;

pub use matrix::SymmetricMatrix;
pub use model::{Lmi, LmiBlock, LmiError};
pub use solution::{DualBlock, LmiSolution};
