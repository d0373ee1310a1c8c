//! Why a centre was not found.

use cutplane_linalg::FactorError;

/// Why a region could not be changed or centred.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CentreError {
    /// An argument is not what this text asks for.
    #[error("{0}")]
    BadInput(&'static str),
    /// Newton's method did not converge. That proves nothing: the region may be empty, unbounded or merely thin.
    #[error("Newton's method found no centre: the region may be empty, unbounded or too thin")]
    NoCentre,
    /// The barrier's Hessian could not be factored.
    #[error(transparent)]
    Factor(#[from] FactorError),
}

pub(super) fn require(holds: bool, demand: &'static str) -> Result<(), CentreError> {
    if holds { Ok(()) } else { Err(CentreError::BadInput(demand)) }
}

pub(super) fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}
