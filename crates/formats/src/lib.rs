//! Files in and out: models in every [`Format`], compressed or not, JSON solutions, traces and plots.
//!
//! ```
//! let text = "ROWS\n N COST\n G IRON\nCOLUMNS\n OATS COST 2 IRON 1\nRHS\n RHS IRON 4\nENDATA\n";
//! let parsed = cutplane_formats::read_lp_from(text.as_bytes(), "diet.mps", None)?;
//! assert_eq!(parsed.model.column_names().get(0), "OATS");
//! assert!(parsed.warnings.is_empty());
//! # Ok::<(), cutplane_formats::ReadError>(())
//! ```

mod blanks;
pub mod checkpoint;
mod compression;
mod cutting_stock;
mod dec;
mod destination;
mod encoding;
mod error;
mod export;
mod files;
mod format;
mod gap;
mod geometric;
mod input;
mod limits;
mod lines;
mod linking;
mod lp;
mod matrix_builder;
mod meter;
mod mps;
mod name_table;
mod number;
mod orlib;
mod packed;
mod plot;
mod protocol;
mod read;
mod sdpa;
mod smps;
mod solution;
mod tntp;
mod trace;
mod tsplib;
mod warnings;
mod whole;
mod window;
mod words;

pub use checkpoint::{CheckpointError, CheckpointFlaw};
pub use dec::{ParsedBlocks, read_blocks, read_blocks_from};
pub use destination::{Destination, WriteError};
pub use error::ReadError;
pub use export::{Export, ExportError};
pub use files::ModelFiles;
pub use format::{Format, UnknownFormat};
pub use limits::{Limit, Limits};
pub use plot::write_plot;
pub use protocol::{MAX_REPLY_BYTES, ReplyError, read_reply, write_query};
pub use read::{Model, Parsed, read_lp, read_lp_from, read_model, read_model_from};
pub use solution::{
    Flags, MatchedStart, NamedValues, SavedExtensive, SavedSecondStage, SavedSolution, read_solution,
    read_solution_from, write_assignment_solution, write_cutting_solution, write_flow_solution, write_gp_solution,
    write_lmi_solution, write_lp_solution, write_outcome, write_tour_solution, write_two_stage_solution,
};
pub use trace::write_trace;
