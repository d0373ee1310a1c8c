//! Seeded linear fits in the 1-norm and the ∞-norm.

use cutplane_core::{Cut, ModelError, Normal, Problem, Reply};

use super::Example;
use super::piece::{Piece, largest};
use super::planted::{AffineMap, Draws};

/// The number of variables of [`separable`].
const SEPARABLE_DIMENSION: usize = 20;
/// The number of variables in each of its terms.
const TERM_LENGTH: usize = 3;

/// Residuals rᵢ, of which the first `exact` are zero, and a subgradient uᵢ of |·| at each.
fn residuals_and_signs(draws: &mut Draws, count: usize, exact: usize) -> (Vec<f64>, Vec<f64>) {
    let pair = |i| {
        let (size, sign) = (draws.number(0.01..0.9), draws.sign());
        if i < exact { (0.0, size * sign) } else { (size * sign, sign) }
    };
    (0..count).map(pair).unzip()
}

/// ‖Ax − b‖₁ over 4n observations, of which the best fit meets n.
pub(super) fn l1(n: usize, seed: u64) -> Result<Example, ModelError> {
    let mut draws = Draws::new(seed);
    let minimiser = draws.minimiser(n);
    let (residuals, signs) = residuals_and_signs(&mut draws, 4 * n, n);
    let optimum = residuals.iter().map(|residual| residual.abs()).sum();
    let fit = AffineMap::through(draws.balanced_rows(&signs, n), &minimiser, residuals);
    Example::unconstrained(vec![0.0; n], optimum, move |x| {
        let mut sum = Piece::zero(n);
        for (row, residual) in fit.rows.iter().zip(fit.values(x)) {
            let sign = residual.signum();
            sum.value += residual.abs();
            sum.slope.iter_mut().zip(row).for_each(|(slope, entry)| *slope += sign * entry);
        }
        sum
    })
}

/// ‖Ax − b‖∞ over 4n observations, of which n + 1 are farthest from the best fit.
pub(super) fn linf(n: usize, seed: u64) -> Result<Example, ModelError> {
    let mut draws = Draws::new(seed);
    let (minimiser, optimum) = (draws.minimiser(n), draws.number(1.0..2.0));
    let (multipliers, slacks) = draws.complementary(4 * n, n + 1);
    // A row and its residual can change sign together, so positive residuals lose no generality.
    let residuals = slacks.iter().map(|slack| optimum * (1.0 - slack));
    let fit = AffineMap::through(draws.balanced_rows(&multipliers, n), &minimiser, residuals);
    Example::unconstrained(vec![0.0; n], optimum, move |x| {
        let residuals: Vec<f64> = fit.values(x).collect();
        let (i, value) = largest(residuals.iter().map(|residual| residual.abs()));
        Piece { value, slope: fit.rows[i].iter().map(|entry| residuals[i].signum() * entry).collect() }
    })
}

/// c·x + Σₖ |aₖ·x − bₖ|, with a component and a sparse cut for each term. c = −Σ uₖaₖ plants the minimiser.
pub(super) fn separable(count: usize, seed: u64) -> Result<Example, ModelError> {
    let mut draws = Draws::new(seed);
    let minimiser = draws.minimiser(SEPARABLE_DIMENSION);
    let (residuals, signs) = residuals_and_signs(&mut draws, count, SEPARABLE_DIMENSION);
    let product = |row: &[(usize, f64)], x: &[f64]| row.iter().map(|&(j, entry)| entry * x[j]).sum::<f64>();
    let (mut linear, mut optimum) = (vec![0.0; SEPARABLE_DIMENSION], 0.0);
    let mut terms = Vec::with_capacity(count);
    for (residual, sign) in residuals.into_iter().zip(signs) {
        let variables = draws.indices(TERM_LENGTH, SEPARABLE_DIMENSION);
        let row: Vec<_> = variables.into_iter().map(|j| (j, draws.number(-1.0..1.0))).collect();
        row.iter().for_each(|&(j, entry)| linear[j] -= sign * entry);
        let fitted = product(&row, &minimiser);
        optimum += residual.abs() - sign * fitted;
        terms.push((row, fitted - residual));
    }
    let problem = Problem::new(SEPARABLE_DIMENSION).with_components(count).with_linear(linear, 0.0)?;
    Ok(Example::new(problem, optimum, move |x| {
        let mut value = 0.0;
        let cuts = terms.iter().enumerate().map(|(component, (row, observed))| {
            let residual = product(row, x) - observed;
            value += residual.abs();
            let slope = row.iter().map(|&(j, entry)| (j, residual.signum() * entry)).collect();
            Cut::optimality(component, residual.abs(), Normal::Sparse(slope))
        });
        Ok(Reply::cuts(cuts).with_value(value))
    }))
}
