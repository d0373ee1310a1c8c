//! Solves a sum of Lp norms.

use cutplane_core::{Outcome, Status};
use cutplane_drivers::CuttingPlaneSettings;
use cutplane_oracles::NormSum;
use ndarray::s;

use crate::run::checkpoint::Digest;
use crate::{Options, SolveError, solve};

/// Minimises a sum of norms. The objective is computed afresh from `sum` at the point that is returned.
///
/// ```
/// use cutplane_solve::{NormSum, Options, solve_norms};
/// use ndarray::array;
///
/// // The constant nearest to 1, 2 and 9 in the 1-norm is their median.
/// let fit = NormSum::fit(array![[1.0], [1.0], [1.0]].view(), array![1.0, 2.0, 9.0].view(), 1.0)?;
/// let outcome = solve_norms(&fit, &Options::default())?;
/// assert!((outcome.point[0] - 2.0).abs() < 1e-4 && (outcome.objective() - 8.0).abs() < 1e-5);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_norms(sum: &NormSum, options: &Options) -> Result<Outcome, SolveError> {
    let start = options.warm_point("a sum of norms", sum.dimension())?;
    let (problem, mut oracle) = start.map_or_else(|| sum.build(), |start| sum.build_from(start.view()))?;
    let options = &options.restarted(None);
    let restate = |outcome: &mut Outcome| {
        outcome.point = outcome.point.slice(s![..sum.dimension()]).to_owned();
        outcome.cuts.clear();
        outcome.objective = outcome.objective.map(|_| sum.objective(outcome.point.view()));
        let tolerance = options.tolerance.unwrap_or(CuttingPlaneSettings::default().tolerance);
        if outcome.status == Status::Optimal && !outcome.gap().is_some_and(|gap| gap <= tolerance) {
            outcome.status = Status::Stalled;
        }
    };
    let labelled = options.checkpoints.are_wanted().then(|| {
        let terms = Digest::default().numbers(&sum.definition()).finish();
        options.clone().with_checkpoint_label(&format!("norms {terms:016x}"))
    });
    let mut result = solve(&problem, &mut oracle, labelled.as_ref().unwrap_or(options));
    match &mut result {
        Ok(outcome) => restate(outcome),
        Err(SolveError::Run(failed)) => failed.outcome.iter_mut().for_each(|so_far| restate(so_far)),
        Err(_) => {}
    }
    result
}
