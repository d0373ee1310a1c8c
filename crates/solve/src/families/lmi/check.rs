//! Keeps of an outcome only what holds on the original matrices.

use cutplane_core::{DualBlock, Lmi, LmiSolution, Outcome, Status, Tolerance};
use cutplane_verify::{check_lmi_contradiction, check_lmi_dual, check_lmi_point, check_lmi_ray};
use ndarray::Array1;

/// A ray or a contradiction must hold to this, however loose the tolerance.
const CERTIFICATE_TOLERANCE: f64 = 1e-9;
/// An interior-point method leaves dust where a certificate needs zeros. These shares of its largest part are swept
/// away in turn.
const DUST: [f64; 5] = [0.0, 1e-13, 1e-11, 1e-9, 1e-6];

/// The checked solution. A verdict that fails its check becomes `Stalled`.
pub(super) fn checked(model: &Lmi, outcome: &Outcome, dual: Option<Vec<DualBlock>>, closed: Tolerance) -> LmiSolution {
    let tolerance = closed.relative;
    let status = if outcome.status.is_verdict() { Status::Stalled } else { outcome.status };
    let mut solution = LmiSolution::new(status, outcome.method);
    solution.work = outcome.work;
    let strict = tolerance.min(CERTIFICATE_TOLERANCE);
    if outcome.status == Status::Infeasible {
        let dual = dual.map(with_unit_trace);
        let mut candidates = dual.iter().flat_map(|dual| DUST.map(|share| swept_dual(dual, share)));
        solution.dual = candidates.find(|dual| check_lmi_contradiction(model, dual, strict).is_ok());
        solution.status = if solution.dual.is_some() { Status::Infeasible } else { status };
        return solution;
    }
    if outcome.objective.is_some() {
        offer_point(model, outcome, &mut solution, tolerance);
    }
    if let Some(ray) = outcome.ray.as_ref().filter(|_| solution.point.is_some()) {
        let mut candidates = DUST.iter().map(|&share| swept_ray(ray, share));
        solution.ray = candidates.find(|ray| check_lmi_ray(model, ray.view(), strict).is_ok());
        solution.status = if solution.ray.is_some() { Status::Unbounded } else { status };
        return solution;
    }
    if let Some(dual) = dual.filter(|_| outcome.bound.is_some()) {
        // Without costs, the dual matrix is zero.
        let dual = if model.costs().iter().all(|&cost| cost == 0.0) { swept_dual(&dual, 1.0) } else { dual };
        solution.bound = check_lmi_dual(model, &dual, outcome.point(), tolerance).ok();
        solution.dual = solution.bound.map(|_| dual);
    }
    if outcome.status == Status::Cutoff && solution.bound.is_none() {
        solution.status = Status::Stalled;
    }
    // A method that says `Optimal` has held the gap to the objective's unit. One that stalls gets the terms' digits.
    let unit = match outcome.status {
        Status::Optimal => 1.0,
        Status::Stalled => (&model.costs() * &outcome.point).mapv(f64::abs).sum(),
        _ => 0.0,
    };
    if solution.objective.zip(solution.bound).is_some_and(|(value, bound)| closed.is_closed(value, bound, unit)) {
        solution.status = Status::Optimal;
    }
    solution
}

/// Gives `solution` the outcome's point, if that is feasible.
pub(super) fn offer_point(model: &Lmi, outcome: &Outcome, solution: &mut LmiSolution, tolerance: f64) {
    solution.objective = check_lmi_point(model, outcome.point(), tolerance).ok();
    solution.point = solution.objective.map(|_| outcome.point.clone());
}

/// `ray` with a largest entry of one, and without those of at most `share`.
fn swept_ray(ray: &Array1<f64>, share: f64) -> Array1<f64> {
    let largest = ray.fold(0.0, |largest, value| value.abs().max(largest));
    ray.mapv(|value| if value.abs() <= share * largest { 0.0 } else { value / largest })
}

fn with_unit_trace(dual: Vec<DualBlock>) -> Vec<DualBlock> {
    let trace: f64 = dual.iter().flat_map(|block| (0..block.order()).map(|index| block.entry(index, index))).sum();
    let scaled = |block| match block {
        DualBlock::Diagonal(diagonal) => DualBlock::Diagonal(diagonal / trace),
        DualBlock::Factor(factor) => DualBlock::Factor(factor / trace.sqrt()),
    };
    dual.into_iter().map(scaled).collect()
}

/// `dual` without the rows and columns whose diagonal entry is at most `share` of the largest.
fn swept_dual(dual: &[DualBlock], share: f64) -> Vec<DualBlock> {
    let diagonal = dual.iter().flat_map(|block| (0..block.order()).map(|index| block.entry(index, index)));
    let floor = share * diagonal.fold(0.0, f64::max);
    let sweep = |block: &DualBlock| {
        let mut swept = block.clone();
        for index in (0..block.order()).filter(|&index| block.entry(index, index) <= floor) {
            match &mut swept {
                DualBlock::Diagonal(diagonal) => diagonal[index] = 0.0,
                DualBlock::Factor(factor) => factor.row_mut(index).fill(0.0),
            }
        }
        swept
    };
    dual.iter().map(sweep).collect()
}
