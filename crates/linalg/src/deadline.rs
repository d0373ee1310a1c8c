//! Whether lengthy work must stop. This crate has no clock, so it asks the one that it is given.

use std::sync::OnceLock;

use crate::FactorError;

/// Work of fewer operations takes a millisecond or so. It is always finished, so that a small solve ends on a whole
/// step, from which it resumes exactly.
const SLIGHT_FLOPS: f64 = 1e7;
/// A factorisation of more takes a good part of a second, so it is done in pieces.
pub(crate) const LENGTHY_FLOPS: f64 = 4e9;

static GAUGE: OnceLock<fn() -> bool> = OnceLock::new();

/// Gives the process its `gauge` of whether the calling thread's work must stop.
pub fn set_gauge(gauge: fn() -> bool) {
    GAUGE.get_or_init(|| gauge);
}

/// Whether the solve on this thread has run out of time, or was interrupted. Not for a closure that rayon runs, which
/// may find itself on the thread of another solve.
pub fn is_reached() -> bool {
    GAUGE.get().is_some_and(|gauge| gauge())
}

/// Whether work of so many `flops` must be left undone.
pub fn stops(flops: f64) -> bool {
    flops >= SLIGHT_FLOPS && is_reached()
}

/// An error if a factorisation of so many `flops` must be left undone.
pub(crate) fn check(flops: f64) -> Result<(), FactorError> {
    if stops(flops) { Err(FactorError::CutShort) } else { Ok(()) }
}
