//! How a run ends.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a run ended. The same statuses serve every method.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// A feasible point and a bound agree to the tolerance.
    Optimal,
    /// No point satisfies the constraints, and a certificate shows it.
    Infeasible,
    /// There is a feasible point, and a ray from it improves the objective without end.
    Unbounded,
    /// The time limit came first.
    TimeLimit,
    /// The iteration limit came first.
    IterationLimit,
    /// The caller asked the run to stop.
    Interrupted,
    /// Rounding errors stopped progress before a verdict could be checked.
    Stalled,
    /// The objective still improves very far out, but unboundedness is not proven.
    Diverging,
    /// A search for any point of a set found one.
    Feasible,
    /// A search for any point of a set proved that no ball of the stated radius fits in it.
    NoInterior,
    /// The bound has passed the caller's cutoff.
    Cutoff,
}

impl Status {
    /// Whether this is a checked claim about the problem, rather than a report on the run.
    pub fn is_verdict(self) -> bool {
        matches!(self, Self::Optimal | Self::Feasible | Self::Infeasible | Self::Unbounded)
    }

    /// The name used in JSON and solution files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::TimeLimit => "time_limit",
            Self::IterationLimit => "iteration_limit",
            Self::Interrupted => "interrupted",
            Self::Stalled => "stalled",
            Self::Diverging => "diverging",
            Self::Feasible => "feasible",
            Self::NoInterior => "no_interior",
            Self::Cutoff => "cutoff",
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
