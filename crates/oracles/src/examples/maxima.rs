//! Seeded maxima of affine and of quadratic functions.

use cutplane_core::ModelError;

use super::Example;
use super::piece::{Piece, dot, largest};
use super::planted::{AffineMap, Draws};

/// maxᵢ (aᵢ·x + bᵢ) over 5n pieces, of which n + 1 meet at the minimiser.
pub(super) fn affine(n: usize, seed: u64) -> Result<Example, ModelError> {
    let mut draws = Draws::new(seed);
    let (minimiser, optimum) = (draws.minimiser(n), draws.number(1.0..10.0));
    let (multipliers, slacks) = draws.complementary(5 * n, n + 1);
    let rows = draws.balanced_rows(&multipliers, n);
    let pieces = AffineMap::through(rows, &minimiser, slacks.iter().map(|slack| optimum - slack));
    Example::unconstrained(vec![0.0; n], optimum, move |x| {
        let (i, value) = largest(pieces.values(x));
        Piece::new(value, pieces.rows[i].clone())
    })
}

/// maxᵢ (aᵢ·x + bᵢ + ½·dᵀ(Dᵢ + vᵢvᵢᵀ)d) with d = x − x* and Dᵢ diagonal, over n + 1 pieces, of which half meet at x*.
pub(super) fn quadratic(n: usize, seed: u64) -> Result<Example, ModelError> {
    let mut draws = Draws::new(seed);
    let (minimiser, optimum) = (draws.minimiser(n), draws.number(1.0..10.0));
    let (multipliers, slacks) = draws.complementary(n + 1, n / 2 + 1);
    let rows = draws.balanced_rows(&multipliers, n);
    let tangents = AffineMap::through(rows, &minimiser, slacks.iter().map(|slack| optimum - slack));
    let hessians: Vec<_> = (0..=n).map(|_| (draws.vector(n, 0.05..1.0), draws.vector(n, -1.0..1.0))).collect();
    Example::unconstrained(vec![0.0; n], optimum, move |x| {
        let d: Vec<f64> = x.iter().zip(&minimiser).map(|(x, centre)| x - centre).collect();
        let hessian_times_d = |i: usize| -> Vec<f64> {
            let (diagonal, v) = &hessians[i];
            let along = dot(v, &d);
            (0..n).map(|j| diagonal[j] * d[j] + along * v[j]).collect()
        };
        let heights = tangents.values(x).enumerate().map(|(i, tangent)| tangent + 0.5 * dot(&hessian_times_d(i), &d));
        let (i, value) = largest(heights);
        Piece { value, slope: hessian_times_d(i).iter().zip(&tangents.rows[i]).map(|(bend, a)| bend + a).collect() }
    })
}
