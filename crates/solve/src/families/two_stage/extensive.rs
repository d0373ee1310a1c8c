//! The answer in the terms of the extensive form.

use cutplane_core::{HeldCut, LinearProgram, LpSolution, Status, TwoStageProgram, TwoStageSolution};
use cutplane_oracles::BendersOracle;
use cutplane_verify::{check_duals, check_farkas_ray, check_point};
use ndarray::{Array1, s};

use super::master::Multipliers;

/// The most rows and columns of an extensive form whose solution is handed out.
const MOST_HANDED_OUT: f64 = 2e6;
/// The most rows, columns and entries of one that is solved whole.
const MOST_SOLVED_WHOLE: f64 = 2e6;

/// Whether the solution of `model`'s extensive form may be handed out, and whether that may be solved whole.
pub(crate) fn limits(model: &TwoStageProgram) -> [bool; 2] {
    let (core, scenarios) = (model.core(), model.scenarios().map_or(f64::INFINITY, |count| count as f64));
    let size = scenarios * (core.rows() + core.columns()) as f64;
    [
        size <= MOST_HANDED_OUT,
        size <= MOST_HANDED_OUT || size + scenarios * core.matrix().entries() as f64 <= MOST_SOLVED_WHOLE,
    ]
}

/// What the decomposition's `solution` and the `multipliers` on its `cuts` make, as far as that holds on `form`.
pub(super) fn assembled(
    form: &LinearProgram,
    oracle: &mut BendersOracle,
    solution: &TwoStageSolution,
    (cuts, multipliers): (&[HeldCut], Option<&Multipliers>),
    tolerance: f64,
) -> LpSolution {
    let mut whole = LpSolution::new(solution.status);
    (whole.method, whole.work) = (solution.method, solution.work);
    let multipliers = multipliers.and_then(|multipliers| on_rows(form, oracle, cuts, multipliers));
    if solution.status == Status::Infeasible {
        let ray = multipliers.map(|ray| &ray / ray.fold(f64::MIN_POSITIVE, |largest, y| y.abs().max(largest)));
        whole.farkas_ray = ray.filter(|ray| check_farkas_ray(form, ray.view(), tolerance).is_ok());
        return whole;
    }
    let with_recourse = |first: &Array1<f64>| {
        let values = Array1::from_iter(first.iter().copied().chain(oracle.recourse(first.view()).ok()?));
        Some((check_point(form, values.view(), tolerance).ok()?, values))
    };
    (whole.objective, whole.values) = solution.values.as_ref().and_then(with_recourse).unzip();
    let values = whole.values.as_ref().map(|values| values.view());
    if let Some(proof) = multipliers.as_ref().and_then(|duals| check_duals(form, duals.view(), values, tolerance).ok())
    {
        (whole.bound, whole.duals, whole.reduced_costs) = (Some(proof.bound), multipliers, Some(proof.reduced_costs));
    }
    whole
}

/// The multipliers on the rows of `form`, in the user's units: each cut passes its own on to the scenarios in its tag.
fn on_rows(
    form: &LinearProgram,
    oracle: &BendersOracle,
    cuts: &[HeldCut],
    multipliers: &Multipliers,
) -> Option<Array1<f64>> {
    let (first, second) = (&oracle.first_stage.units, &oracle.blocks().second_units);
    let (own, of_cuts) = multipliers.as_slice()?.split_at(first.rows.len());
    let mut rows = own.to_vec();
    rows.resize(form.rows(), 0.0);
    for (held, multiplier) in cuts.iter().zip(of_cuts) {
        // A group's floor has no tag, since duals of zero prove it.
        let Some(tag) = &held.cut.tag else { continue };
        let (scenario, duals): (usize, Vec<f64>) = tag.decode().ok()?;
        let from_there = rows.get_mut(own.len().checked_add(scenario.checked_mul(second.rows.len())?)?..)?;
        from_there.iter_mut().zip(duals).for_each(|(sum, dual)| *sum += multiplier * dual);
    }
    let units = first.rows.iter().chain(second.rows.iter().cycle());
    Some(rows.into_iter().zip(units).map(|(dual, unit)| dual * first.objective / unit + 0.0).collect())
}

/// The two-stage solution that a solution of the extensive form makes, whose first stage has so many `columns`.
pub(crate) fn restated(whole: LpSolution, columns: usize) -> TwoStageSolution {
    let mut solution = TwoStageSolution::new(whole.status, whole.method, whole.work);
    let first = |vector: &Array1<f64>| vector.slice(s![..columns]).to_owned();
    (solution.objective, solution.bound) = (whole.objective.filter(|_| whole.status != Status::Unbounded), whole.bound);
    (solution.values, solution.improving_ray) =
        (whole.values.as_ref().map(first), whole.improving_ray.as_ref().map(first));
    solution.extensive = Some(whole);
    solution
}
