//! Feasibility cuts from Farkas rays.

use cutplane_core::{Cut, Unfinished, without_rounding};
use cutplane_linalg::vector::{dot, max_abs};

use super::recourse::{Effect, Recourse};
use super::solver::Solver;

/// A scenario is excluded without a solve only at a depth of this share of the terms.
const SURE_DEPTH: f64 = 1e-9;

/// Row multipliers `σ`, and the scenario that they exclude most deeply. Their *depth* is what the rows demand of
/// `σᵀW·y`, less the most that the column bounds let it reach. It is affine in `x` and in the pushes.
pub(super) struct Ray {
    pub multipliers: Vec<f64>,
    /// The depth at `x = 0` without any push, and its rate of change with each.
    constant: f64,
    rates: Vec<f64>,
    /// The depth at the present point without any push. It is −∞ if the ray holds for one scenario alone.
    base: f64,
    noise: f64,
    depth: f64,
    pub scenario: usize,
    values: Vec<f64>,
}

impl Ray {
    /// The checked ray of the `scenario` that `solver` holds, at a point where `−T·x` is `shifts`.
    pub fn new(
        recourse: &Recourse,
        solver: &Solver,
        mut multipliers: Vec<f64>,
        (scenario, values, pushes): (usize, &[f64], &[f64]),
        shifts: &[f64],
    ) -> Result<Self, Unfinished> {
        let (program, values) = (&recourse.program, values.to_vec());
        let (row_lower, row_upper) = (program.row_lower(), program.row_upper());
        let mut bounds = solver.lower.iter().zip(&solver.upper).chain(row_lower.iter().zip(&row_upper));
        if bounds.any(|(lower, upper)| lower > upper) {
            let rates = vec![0.0; values.len()];
            multipliers.fill(0.0);
            return Ok(Self { multipliers, constant: 1.0, rates, base: 1.0, noise: 0.0, depth: 1.0, scenario, values });
        }
        let largest = max_abs(&multipliers).max(f64::MIN_POSITIVE);
        multipliers.iter_mut().for_each(|multiplier| *multiplier /= largest);

        let (combined, is_shared) = (combine(recourse, solver, &multipliers, &values), recourse.shares_rays());
        let rate = |effect: &Effect| match *effect {
            Effect::Rhs(row) | Effect::Technology(row, _) => multipliers[row],
            Effect::Lower(column) if is_shared => -combined[column].min(0.0),
            Effect::Upper(column) if is_shared => -combined[column].max(0.0),
            _ => 0.0,
        };
        let rates: Vec<f64> = recourse.effects.iter().map(rate).collect();
        let reach = |(j, &sum): (usize, &f64)| match (is_shared, sum > 0.0) {
            (true, true) => -sum * program.column_upper()[j],
            (true, false) => -sum * program.column_lower()[j],
            (false, true) => -sum * solver.upper[j],
            (false, false) => -sum * solver.lower[j],
        };
        let demand = |(row, &sigma): (usize, &f64)| sigma * if sigma > 0.0 { row_lower[row] } else { row_upper[row] };
        let is_used = |(_, weight): &(usize, &f64)| **weight != 0.0;
        let reaches = combined.iter().enumerate().filter(is_used).map(reach);
        let (constant, fixed_terms) = sums(multipliers.iter().enumerate().filter(is_used).map(demand).chain(reaches));
        let (moved, moved_terms) = sums(multipliers.iter().zip(shifts).map(|(sigma, shift)| sigma * shift));
        let (pushed, pushed_terms) =
            sums(rates.iter().zip(pushes).filter(|pair| *pair.0 != 0.0).map(|(rate, push)| rate * push));
        let depth = constant + moved + pushed;
        if depth <= 0.0 || depth.is_nan() {
            return Err(Unfinished::now());
        }
        let base = if is_shared { constant + moved } else { f64::NEG_INFINITY };
        let noise = SURE_DEPTH * (fixed_terms + moved_terms + pushed_terms);
        Ok(Self { multipliers, constant, rates, base, noise, depth, scenario, values })
    }

    /// Whether the ray shows that this `scenario` is infeasible too. If so, it may become the deepest.
    #[inline]
    pub fn excludes(&mut self, scenario: usize, values: &[f64], pushes: &[f64]) -> bool {
        let depth = self.base + dot(&self.rates, pushes);
        if depth > self.depth {
            (self.depth, self.scenario) = (depth, scenario);
            self.values.copy_from_slice(values);
        }
        depth > self.noise
    }

    /// `−σᵀT·z ≤ −(the depth at zero)`, and its depth at the present point.
    pub fn cut(&self, recourse: &Recourse) -> (f64, Cut) {
        let technology = &recourse.technology;
        let column = |j| sums(technology.column(j).map(|(row, entry)| -self.multipliers[row] * entry));
        let mut normal: Vec<(f64, f64)> = (0..technology.columns()).map(column).collect();
        let mut constant = self.constant;
        for ((effect, &rate), value) in recourse.effects.iter().zip(&self.rates).zip(&self.values) {
            match *effect {
                Effect::Technology(_, j) => {
                    normal[j] = (normal[j].0 - rate * value, normal[j].1 + (rate * value).abs())
                }
                _ if rate != 0.0 => constant += rate * value,
                _ => {}
            }
        }
        let normal = Vec::from_iter(normal.into_iter().map(|(sum, size)| without_rounding(sum, size)));
        (self.depth, Cut::feasibility(normal, -constant))
    }
}

/// The sum of `terms`, and that of their magnitudes.
fn sums(terms: impl Iterator<Item = f64>) -> (f64, f64) {
    terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()))
}

/// `σᵀW` in the scenario that has these `values`. An entry that leans on a missing bound was checked to be rounding.
fn combine(recourse: &Recourse, solver: &Solver, multipliers: &[f64], values: &[f64]) -> Vec<f64> {
    let matrix = recourse.program.matrix();
    let mut columns: Vec<Vec<_>> = (0..matrix.columns()).map(|column| matrix.column(column).collect()).collect();
    for (effect, &value) in recourse.effects.iter().zip(values) {
        if let Effect::Entry(row, column) = *effect {
            columns[column].retain(|entry| entry.0 != row);
            columns[column].push((row, value));
        }
    }
    let combined = |(column, entries): (usize, Vec<(usize, f64)>)| {
        let (sum, size) = sums(entries.into_iter().map(|(row, entry)| multipliers[row] * entry));
        let sum = without_rounding(sum, size);
        if (if sum > 0.0 { solver.upper[column] } else { solver.lower[column] }).is_finite() { sum } else { 0.0 }
    };
    columns.into_iter().enumerate().map(combined).collect()
}
