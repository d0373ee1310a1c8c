//! Why a solve gave no answer at all.

use cutplane_core::ModelError;
use cutplane_drivers::{RunError, Unsupported};

/// Why a solve could not start or go on. Infeasibility and limits are statuses, not errors.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// An option has a value that makes no sense.
    #[error("{0}")]
    BadOption(String),
    /// An option of [`ModelOptions`](crate::ModelOptions) means nothing for this kind of model.
    #[error("{option} is for {models} only")]
    NotFor {
        /// Its name, as a keyword in Python.
        option: &'static str,
        /// The kinds of model that take it.
        models: &'static str,
    },
    /// A file that the options name cannot be read.
    #[error(transparent)]
    Read(#[from] cutplane_formats::ReadError),
    /// This solution file is no warm start for the model.
    #[error("{} holds no solution of this problem, or of one like it, to start from", .0.display())]
    ForeignSolution(std::path::PathBuf),
    /// The data is not a model, or overflows when it is transformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A two-stage program cannot be solved as it stands.
    #[error(transparent)]
    TwoStage(#[from] cutplane_core::TwoStageError),
    /// The chosen method cannot solve this kind of problem.
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
    /// The oracle failed or gave a bad reply, or memory ran out.
    #[error(transparent)]
    Run(#[from] RunError),
    /// The operator of a variational inequality contradicted monotonicity at these two calls.
    #[error("the operator is not monotone: (F(x) − F(y))·(x − y) < 0 at calls {0} and {1}. Is its sign right?")]
    NotMonotone(usize, usize),
    /// This rank of a cluster has evaluated its blocks to the end. It is no failure: rank 0 has the answer.
    #[error("this rank only evaluates blocks; rank 0 has the answer")]
    Served,
    /// A message between the ranks of a cluster could not be passed.
    #[error("{0}")]
    Cluster(cutplane_core::OracleError),
    /// A block failed while the solution was being put together, after the method had ended.
    #[error("the solution could not be recovered: {0}")]
    Recovery(cutplane_core::OracleError),
    /// A checkpoint is damaged or belongs to another problem, or cannot be created.
    #[error(transparent)]
    Checkpoint(#[from] crate::CheckpointError),
    /// The problem's dense matrices would not fit in memory, so the solve did not begin.
    #[error("there is not enough memory for the problem's dense matrices, which take {} MiB", bytes.div_ceil(1 << 20))]
    #[non_exhaustive]
    OutOfMemory {
        /// About how much they take.
        bytes: u64,
    },
    /// The threads could not be started.
    #[error("the threads could not be started: {0}")]
    Threads(String),
}
