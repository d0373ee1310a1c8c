//! Whether lengthy work must stop. This crate has no clock, so it asks the one that it is given.

use std::sync::OnceLock;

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
