//! Why a run could not start or go on.

use cutplane_core::{OracleError, Outcome, Problem};

use crate::Feature;

/// A method was given a problem that it cannot solve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("the method {method} cannot handle {feature}")]
#[non_exhaustive]
pub struct Unsupported {
    /// The method's name.
    pub method: &'static str,
    /// What the problem needs and the method lacks.
    pub feature: &'static str,
}

impl Unsupported {
    /// Refuses `problem` if it has a smooth term, which `method` lacks.
    pub(crate) fn refuse_smooth_term(method: &'static str, problem: &Problem) -> Result<(), Self> {
        problem.smooth_term().map_or(Ok(()), |_| Err(Self { method, feature: Feature::SmoothTerm.name() }))
    }
}

/// What stopped a run at one call of the oracle.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// The oracle returned an error.
    #[error("the oracle failed: {0}")]
    Failed(OracleError),
    /// The oracle panicked, with this message.
    #[error("the oracle panicked: {0}")]
    Panicked(String),
    /// The reply is malformed, or contradicts itself or an earlier one.
    #[error("{0}")]
    BadReply(String),
    /// The method's matrices do not fit in memory.
    #[error("there is not enough memory to factor a matrix of order {0}")]
    OutOfMemory(usize),
}

/// A run that ended in a [`Fault`], with the work done until then.
#[derive(Debug, thiserror::Error)]
#[error("at oracle call {call}: {fault}")]
#[non_exhaustive]
pub struct RunError {
    /// The call's number, from one.
    pub call: usize,
    /// What went wrong.
    pub fault: Fault,
    /// The best point and bound before that call, with the status `Interrupted`, if a method had begun.
    pub outcome: Option<Box<Outcome>>,
}
