//! Whether a matrix fits in memory. An allocator cannot tell, since the system promises more than it has.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// Below this many bytes, the system is not asked.
const NEGLIGIBLE: f64 = (32 << 20) as f64;
const NO_LIMIT: u64 = u64::MAX;

static LIMIT: AtomicU64 = AtomicU64::new(NO_LIMIT);
static GAUGE: OnceLock<fn() -> Option<u64>> = OnceLock::new();

/// Gives the process its `gauge` of the bytes that are free. This crate reads no files, so it has none of its own.
pub fn set_gauge(gauge: fn() -> Option<u64>) {
    GAUGE.get_or_init(|| gauge);
}

/// Allows each matrix so many `bytes`, whatever is free; or with `None`, what is free.
pub fn set_limit(bytes: Option<u64>) {
    LIMIT.store(bytes.unwrap_or(NO_LIMIT), Ordering::Relaxed);
}

/// The limit, if one has been set.
pub fn limit() -> Option<u64> {
    Some(LIMIT.load(Ordering::Relaxed)).filter(|&bytes| bytes != NO_LIMIT)
}

/// Whether there is room for so many more `numbers` of eight bytes.
pub fn fits(numbers: f64) -> bool {
    let bytes = 8.0 * numbers;
    let free = || GAUGE.get().filter(|_| bytes >= NEGLIGIBLE).and_then(|gauge| gauge());
    bytes <= limit().or_else(free).unwrap_or(isize::MAX as u64) as f64
}
