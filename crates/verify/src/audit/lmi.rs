//! The audit of a solution of matrix inequalities.

use std::iter::successors;

use cutplane_core::{DualBlock, Lmi, LmiSolution, Status};
use ndarray::{Array1, ArrayView1};

use super::{
    CERTIFICATE, DUALS, Findings, NO_POINT, OPEN_GAP, OTHER_BOUND, OTHER_OBJECTIVE, POINT, check_forms, needs_point,
};
use crate::lmi::holds;
use crate::{Place, Rejection, check_lmi_contradiction, check_lmi_dual, check_lmi_ray};

/// A ray or a contradiction must hold to one of these, however loose the tolerance. A tighter one needs less margin.
const CERTIFICATE_TOLERANCES: [f64; 5] = [1e-9, 1e-10, 1e-11, 1e-12, 1e-13];
/// A block's violation is measured by factorisations, to this factor and up to this size.
const RESOLUTION: f64 = 2.0;
const GROSS: f64 = 1e3;

/// Checks all that `solution` claims about `model`, and that nothing is missing or left over.
///
/// A violation's row is a block, and its column a variable.
pub fn audit_lmi(model: &Lmi, solution: &LmiSolution, tolerance: f64) -> Result<(), Rejection> {
    let LmiSolution { status, point, dual, ray, .. } = solution;
    check_forms([point, ray].map(|vector| (vector.as_ref(), model.variables())))?;
    let (mut findings, is_infeasible) = (Findings::of(*status), *status == Status::Infeasible);
    findings.pair(solution.objective.is_some(), point.is_some(), POINT);
    findings.pair(solution.bound.is_some(), dual.is_some() && !is_infeasible, DUALS);
    findings.demand(dual.is_some() || !is_infeasible, CERTIFICATE[0]);
    findings.pair(*status == Status::Unbounded, ray.is_some(), CERTIFICATE);
    findings.demand(point.is_some() || !needs_point(*status), NO_POINT);

    if let Some(point) = point {
        audit_blocks(&mut findings, model, point.view(), tolerance);
        findings.restates_figure(OTHER_OBJECTIVE, solution.objective, model.costs().dot(point));
    }
    match dual {
        Some(dual) if is_infeasible => {
            findings.passed(certify(tolerance, |tolerance| check_lmi_contradiction(model, dual, tolerance)));
            let diagonal = dual.iter().flat_map(|block| (0..block.order()).map(|index| block.entry(index, index)));
            findings.is_full_length(&[diagonal.sum()]);
        }
        Some(dual) => audit_bound(&mut findings, model, solution, dual, tolerance),
        None => {}
    }
    if let Some(ray) = ray {
        findings.passed(certify(tolerance, |tolerance| check_lmi_ray(model, ray.view(), tolerance)));
        findings.is_full_length(ray);
    }
    if *status == Status::Optimal {
        findings.0.require(Place::Whole, OPEN_GAP, solution.gap().unwrap_or(f64::INFINITY), 1.0, tolerance);
    }
    findings.0.or(())
}

fn certify(tolerance: f64, check: impl Fn(f64) -> Result<(), Rejection>) -> Result<(), Rejection> {
    let [loosest, tighter @ ..] = CERTIFICATE_TOLERANCES.map(|limit| limit.min(tolerance));
    check(loosest).or_else(|rejection| tighter.into_iter().find_map(|t| check(t).ok()).ok_or(rejection))
}

/// The error of a block that fails is the least tolerance at which it would hold.
fn audit_blocks(findings: &mut Findings, model: &Lmi, point: ArrayView1<'_, f64>, tolerance: f64) {
    let levels = successors(Some(tolerance.max(f64::EPSILON)), |level| Some(RESOLUTION * level));
    let levels: Vec<f64> = levels.skip(1).take_while(|level| *level <= GROSS).collect();
    for (index, block) in model.blocks().iter().enumerate().filter(|(_, block)| !holds(block, point, 1.0, tolerance)) {
        let error = levels.get(levels.partition_point(|&level| !holds(block, point, 1.0, level)));
        let error = error.copied().unwrap_or(f64::INFINITY);
        findings.0.require(Place::Row(index), "the block is not positive semidefinite", error, 1.0, 0.0);
    }
}

fn audit_bound(findings: &mut Findings, model: &Lmi, solution: &LmiSolution, dual: &[DualBlock], tolerance: f64) {
    let near = solution.point.clone().unwrap_or_else(|| Array1::zeros(model.variables()));
    let Some(bound) = findings.passed(check_lmi_dual(model, dual, near.view(), tolerance)) else { return };
    // A solve without a feasible point has charged the residuals at a point that it did not keep, so it claims less.
    let stated = solution.bound.map(|stated| if solution.point.is_some() { stated } else { stated.max(bound) });
    findings.restates_figure(OTHER_BOUND, stated, bound);
}
