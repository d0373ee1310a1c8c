//! The solution file: one JSON object, with a model's numbers by name and an oracle's by position.

mod flags;
mod guard;
mod layout;
mod read;
mod read_combinatorial;
mod read_flows;
mod read_two_stage;
mod read_vectors;
mod warm_start;
mod write;
mod write_combinatorial;
mod write_flows;
mod write_geometric;
mod write_lmi;
mod write_outcome;
mod write_two_stage;

pub use flags::Flags;
pub use read::{NamedValues, SavedSolution, read_solution, read_solution_from};
pub use read_two_stage::{SavedExtensive, SavedSecondStage};
pub use warm_start::MatchedStart;
pub use write::write_lp_solution;
pub use write_combinatorial::{write_assignment_solution, write_cutting_solution, write_tour_solution};
pub use write_flows::write_flow_solution;
pub use write_geometric::write_gp_solution;
pub use write_lmi::write_lmi_solution;
pub use write_outcome::write_outcome;
pub use write_two_stage::write_two_stage_solution;

/// The value of the `format` field.
const FORMAT: &str = "cutplane-solution";

/// The value of the `version` field. It rises only when an old reader would misread a new file.
const VERSION: u64 = 1;
