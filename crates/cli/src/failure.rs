//! Why the command ends without a status.

use std::io;
use std::path::PathBuf;

use cutplane::SolveError;
use cutplane::examples::ExampleError;
use cutplane::formats::{ExportError, Format, ReadError, WriteError};

use crate::advice;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{0}{advice}", advice = advice::on_reading(.0))]
    Read(#[from] ReadError),
    #[error("{0}{advice}", advice = advice::on_example(.0))]
    Example(#[from] ExampleError),
    #[error("{}", advice::on_solving(.0))]
    Solve(#[from] SolveError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("cannot write to standard output: {0}")]
    StandardOutput(io::Error),
    #[error("{} {} would overwrite the model", .0, .1.display())]
    OutputIsModel(&'static str, PathBuf),
    #[error("{} and {} both name {}", .0, .1, .2.display())]
    SameFile(&'static str, &'static str, PathBuf),
    #[error("{0} and {1} - both need standard output: give {1} a file")]
    TwoOutputs(&'static str, &'static str),
    #[error("{0} needs a file, and cannot use a standard stream")]
    NeedsFile(&'static str),
    #[error(transparent)]
    Export(#[from] ExportError),
    #[error("{0}: the name shows no format to write; name one with --to")]
    NoOutputFormat(String),
    #[error("{}: a file in the format {} holds no linear program", .0.display(), .1)]
    NotLinear(PathBuf, Format),
    #[error(
        "the extensive form has up to {0} numbers (the implied limit is {1}): add --samples N, or raise --max-implied"
    )]
    LargeExtensiveForm(u64, u64),
    #[error("this command cannot verify a model in the format {0}")]
    NoChecker(Format),
    #[error("the model and the solution cannot both come from standard input")]
    TwoInputs,
    #[error("there is nothing to save: name an example; `cutplane example` lists them")]
    NoExample,
    #[error("every rank must read the model, and {} is not a regular file", .0.display())]
    NotShared(PathBuf),
    #[error("its copy of {} differs from the leader's, in its data, its blocks or the flags that shape it", .0.display())]
    OtherModel(PathBuf),
    /// A flag, its value, and the limit.
    #[error("{0} is {1} (the dimension limit is {2}); raise it with --max-dimension")]
    OverDimension(&'static str, usize, u64),
    /// A flag, the length of its list, and how many there are of what it is for.
    #[error("{0} has {1} numbers: give one, or one for each of the {2} {3}")]
    ListLength(&'static str, usize, usize, &'static str),
    #[error("cannot start the oracle {0:?}: {1}; no shell is used, so give the program and each argument as a word")]
    NoOracle(String, io::Error),
    #[error("the oracle failed: {0}")]
    Oracle(Box<dyn std::error::Error>),
    #[error("cannot watch for Ctrl-C: {0}")]
    Signals(io::Error),
}
