//! Which exception stands for which error.

use cutplane::formats::ReadError;
use cutplane::{Fault, LmiError, ModelError, RunError, SolveError, TwoStageError};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// The classes that the package defines.
mod raised {
    pyo3::import_exception!(cutplane._errors, CheckpointError);
    pyo3::import_exception!(cutplane._errors, OracleError);
    pyo3::import_exception!(cutplane._errors, ReadError);
}

/// Why a call gave no answer. It can be made without the GIL.
pub(crate) enum Failure {
    /// A fault in the middle of a run, with the work so far.
    Run(RunError),
    Other(PyErr),
}

pub(crate) fn bad_value(cause: impl ToString) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Run(error) => match error.fault {
                Fault::OutOfMemory(_) => PyMemoryError::new_err(error.to_string()),
                _ => raised::OracleError::new_err(error.to_string()),
            },
            Failure::Other(exception) => exception,
        }
    }
}

impl From<PyErr> for Failure {
    fn from(exception: PyErr) -> Self {
        Self::Other(exception)
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        Self::Other(match error {
            SolveError::Run(error) => return Self::Run(error),
            SolveError::Read(error) => return error.into(),
            SolveError::NotFor { .. } | SolveError::ForeignSolution(_) => bad_value(error),
            SolveError::Checkpoint(_) => raised::CheckpointError::new_err(error.to_string()),
            SolveError::TwoStage(TwoStageError::NeedsSampling(_)) => bad_value(format!("{error}: give samples=N")),
            SolveError::BadOption(_) | SolveError::Model(_) | SolveError::TwoStage(_) | SolveError::Unsupported(_) => {
                bad_value(error)
            }
            SolveError::OutOfMemory { .. } => PyMemoryError::new_err(error.to_string()),
            _ => PyRuntimeError::new_err(error.to_string()),
        })
    }
}

impl From<ModelError> for Failure {
    fn from(error: ModelError) -> Self {
        Self::Other(bad_value(error))
    }
}

impl From<LmiError> for Failure {
    fn from(error: LmiError) -> Self {
        Self::Other(bad_value(error))
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Other(match &error {
            // The kind picks the subclass of OSError.
            ReadError::Io { error: cause, .. } => std::io::Error::new(cause.kind(), error.to_string()).into(),
            ReadError::UnknownFormat { .. } => raised::ReadError::new_err(format!("{error}; name one with format=")),
            ReadError::OverLimit { limit, most, .. } if *most < limit.ceiling() => {
                raised::ReadError::new_err(format!("{error}; raise it with limits={{\"{limit}\": N}}"))
            }
            _ => raised::ReadError::new_err(error.to_string()),
        })
    }
}

impl Failure {
    /// For a model that the method saw in another form, so that its outcome would mean nothing to the user.
    pub fn without_outcome(error: impl Into<Self>) -> Self {
        let mut failure = error.into();
        if let Self::Run(error) = &mut failure {
            error.outcome = None;
        }
        failure
    }
}
