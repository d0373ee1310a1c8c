//! Small corrections that make the exponents cancel to rounding.

use cutplane_core::GeometricProgram;
use cutplane_linalg::{Columns, NormalEquations};
use ndarray::Array1;

/// A weight that one correction shrinks below this share of itself was meant to vanish.
const VANISHED: f64 = 1e-4;

/// `(x, y)` with `A·x = primal` and `Aᵀy − D⁻¹x = dual`, where `A` holds the exponents and `D` the `scales`.
pub(super) fn solve_weighted(
    model: &GeometricProgram,
    scales: &[f64],
    primal: &[f64],
    dual: &[f64],
) -> Option<(Vec<f64>, Vec<f64>)> {
    let mut matrix = Columns::new(model.variables());
    (0..model.terms()).for_each(|term| matrix.push(model.exponents().column(term)));
    let mut equations = NormalEquations::new();
    equations.factor(&matrix, scales).ok()?;
    Some(equations.solve_augmented(&matrix, primal, dual, 0.0))
}

/// Whether each term is that of an equality, whose weight may have either sign.
pub(super) fn free_terms(model: &GeometricProgram) -> Vec<bool> {
    let mut is_free = vec![false; model.terms()];
    (0..model.constraints()).for_each(|k| is_free[model.constraint_terms(k).start] = model.is_equality(k));
    is_free
}

/// The nearest weights with `A·δ = 0`, in the metric of the dual's entropy: `Δδ = −D·Aᵀ·(A·D·Aᵀ)⁻¹·A·δ` with
/// `D = diag(δ)`. Weights up to `negligible` times the largest are dropped first, and so are those that would turn
/// negative. It takes one factorisation.
pub(super) fn balanced(model: &GeometricProgram, weights: &Array1<f64>, negligible: f64) -> Option<Array1<f64>> {
    let largest = weights.fold(0.0, |most: f64, weight| most.max(weight.abs()));
    let mut weights = weights.mapv(|weight| if weight.abs() > negligible * largest { weight } else { 0.0 });
    let (is_free, mut imbalance) = (free_terms(model), vec![0.0; model.variables()]);
    for (term, weight) in weights.iter().enumerate() {
        model.exponents().column(term).for_each(|(variable, exponent)| imbalance[variable] -= weight * exponent);
    }
    let scales: Vec<f64> = weights.iter().map(|weight| weight.abs()).collect();
    let (changes, _) = solve_weighted(model, &scales, &imbalance, &vec![0.0; model.terms()])?;
    for ((weight, change), is_free) in weights.iter_mut().zip(changes).zip(is_free) {
        let changed = *weight + change;
        let size = if is_free { changed.abs() } else { changed };
        *weight = if size > VANISHED * weight.abs() { changed } else { 0.0 };
    }
    Some(weights)
}
