//! Why data is not a two-stage program.

use crate::ModelError;

/// Why a [`TwoStageProgram`](crate::TwoStageProgram) cannot be built or listed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TwoStageError {
    /// A datum cannot be random, or cannot be so in the way given.
    #[error("{element} {cause}")]
    Element {
        /// The datum, in words.
        element: String,
        /// What is wrong.
        cause: &'static str,
    },
    /// A probability lies outside `[0, 1]`.
    #[error("{0} is not a probability")]
    Probability(f64),
    /// The probabilities of one set of outcomes are far from summing to one.
    #[error("the probabilities sum to {}, not to 1", (.0 * 1e9).round() / 1e9)]
    ProbabilitySum(f64),
    /// There are too many scenarios to visit: this many, which is infinite if a distribution is continuous.
    #[error("the model has {} scenarios, too many to visit each, so it must be sampled", how_many(*.0))]
    NeedsSampling(f64),
    /// A scenario was asked for that the model lacks.
    #[error("there is no scenario {index}: the model has {count}, counted from 0")]
    NoSuchScenario {
        /// The scenario.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A sample is larger than the limit on scenarios.
    #[error("the sample has {count} scenarios (the scenarios limit is {most})")]
    LargeSample {
        /// Its size.
        count: usize,
        /// The limit.
        most: u64,
    },
    /// A sample of no scenarios.
    #[error("a sample needs at least one scenario")]
    EmptySample,
    /// A CVaR term's weight or level is out of range.
    #[error("a CVaR term needs a weight from 0 to 1, and a level from 0 to below 1")]
    Cvar,
    /// The periods or the nodes do not make a tree; the text says why.
    #[error("{0}")]
    Tree(String),
    /// The numbers do not form a linear program.
    #[error(transparent)]
    Model(#[from] ModelError),
}

fn how_many(count: f64) -> String {
    if count.is_finite() { format!("{count:.1e}") } else { "countless".to_owned() }
}
