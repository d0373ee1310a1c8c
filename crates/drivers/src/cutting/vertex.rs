//! The weights at a vertex of the cuts, which cancel exactly where interior ones leave a trace.

use cutplane_core::Deadline;
use cutplane_linalg::simplex::{End, Simplex};

use super::model::{Kind, Model};
use super::proof::{Aggregate, NOISE};

/// Beyond this many entries, pivoting takes longer than the calls that it may save.
const MOST_ENTRIES: usize = 200_000;
const STEPS_PER_VARIABLE: usize = 5;
/// The simplex method's tolerances are absolute, so the program is magnified until the run's is at least this.
const LEAST_GAP: f64 = 1e-6;

/// The optimal weights of the model's linear program without the box, if the simplex method finds that it has any.
pub(super) fn vertex_weights(model: &Model, tolerance: f64) -> Option<Aggregate> {
    let (width, facts) = (model.matrix.rows(), model.facts());
    if facts.clone().map(|j| model.matrix.column(j).0.len()).sum::<usize>() > MOST_ENTRIES {
        return None;
    }
    let mut columns = vec![Vec::new(); width];
    for (row, j) in facts.clone().enumerate() {
        model.matrix.entries(j).for_each(|(i, entry)| columns[i].push((row, entry)));
    }
    let magnification = (LEAST_GAP / tolerance).max(1.0);
    let mut simplex = Simplex::new(facts.len(), columns);
    for (i, &cost) in model.linear.iter().enumerate() {
        let side = |side: usize| Some(magnification * (model.region.bounds[side].get(i)? - model.origin[i]));
        simplex.set_cost(i, cost);
        simplex.set_bounds(i, side(0).unwrap_or(f64::NEG_INFINITY), side(1).unwrap_or(f64::INFINITY));
    }
    for (row, j) in facts.clone().enumerate() {
        let rhs = magnification * model.rhs[j];
        let lower = if model.records[j].kind == Kind::Equation { rhs } else { f64::NEG_INFINITY };
        simplex.set_bounds(width + row, lower, rhs);
    }
    simplex.start_at(&vec![0.0; width]);
    let end = simplex.solve_until(STEPS_PER_VARIABLE * (width + facts.len()), &|| Deadline::reached().is_some());
    let weights = std::iter::repeat_n(0.0, facts.start).chain(simplex.duals().into_iter().map(|dual| -dual));
    let mut weights = Vec::from_iter(weights);
    let heaviest = facts.clone().map(|j| (weights[j] * model.sizes[j]).abs()).fold(0.0, f64::max);
    for j in facts.filter(|&j| !matches!(model.records[j].kind, Kind::Optimality(_))) {
        if (weights[j] * model.sizes[j]).abs() <= NOISE * heaviest {
            weights[j] = 0.0;
        }
    }
    (end == End::Optimal).then(|| Aggregate::new(model, &weights))
}
