//! The solution file: one JSON object that gives every number by the name of its row or column.

mod read;
mod write;

pub use read::{NamedValues, SavedSolution, read_solution, read_solution_from};
pub use write::write_solution;

/// The value of the `format` field.
const FORMAT: &str = "cutplane-solution";

/// The value of the `version` field. It rises only when an old reader would misread a new file.
const VERSION: u64 = 1;
