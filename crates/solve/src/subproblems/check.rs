//! The check that every subproblem's verdict passes, whoever solved it.
//!
//! A subproblem is a piece of a model that was balanced at the door, so its unit is one whatever its own data.

use cutplane_core::{Balance, LinearProgram, LpSolution, Status};
use cutplane_verify::{check_duals_in, check_farkas_ray, check_improving_ray, check_point_in};

/// That of any linear program.
pub(crate) const TOLERANCE: f64 = 1e-8;
/// What rounding leaves of a gap, as a share of the terms that cancel in the bound.
const ROUNDING: f64 = 1e-14;

/// `claim` with its figures computed again from its vectors, if those prove its verdict on `model` without its marks.
pub(super) fn checked(model: &LinearProgram, mut claim: LpSolution) -> Option<LpSolution> {
    if claim.status == Status::Infeasible {
        return check_farkas_ray(model, claim.farkas_ray.as_ref()?.view(), TOLERANCE).is_ok().then_some(claim);
    }
    let (balance, values) = (Balance::given(model), claim.values.as_ref()?.view());
    let objective = *claim.objective.insert(check_point_in(&balance, values, TOLERANCE).ok()?);
    match claim.status {
        Status::Unbounded => check_improving_ray(model, claim.improving_ray.as_ref()?.view(), TOLERANCE).ok()?,
        Status::Optimal => {
            let duals = claim.duals.as_ref()?;
            let proof = check_duals_in(&balance, duals.view(), Some(values), TOLERANCE).ok()?;
            let terms = |(column, value): (usize, &f64)| -> f64 {
                model.matrix().column(column).map(|(row, entry)| (duals[row] * entry * value).abs()).sum()
            };
            let excess = (objective - proof.bound).abs() - TOLERANCE * objective.abs().max(1.0);
            (excess <= 0.0 || excess <= ROUNDING * values.iter().enumerate().map(terms).sum::<f64>()).then_some(())?;
            (claim.bound, claim.reduced_costs) = (Some(proof.bound), Some(proof.reduced_costs));
        }
        _ => return None,
    }
    Some(claim)
}
