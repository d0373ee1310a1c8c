//! The audit of a linear program's solution.

use cutplane_core::{LinearProgram, LpSolution, Status};
use ndarray::{Array1, ArrayView1};

use super::{
    CERTIFICATE, DUALS, Findings, NO_POINT, OPEN_GAP, OTHER_BOUND, OTHER_OBJECTIVE, POINT, check_forms, needs_point,
};
use crate::dual::gap_of;
use crate::primal::{row_maxima, row_sums};
use crate::{Place, Rejection, check_duals, check_farkas_ray, check_improving_ray, check_point};

/// Checks all that `solution` and its rows' `activities` claim about `model`, and that nothing is missing or left over.
///
/// ```
/// use cutplane_core::{LinearProgram, LpSolution, SparseMatrix, Status};
/// use cutplane_verify::{Place, audit_lp};
/// use ndarray::array;
///
/// // min 2·x with x ≥ 3
/// let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)]])?;
/// let model = LinearProgram::new(matrix, vec![2.0], vec![3.0], vec![f64::INFINITY])?;
/// let mut solution = LpSolution::new(Status::TimeLimit);
/// (solution.objective, solution.values) = (Some(4.0), Some(array![2.0]));
/// assert_eq!(audit_lp(&model, &solution, None, 1e-8).unwrap_err().worst[0].place, Place::Row(0));
/// # Ok::<(), cutplane_core::ModelError>(())
/// ```
pub fn audit_lp(
    model: &LinearProgram,
    solution: &LpSolution,
    activities: Option<&Array1<f64>>,
    tolerance: f64,
) -> Result<(), Rejection> {
    let LpSolution { status, values, duals, reduced_costs, farkas_ray, improving_ray, .. } = solution;
    check_forms([values, reduced_costs, improving_ray].map(|vector| (vector.as_ref(), model.columns())))?;
    check_forms([activities, duals.as_ref(), farkas_ray.as_ref()].map(|vector| (vector, model.rows())))?;
    let mut findings = Findings::of(*status);
    findings.pair(solution.objective.is_some(), values.is_some(), POINT);
    findings.pair(solution.bound.is_some(), duals.is_some(), DUALS);
    findings.pair(*status == Status::Infeasible, farkas_ray.is_some(), CERTIFICATE);
    if *status != Status::Diverging {
        findings.pair(*status == Status::Unbounded, improving_ray.is_some(), CERTIFICATE);
    }
    findings.demand(values.is_some() || !needs_point(*status), NO_POINT);
    findings.demand(values.is_some() || activities.is_none(), "there are activities but no point");
    findings.demand(duals.is_some() || reduced_costs.is_none(), "there are reduced costs but no duals");

    if let Some(values) = values {
        findings.passed(check_point(model, values.view(), tolerance));
        findings.restates_figure(OTHER_OBJECTIVE, solution.objective, model.costs().dot(values) + model.constant());
        activities.into_iter().for_each(|stated| audit_activities(&mut findings, model, values.view(), stated));
    }
    if let Some(duals) = duals {
        audit_bound(&mut findings, model, solution, duals.view(), tolerance);
        reduced_costs.iter().for_each(|stated| audit_reduced_costs(&mut findings, model, duals.view(), stated));
    }
    if let Some(ray) = farkas_ray {
        findings.passed(check_farkas_ray(model, ray.view(), tolerance));
        let needs_no_ray = check_farkas_ray(model, Array1::zeros(model.rows()).view(), tolerance).is_ok();
        if !needs_no_ray {
            findings.is_full_length(ray);
        }
    }
    if let Some(ray) = improving_ray {
        findings.passed(check_improving_ray(model, ray.view(), tolerance));
        findings.is_full_length(ray);
    }
    if *status == Status::Optimal {
        let gap = solution.objective.zip(solution.bound).map(|(objective, bound)| gap_of(model, objective, bound));
        findings.0.require(Place::Whole, OPEN_GAP, gap.unwrap_or(f64::INFINITY), 1.0, tolerance);
    }
    findings.0.or(())
}

fn audit_activities(findings: &mut Findings, model: &LinearProgram, values: ArrayView1<'_, f64>, stated: &Array1<f64>) {
    let rows = row_sums(model.matrix(), values).into_iter().zip(row_maxima(model.matrix()));
    for (row, ((activity, terms), largest)) in rows.enumerate() {
        let condition = "its activity is not that of the values";
        findings.restates(Place::Row(row), condition, stated[row], activity, terms.max(largest));
    }
}

fn audit_reduced_costs(
    findings: &mut Findings,
    model: &LinearProgram,
    duals: ArrayView1<'_, f64>,
    stated: &Array1<f64>,
) {
    for (column, &cost) in model.costs().iter().enumerate() {
        let (mut reduced, mut terms, mut largest) = (cost, cost.abs(), 0.0);
        for (row, entry) in model.matrix().column(column) {
            reduced -= entry * duals[row];
            (terms, largest) = (terms + (entry * duals[row]).abs(), entry.abs().max(largest));
        }
        let condition = "its reduced cost is not that of the duals";
        findings.restates(Place::Column(column), condition, stated[column], reduced, terms.max(largest));
    }
}

/// How many far bounds a solve has charged depends on its tolerance. So the bound lies anywhere from that with all of
/// them charged to that with as few as this tolerance allows.
fn audit_bound(
    findings: &mut Findings,
    model: &LinearProgram,
    solution: &LpSolution,
    duals: ArrayView1<'_, f64>,
    tolerance: f64,
) {
    let values = solution.values.as_ref().map(|values| values.view());
    let Some(best) = findings.passed(check_duals(model, duals, values, tolerance)) else { return };
    let worst = check_duals(model, duals, None, tolerance).map_or(best.bound, |proof| proof.bound);
    if let Some(stated) = solution.bound {
        let nearest = stated.max(best.bound.min(worst)).min(best.bound.max(worst));
        findings.restates_figure(OTHER_BOUND, Some(stated), nearest);
    }
}
