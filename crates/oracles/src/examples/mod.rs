//! Test problems with known optima: the classical nonsmooth functions, and seeded families of any size.
//!
//! ```
//! use cutplane_core::Query;
//! use cutplane_oracles::examples;
//!
//! let mut example = examples::build("goffin", Some(10), 0)?;
//! let reply = example.oracle.query(&Query::at(example.problem.start().to_owned()))?;
//! assert_eq!((reply.value, example.optimum), (Some(45.0), Some(0.0)));
//! # Ok::<(), cutplane_core::OracleError>(())
//! ```

mod catalogue;
mod chained;
mod fits;
mod maxima;
mod piece;
mod planted;
mod programs;
mod scalable;
mod set_covering;
mod small;
#[cfg(test)]
mod tests;

use std::fmt;

use cutplane_core::{ModelError, Oracle, OracleError, Problem, Query, Reply, check_length};

pub use catalogue::{Entry, catalogue, semi_infinite};
use piece::Piece;

/// A problem and its oracle, ready to solve.
#[non_exhaustive]
pub struct Example {
    /// The problem, with its customary start.
    pub problem: Problem,
    /// Its oracle, which is exact but for the caveat.
    pub oracle: Box<dyn Oracle + Send>,
    /// The optimal value, if it is known.
    pub optimum: Option<f64>,
    /// What the oracle can miss, if anything.
    pub caveat: Option<String>,
}

/// Why an example cannot be built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ExampleError {
    /// The catalogue has no such name.
    #[error("there is no example {0:?}; the examples are {names}", names = catalogue::names())]
    Unknown(String),
    /// The example is defined at one size only.
    #[error("{name} has {size} variables, and no other size")]
    FixedSize {
        /// The example.
        name: &'static str,
        /// Its size.
        size: usize,
    },
    /// The size is too small to make sense, or above the limit.
    #[error("the size of {name} must be from {least} to {most}, not {size}")]
    Size {
        /// The example.
        name: &'static str,
        /// The size asked for.
        size: usize,
        /// The least size.
        least: usize,
        /// The greatest size.
        most: usize,
    },
    /// The example's own data does not fit in memory.
    #[error("there is not enough memory for {name} at the size {size}")]
    OutOfMemory {
        /// The example.
        name: &'static str,
        /// The size asked for.
        size: usize,
    },
    /// The example has no index set to put a grid on.
    #[error("only tan takes a grid, and {0} does not")]
    NoGrid(&'static str),
    /// The generated data is not a problem.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// Builds the example called `name`, at its default size unless one is given. Only the families use the `seed`.
pub fn build(name: &str, size: Option<usize>, seed: u64) -> Result<Example, ExampleError> {
    build_up_to(None, name, size, seed, None)
}

/// Builds the example called `name` with its constraints only on a grid of so many equal `steps`.
pub fn build_on_grid(name: &str, size: Option<usize>, steps: usize) -> Result<Example, ExampleError> {
    build_up_to(None, name, size, 0, Some(steps))
}

/// [`build`], or with `steps` [`build_on_grid`], with `most` in place of the example's own limit on its size.
pub fn build_up_to(
    most: Option<usize>,
    name: &str,
    size: Option<usize>,
    seed: u64,
    steps: Option<usize>,
) -> Result<Example, ExampleError> {
    let entry = catalogue::find(name)?;
    let size = entry.size(size, most)?;
    steps.map_or_else(|| entry.build(size, seed), |steps| entry.build_on_grid(size, steps))
}

impl Example {
    /// An example whose oracle `answer`s at points of the right length, and refuses others.
    fn new(
        problem: Problem,
        optimum: f64,
        answer: impl Fn(&[f64]) -> Result<Reply, OracleError> + Send + 'static,
    ) -> Self {
        let expected = problem.dimension();
        let oracle = move |query: &Query| {
            check_length("the point", expected, query.point.len())?;
            answer(&query.point.to_vec())
        };
        Self { problem, oracle: Box::new(oracle), optimum: Some(optimum), caveat: None }
    }

    /// Minimise one `function` over the whole space.
    fn unconstrained(
        start: Vec<f64>,
        optimum: f64,
        function: impl Fn(&[f64]) -> Piece + Send + 'static,
    ) -> Result<Self, ModelError> {
        let problem = Problem::new(start.len()).with_start(start)?;
        Ok(Self::new(problem, optimum, move |x| {
            let Piece { value, slope } = function(x);
            Ok(Reply::subgradient(value, slope))
        }))
    }
}

impl fmt::Debug for Example {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Example");
        fields.field("problem", &self.problem).field("optimum", &self.optimum).finish_non_exhaustive()
    }
}
