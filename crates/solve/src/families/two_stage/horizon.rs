//! Where a run starts, and whether the program has a ray.

use cutplane_core::{Balance, Problem, Status, TwoStageProgram, Units};
use cutplane_linalg::vector::max_abs;
use cutplane_oracles::{BendersOracle, Farm, ScenarioBlocks};
use cutplane_verify::check_point_in;
use ndarray::Array1;

use crate::run::Supervisor;
use crate::{Options, SolveError};

/// A direction of length one, in balanced units, must improve the objective by this share of its terms, and of one.
const DESCENT: f64 = 1e-6;
/// The search for it is solved to this tolerance.
const TOLERANCE: f64 = 1e-8;

/// The master problem, started from the first stage that is best if everything takes its mean; its units; and whether
/// that program is unbounded.
pub(crate) fn started_at_mean(oracle: &BendersOracle, options: &Options) -> Result<(Problem, Units, bool), SolveError> {
    let ((problem, units), model) = (oracle.problem()?, &oracle.blocks().model);
    let mean = model.realize(model.means().view())?.with_integer_columns(Vec::new())?;
    let solved = options.subproblem_solver().load(&mean).and_then(|mut subproblem| subproblem.solve());
    let Ok((status, Some(values))) = solved.map(|solution| (solution.status, solution.values)) else {
        return Ok((problem, units, false));
    };
    let start = values.into_iter().enumerate().filter(|(column, _)| model.is_first_stage(*column)).map(|pair| pair.1);
    Ok((problem.with_start(Array1::from_iter(start) * &units.variables)?, units, status == Status::Unbounded))
}

/// A first-stage direction that every scenario can follow for ever, at a gain. It is sought on this machine alone.
pub(super) fn improving_ray(model: &TwoStageProgram, supervisor: &Supervisor<'_>) -> Option<Array1<f64>> {
    search(model, supervisor).unwrap_or_else(|error| {
        tracing::debug!(%error, "the search for a ray gave no answer");
        None
    })
}

fn search(model: &TwoStageProgram, supervisor: &Supervisor<'_>) -> Result<Option<Array1<f64>>, SolveError> {
    let balanced = BendersOracle::new(Farm::new(ScenarioBlocks::new(model, supervisor.options.subproblem_solver())?));
    let cone = balanced.blocks().model.recession()?;
    let mut oracle = BendersOracle::new(Farm::new(ScenarioBlocks::new(&cone, supervisor.options.subproblem_solver())?));
    let (problem, ..) = started_at_mean(&oracle, supervisor.options)?;
    let options = Options { trusts_oracle: true, ..supervisor.side_options().with_tolerance(TOLERANCE) };
    let outcome = crate::solve(&problem, &mut oracle, &options)?;
    let terms: f64 = problem.linear().iter().zip(&outcome.point).map(|(cost, step)| (cost * step).abs()).sum();
    // The steepest direction reaches the edge of the box. A short one may owe its gain to the tolerances.
    let length = max_abs(&outcome.point.to_vec());
    let is_descent = length > 0.5 && cone.core().sense().sign() * outcome.objective() < -DESCENT * terms.max(1.0);
    let is_ray =
        is_descent && check_point_in(&Balance::given(&cone.first_stage()?), outcome.point(), TOLERANCE).is_ok();
    let ray = outcome.point * &balanced.first_stage.units.variables;
    Ok(is_ray.then(|| &ray / max_abs(&ray.to_vec())))
}
