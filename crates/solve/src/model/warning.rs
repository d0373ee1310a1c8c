//! What a user should know about an answer.

use std::path::PathBuf;

use cutplane_core::Status;
use cutplane_drivers::{Feature, Method};

/// What a user should know about an answer. `Display` says it in a sentence.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each message shows what its fields are")]
pub enum Warning {
    /// The reader of a structure's file chose between meanings, or left something out.
    #[error("{0}")]
    Input(String),
    /// The solution is of an unusual kind, such as an infimum that is not attained.
    #[error("{0}")]
    Solution(String),
    /// The figures are those of a sample.
    #[error(
        "the status, objective and bound are those of a sample (size {size}, seed {seed}), which only estimates the model"
    )]
    Sampled { size: usize, seed: u64 },
    /// No Dantzig–Wolfe structure was detected.
    #[error("no blocks were found, so the linear program is solved whole")]
    NoBlocks,
    /// No Benders structure was.
    #[error("no linking columns were found by which a split would pay, so the linear program is solved whole")]
    NoSplit,
    /// One was, in a model that is solved whole.
    #[error(
        "the model falls into {blocks} blocks once {linking_columns} of its columns are fixed: --benders auto, or \
         benders=\"auto\" in Python, is likely to be much faster"
    )]
    MaySplit { blocks: usize, linking_columns: usize },
    /// A figure that was asked for does not exist, or was not reached.
    #[error("there is no figure for {what}: {cause}")]
    Unmeasured { what: &'static str, cause: &'static str },
    /// An option means nothing to the method.
    #[error("the method {method} has no use for {}", feature.name())]
    Ignored { method: Method, feature: Feature },
    /// Cuts cannot describe a split's blocks.
    #[error("the blocks have integer columns and what links them is not all binary, so the model is solved whole")]
    IntegerRecourse,
    /// The checkpoint is not that of a search.
    #[error("the checkpoint is that of a relaxation, so the integer marks are relaxed")]
    ResumedRelaxation,
    /// A decomposition gave up.
    #[error("the decomposition gave no checked verdict, so the linear program was solved whole")]
    SolvedWhole,
    /// The warm start is of a model with other rows or columns.
    #[error("of the rows and columns, {added} are not in {}, and {removed} there are gone", file.display())]
    StartDiffers { file: PathBuf, added: usize, removed: usize },
    /// It holds nothing.
    #[error("{} ended as {status} with nothing to start from, so the start is cold", file.display())]
    ColdStart { file: PathBuf, status: Status },
}
