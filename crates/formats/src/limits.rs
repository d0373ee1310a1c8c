//! How much a file may ask of a reader.

use std::fmt;
use std::io;

use crate::error::Fault;

/// One of the [`Limits`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// The bytes of one file, once it is decompressed: 16 GiB.
    Size,
    /// The bytes of one line, or of one word where line breaks mean nothing: 16 MiB.
    Line,
    /// How deep brackets nest: 64.
    Nesting,
    /// The bytes that one compressed byte may give, after the first few megabytes: 1000, and a tenth of that in gzip.
    Expansion,
    /// The bytes of history that xz or zstd data may ask to be kept: 128 MiB.
    Window,
    /// The rows, columns, cities or other things that a header announces: 10⁹.
    Count,
    /// The numbers that a file implies without writing them, such as those that a scenario inherits: 10⁷.
    Implied,
    /// The order of a matrix inequality that is not diagonal: 200,000.
    Order,
    /// The scenarios of a stochastic program, or of a sample of it: 10⁸.
    Scenarios,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] = &[
        Self::Size,
        Self::Line,
        Self::Nesting,
        Self::Expansion,
        Self::Window,
        Self::Count,
        Self::Implied,
        Self::Order,
        Self::Scenarios,
    ];

    /// The name, the default and the ceiling.
    fn facts(self) -> (&'static str, u64, u64) {
        match self {
            Self::Size => ("size", 16 << 30, u64::MAX),
            // Places in a window have 32 bits.
            Self::Line => ("line", 16 << 20, 2 << 30),
            // Each level takes a few frames of a stack that may have only 2 MiB.
            Self::Nesting => ("nesting", 64, 500),
            Self::Expansion => ("expansion", 1000, u64::MAX),
            Self::Window => ("window", 128 << 20, u64::MAX),
            // Row indices have 32 bits.
            Self::Count => ("count", 1_000_000_000, u32::MAX as u64),
            Self::Implied => ("implied", 10_000_000, u64::MAX),
            Self::Order => ("order", 200_000, u32::MAX as u64),
            Self::Scenarios => ("scenarios", 100_000_000, 1_000_000_000_000_000),
        }
    }

    /// The most to which it can be raised.
    pub fn ceiling(self) -> u64 {
        self.facts().2
    }
}

/// Its name in lower case.
impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.facts().0)
    }
}

/// What a file may ask of a reader. The defaults, which the plain `read_` functions use, lie well above real use.
///
/// ```
/// use cutplane_formats::{Limit, Limits, ReadError};
///
/// let text = "minimize ((x)) + 1/x\n";
/// let refusal = Limits::default().with(Limit::Nesting, 1).read_model_from(text.as_bytes(), "m.gp", None);
/// assert!(matches!(refusal, Err(ReadError::OverLimit { limit: Limit::Nesting, line: Some(1), .. })));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits([u64; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self(std::array::from_fn(|place| Limit::ALL[place].facts().1))
    }
}

impl Limits {
    /// Sets one `limit` to `most`, or to its [ceiling](Limit::ceiling) if that is less.
    #[must_use]
    pub fn with(mut self, limit: Limit, most: u64) -> Self {
        self.0[limit as usize] = most.min(limit.ceiling());
        self
    }

    /// The value of one `limit`.
    #[inline]
    pub fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Refuses an `amount` above `limit`, of which `what` tells.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, amount: u64, what: impl FnOnce() -> String) -> Result<(), Excess> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.excess(limit, what())) }
    }

    /// Refuses a header that gives too large a `count` as `what`.
    pub(crate) fn check_count(&self, count: f64, what: &str) -> Result<(), Excess> {
        let shown = || if count < 1e15 { format!("{count}") } else { format!("{count:e}") };
        self.check(Limit::Count, count as u64, || format!("{what} is {}", shown()))
    }

    #[cold]
    pub(crate) fn excess(&self, limit: Limit, what: impl Into<String>) -> Excess {
        Excess { limit, most: self.get(limit), what: what.into() }
    }
}

/// A limit that a file has passed. It can travel through a stream as an [`io::Error`].
#[derive(Debug, thiserror::Error)]
#[error("{what}")]
pub(crate) struct Excess {
    pub limit: Limit,
    pub most: u64,
    pub what: String,
}

impl From<Excess> for io::Error {
    fn from(excess: Excess) -> Self {
        Self::new(io::ErrorKind::QuotaExceeded, excess)
    }
}

impl From<Excess> for Fault {
    fn from(excess: Excess) -> Self {
        Self::Io(excess.into())
    }
}
