//! Why the command ends without a status.

use std::io;
use std::path::PathBuf;

use cutplane::SolveError;
use cutplane::formats::{ReadError, WriteError};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{0}{advice}", advice = advice_on(.0))]
    Read(#[from] ReadError),
    #[error(transparent)]
    Solve(#[from] SolveError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("cannot write to standard output: {0}")]
    StandardOutput(io::Error),
    #[error("--solution {} would overwrite the model", .0.display())]
    SolutionIsModel(PathBuf),
    #[error("--json and --solution - both need standard output: give --solution a file")]
    TwoOutputs,
    #[error("cannot watch for Ctrl-C: {0}")]
    Signals(io::Error),
}

fn advice_on(error: &ReadError) -> &'static str {
    if matches!(error, ReadError::UnknownFormat { .. }) { "; name one with --format" } else { "" }
}
