//! `cutplane solve --vertex`.

use std::time::Instant;

use cutplane::formats::Model;
use cutplane::{Options, SolveError};

use crate::arguments::SolveArguments;
use crate::failure::Failure;

/// Whether a vertex is wanted, and within what time.
#[derive(Clone, Copy)]
pub(super) struct Vertex<'a>(pub &'a SolveArguments);

impl Vertex<'_> {
    /// Refuses the flag where `model` has no vertex to offer.
    pub fn check(self, model: &Model) -> Result<(), Failure> {
        let kinds = match model {
            _ if !self.0.vertex => return Ok(()),
            Model::Linear(model) if self.0.blocks.are_wanted() && !model.integer_columns().is_empty() => {
                "blocks without integer marks"
            }
            Model::Linear(_) | Model::CuttingStock(_) | Model::Assignment(_) => return Ok(()),
            _ => "linear programs, cutting stock and assignment",
        };
        Err(Failure::FlagIsFor("--vertex", kinds))
    }

    /// Lets `purify` have the `solution` of a solve that `started` then, if a vertex is wanted.
    pub fn reach<S>(
        self,
        solution: S,
        started: Instant,
        options: &Options,
        purify: impl FnOnce(S, &Options) -> Result<S, SolveError>,
    ) -> Result<S, SolveError> {
        if !self.0.vertex {
            return Ok(solution);
        }
        let left = self.0.solver.time_limit().map(|limit| limit.saturating_sub(started.elapsed()));
        purify(solution, &left.into_iter().fold(options.clone(), Options::with_time_limit))
    }
}
