//! Turns a candidate into a verdict, if it holds on the original model.

use cutplane_core::{Balance, LinearProgram, LpSolution, Status, Tolerance};
use cutplane_verify::{Rejection, check_duals_in, check_farkas_ray, check_improving_ray, check_point_in};
use ndarray::Array1;

use super::candidate::Candidate;

/// An interior ray's entries that should be zero are merely tiny. Those below each of these shares of the largest
/// are dropped in turn.
const NOISE_LEVELS: [f64; 9] = [0.0, 1e-20, 1e-16, 1e-14, 1e-12, 1e-10, 1e-8, 1e-6, 1e-4];

/// The checked solution that `candidate` amounts to, if any.
///
/// `Diverging` with an improving ray means that the model is unbounded if it is feasible.
pub(super) fn checked(model: &LinearProgram, candidate: &mut Candidate, tolerance: Tolerance) -> Option<LpSolution> {
    if let Some(solution) = optimum(model, candidate, tolerance) {
        return Some(solution);
    }
    let tolerance = tolerance.relative;
    if let Some(ray) = cleaned(&candidate.farkas_ray, |ray| check_farkas_ray(model, ray.view(), tolerance)) {
        let mut solution = LpSolution::new(Status::Infeasible);
        solution.farkas_ray = Some(ray);
        return Some(solution);
    }
    let mut solution = LpSolution::new(Status::Diverging);
    solution.improving_ray =
        Some(cleaned(&candidate.improving_ray, |ray| check_improving_ray(model, ray.view(), tolerance))?);
    Some(solution)
}

fn noted<T>(check: Result<T, Rejection>) -> Option<T> {
    check
        .inspect_err(|rejection| tracing::debug!(worst = ?rejection.worst.first(), "a candidate failed its check"))
        .ok()
}

fn optimum(model: &LinearProgram, candidate: &mut Candidate, tolerance: Tolerance) -> Option<LpSolution> {
    let (values, duals) = (candidate.values.as_ref()?.view(), candidate.duals.as_ref()?.view());
    let balance = Balance::of(model);
    let objective = noted(check_point_in(&balance, values, tolerance.relative))?;
    let proof = noted(check_duals_in(&balance, duals, Some(values), tolerance.relative))?;
    // Huge terms that cancel can close the gap by their rounding alone.
    let terms: f64 = model.costs().iter().zip(values).map(|(cost, value)| (cost * value).abs()).sum();
    let is_resolved = 0.1 * f64::EPSILON * terms <= tolerance.allowed_gap(objective, 1.0);
    (is_resolved && balance.is_closed(objective, proof.bound, tolerance)).then(|| {
        let mut solution = LpSolution::new(Status::Optimal);
        (solution.objective, solution.values) = (Some(objective), candidate.values.take());
        (solution.bound, solution.duals) = (Some(proof.bound), candidate.duals.take());
        solution.reduced_costs = Some(proof.reduced_costs);
        solution
    })
}

/// `ray` with a largest entry of one and as little noise removed as lets it pass `check`.
fn cleaned(ray: &Option<Array1<f64>>, check: impl Fn(&Array1<f64>) -> Result<(), Rejection>) -> Option<Array1<f64>> {
    let ray = ray.as_ref()?;
    let mut ray = ray / ray.fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
    for level in NOISE_LEVELS {
        let mut changed = level == 0.0;
        for entry in ray.iter_mut().filter(|entry| **entry != 0.0 && entry.abs() < level) {
            (*entry, changed) = (0.0, true);
        }
        if changed && noted(check(&ray)).is_some() {
            return Some(ray);
        }
    }
    None
}
