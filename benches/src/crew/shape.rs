//! What to generate.

use std::fmt;

/// How often each trip must be covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    /// Exactly once, as in airline crew pairing: `Ax = 1`.
    Partition,
    /// At least once, as on railways, where a spare crew rides along: `Ax ≥ 1`.
    Cover,
}

/// The kind, size and seed of a crew instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CrewShape {
    /// Set partitioning or set covering.
    pub requirement: Requirement,
    /// The number of rows.
    pub trips: usize,
    /// The number of columns.
    pub duties: usize,
    /// Selects one instance of this size.
    pub seed: u64,
}

impl CrewShape {
    /// The seed of the instances that the benchmarks use.
    pub const DEFAULT_SEED: u64 = 1;

    /// A set partitioning instance with the default seed.
    pub const fn partition(trips: usize, duties: usize) -> Self {
        Self { requirement: Requirement::Partition, trips, duties, seed: Self::DEFAULT_SEED }
    }

    /// A set covering instance with the default seed.
    pub const fn cover(trips: usize, duties: usize) -> Self {
        Self { requirement: Requirement::Cover, trips, duties, seed: Self::DEFAULT_SEED }
    }

    /// A name such as `spp-crew-145x1000000`. Its prefix tells a reader of the OR-Library layout the requirement.
    pub fn name(&self) -> String {
        let prefix = match self.requirement {
            Requirement::Partition => "spp",
            Requirement::Cover => "rail",
        };
        let seed = if self.seed == Self::DEFAULT_SEED { String::new() } else { format!("-seed{}", self.seed) };
        format!("{prefix}-crew-{}x{}{seed}", self.trips, self.duties)
    }
}

/// Why no instance has the shape asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShapeError {
    /// There are no rows.
    NoTrips,
    /// The columns that guarantee feasibility do not fit.
    TooFewDuties {
        /// The least number of columns for these rows and this seed.
        needed: usize,
    },
}

impl fmt::Display for ShapeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoTrips => write!(formatter, "an instance needs at least one row"),
            Self::TooFewDuties { needed } => write!(formatter, "covering these rows takes at least {needed} columns"),
        }
    }
}

impl std::error::Error for ShapeError {}
