//! Checks everything that a solution claims.

use cutplane_core::{LinearProgram, LpSolution, Status, relative_gap};
use ndarray::{Array1, ArrayView1};

use crate::dual::gap_of;
use crate::{Place, Rejection, check_duals, check_farkas_ray, check_improving_ray, check_point};

/// Checks that `solution` holds what its status needs, and that every number in it is right for `model`.
pub fn check_solution(model: &LinearProgram, solution: &LpSolution, tolerance: f64) -> Result<(), Rejection> {
    let mut rejection = Rejection::none();
    let values = solution.values.as_ref().map(|vector| vector.view());
    let objective = values.map(|values| check_point(model, values, tolerance)).transpose()?;
    let prove = |values| solution.duals.as_ref().map(|duals| check_duals(model, duals.view(), values, tolerance));
    let mut proof = prove(values).transpose()?;
    // A bound that also pays for the far bounds is weaker, and as true.
    if proof.as_ref().zip(solution.bound).is_some_and(|(proof, stated)| relative_gap(proof.bound, stated) > tolerance) {
        proof = prove(None).transpose()?;
    }
    let bound = proof.as_ref().map(|proof| proof.bound);
    let figures = [
        (solution.objective, objective, "the objective is not that of the values"),
        (solution.bound, bound, "the bound is not that of the duals"),
    ];
    for (stated, computed, condition) in figures {
        if let Some(stated) = stated {
            let error = computed.map_or(f64::INFINITY, |computed| relative_gap(computed, stated));
            rejection.require(Place::Whole, condition, error, 1.0, tolerance);
        }
    }
    if let Some(stated) = &solution.reduced_costs {
        let computed =
            proof.as_ref().map(|proof| &proof.reduced_costs).filter(|computed| computed.len() == stated.len());
        let computed = computed.ok_or_else(|| Rejection::whole("the reduced costs have no duals", f64::INFINITY))?;
        for (column, (stated, computed)) in stated.iter().zip(computed).enumerate() {
            let error = relative_gap(*computed, *stated);
            rejection.require(
                Place::Column(column),
                "its reduced cost is not that of the duals",
                error,
                1.0,
                tolerance,
            );
        }
    }
    match solution.status {
        Status::Optimal => {
            let gap = objective.zip(bound).map_or(f64::INFINITY, |(objective, bound)| gap_of(model, objective, bound));
            rejection.require(Place::Whole, "the objective and the bound do not meet", gap, 1.0, tolerance);
        }
        Status::Infeasible => check_farkas_ray(model, needed(&solution.farkas_ray)?, tolerance)?,
        Status::Unbounded => {
            needed(&solution.values)?;
            check_improving_ray(model, needed(&solution.improving_ray)?, tolerance)?;
        }
        _ => {}
    }
    rejection.or(())
}

fn needed(vector: &Option<Array1<f64>>) -> Result<ArrayView1<'_, f64>, Rejection> {
    vector
        .as_ref()
        .map(|vector| vector.view())
        .ok_or_else(|| Rejection::whole("the status lacks its certificate", f64::INFINITY))
}
