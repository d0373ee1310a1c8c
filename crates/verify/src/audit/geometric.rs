//! The audit of a geometric program's solution.

use cutplane_core::{GeometricProgram, GpSolution, Status};
use ndarray::ArrayView1;

use super::{CERTIFICATE, DUALS, Findings, NO_POINT, OTHER_BOUND, OTHER_OBJECTIVE, POINT, check_forms, needs_point};
use crate::geometric::{log_sum, total};
use crate::{
    Place, Rejection, check_gp_contradiction, check_gp_point, check_gp_ray, check_gp_solution, check_gp_weights,
};

/// Checks all that `solution` claims about `model`, and that nothing is missing or left over.
///
/// A violation's row is a constraint, and its column a variable.
pub fn audit_gp(model: &GeometricProgram, solution: &GpSolution, tolerance: f64) -> Result<(), Rejection> {
    let GpSolution { status, log_values, sensitivities, term_weights, ray, .. } = solution;
    check_forms([log_values, ray].map(|vector| (vector.as_ref(), model.variables())))?;
    check_forms([(sensitivities.as_ref(), model.constraints()), (term_weights.as_ref(), model.terms())])?;
    let (mut findings, is_infeasible) = (Findings::of(*status), *status == Status::Infeasible);
    let has_duals = term_weights.is_some() && !is_infeasible;
    findings.pair(solution.log_objective.is_some(), log_values.is_some(), POINT);
    findings.pair(solution.log_bound.is_some(), has_duals, DUALS);
    findings.pair(
        sensitivities.is_some(),
        has_duals,
        ["there are sensitivities but no duals", "the sensitivities are missing"],
    );
    findings.demand(term_weights.is_some() || !is_infeasible, CERTIFICATE[0]);
    // An optimum has a ray if it is only approached.
    if *status != Status::Optimal {
        findings.pair(*status == Status::Unbounded, ray.is_some(), CERTIFICATE);
    }
    findings.demand(log_values.is_some() || !needs_point(*status), NO_POINT);

    if let Some(point) = log_values {
        findings.passed(check_gp_point(model, point.view(), tolerance));
        let objective = model.sense().sign() * log_sum(model, model.objective_terms(), point.view());
        findings.restates_figure(OTHER_OBJECTIVE, solution.log_objective, objective);
    }
    match term_weights {
        Some(weights) if is_infeasible => {
            findings.passed(check_gp_contradiction(model, weights.view(), tolerance));
            findings.is_full_length(weights);
        }
        Some(weights) => audit_duals(&mut findings, model, solution, weights.view(), tolerance),
        None => {}
    }
    if let Some(ray) = ray {
        findings.passed(check_gp_ray(model, ray.view()));
        findings.is_full_length(ray);
    }
    // The verdict's own check would repeat any of the failures above.
    findings.0.or(()).and_then(|()| check_gp_solution(model, solution, tolerance))
}

fn audit_duals(
    findings: &mut Findings,
    model: &GeometricProgram,
    solution: &GpSolution,
    weights: ArrayView1<'_, f64>,
    tolerance: f64,
) {
    let sign = model.sense().sign();
    if let Some(bound) = findings.passed(check_gp_weights(model, weights, tolerance)) {
        findings.restates_figure(OTHER_BOUND, solution.log_bound, sign * bound);
    }
    let of_objective = total(weights, model.objective_terms());
    findings.restates(Place::Whole, "the objective's weights do not add up to one", of_objective, 1.0, 1.0);
    for (k, &stated) in solution.sensitivities.iter().flatten().enumerate() {
        let computed = -sign * total(weights, model.constraint_terms(k));
        let condition = "its sensitivity is not that of the weights";
        findings.restates(Place::Row(k), condition, stated, computed, computed.abs().max(1.0));
    }
}
