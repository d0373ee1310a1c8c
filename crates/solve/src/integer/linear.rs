//! Which search a linear program with integer marks gets.

use cutplane_core::{LinearProgram, LpSolution, Partition, Status};
use cutplane_structure::Split;

pub(crate) use super::benders::suits;
use super::{benders, blocks, whole, wide};
use crate::{Options, SolveError};

/// The solution, by the `partition` or the `split` if there is one; and whether that gave no verdict, so that the model was
/// solved whole.
pub(crate) fn solve(
    model: &LinearProgram,
    (partition, split): (Option<&Partition>, Option<&Split>),
    options: &Options,
) -> Result<(LpSolution, bool), SolveError> {
    options.apply(|| {
        let tried = match (partition, split) {
            (Some(partition), _) => blocks::solve(model, partition, None, options)?,
            (_, Some(split)) => benders::solve(model, split, options)?,
            _ => {
                let found = wide::suits(model).then(|| wide::solve(model, options)).transpose()?.flatten();
                return Ok((found.map_or_else(|| whole::solve(model, options), Ok)?, false));
            }
        };
        if tried.status != Status::Stalled {
            return Ok((tried, false));
        }
        let start = tried.values.clone().map(cutplane_core::WarmStart::at);
        let mut whole = whole::solve(model, &options.without_checkpoints().restarted(start))?;
        whole.work = whole.work + tried.work;
        Ok((whole, true))
    })
}
