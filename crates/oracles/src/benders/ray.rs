//! Feasibility cuts from Farkas rays.

use cutplane_core::{Cut, OracleError};
use cutplane_linalg::vector::{dot, max_abs};

use super::recourse::{Effect, Recourse};
use super::solver::Solver;

/// A sum below this share of its terms is rounding.
const CANCELLED: f64 = 1e-9;

/// Row multipliers `σ`, and the scenario that they exclude most deeply. Their *depth* is what the rows demand of
/// `σᵀW·y`, less the most that the column bounds let it reach. It is affine in `x` and in the pushes.
pub(super) struct Ray {
    multipliers: Vec<f64>,
    /// The depth without any push, and its rate of change with each.
    base: f64,
    rates: Vec<f64>,
    noise: f64,
    depth: f64,
    values: Vec<f64>,
}

impl Ray {
    /// The ray of the scenario that `solver` holds.
    pub fn new(
        recourse: &Recourse,
        solver: &Solver,
        mut multipliers: Vec<f64>,
        (values, pushes): (&[f64], &[f64]),
    ) -> Result<Self, OracleError> {
        let (program, mut rates) = (&recourse.program, vec![0.0; values.len()]);
        let (row_lower, row_upper) = (program.row_lower(), program.row_upper());
        let mut bounds = solver.lower.iter().zip(&solver.upper).chain(row_lower.iter().zip(&row_upper));
        if bounds.any(|(lower, upper)| lower > upper) {
            multipliers.fill(0.0);
            return Ok(Self { multipliers, base: 1.0, rates, noise: 0.0, depth: 1.0, values: values.to_vec() });
        }
        let largest = max_abs(&multipliers).max(f64::MIN_POSITIVE);
        multipliers.iter_mut().for_each(|multiplier| *multiplier /= largest);

        let combined = combine(recourse, &multipliers, values);
        let demands = multipliers.iter().enumerate().filter(|(_, sigma)| **sigma != 0.0).map(|(row, &sigma)| {
            sigma * (if sigma > 0.0 { row_lower[row] } else { row_upper[row] } + solver.shifts[row])
        });
        let reaches = combined.iter().enumerate().filter(|(_, sum)| **sum != 0.0);
        let reaches = reaches.map(|(j, &sum)| -sum * if sum > 0.0 { solver.upper[j] } else { solver.lower[j] });
        let (depth, terms) = demands.chain(reaches).fold((0.0, 0.0), |(sum, terms), x| (sum + x, terms + x.abs()));
        if depth <= 0.0 || f64::is_nan(depth) {
            return Err("its solver calls it infeasible, but the ray proves nothing".into());
        }
        if recourse.shares_rays() {
            rates.iter_mut().zip(&recourse.effects).for_each(|(rate, effect)| {
                *rate = match *effect {
                    Effect::Rhs(row) | Effect::Technology(row, _) => multipliers[row],
                    Effect::Lower(column) => -combined[column].min(0.0),
                    Effect::Upper(column) => -combined[column].max(0.0),
                    Effect::Cost(_) | Effect::Entry(..) => 0.0,
                }
            });
        }
        let base = if recourse.shares_rays() { depth - dot(&rates, pushes) } else { f64::NEG_INFINITY };
        Ok(Self { multipliers, base, rates, noise: CANCELLED * terms, depth, values: values.to_vec() })
    }

    /// Whether the ray shows that this scenario is infeasible too. If so, it may become the deepest.
    #[inline]
    pub fn excludes(&mut self, values: &[f64], pushes: &[f64]) -> bool {
        let depth = self.base + dot(&self.rates, pushes);
        if depth > self.depth {
            self.depth = depth;
            self.values.copy_from_slice(values);
        }
        depth > self.noise
    }

    /// `depth − σᵀT·(z − x) ≤ 0`, and its depth.
    pub fn cut(&self, recourse: &Recourse, point: &[f64]) -> (f64, Cut) {
        let mut normal = vec![0.0; point.len()];
        recourse.add_slope(&self.multipliers, &mut normal);
        recourse.add_random_slope(&self.values, 1.0, |_, row| self.multipliers[row], &mut normal);
        let rhs = dot(&normal, point) - self.depth;
        (self.depth, Cut::feasibility(normal, rhs))
    }
}

/// `σᵀW` in the scenario that has these `values`, without the entries that are only rounding.
fn combine(recourse: &Recourse, multipliers: &[f64], values: &[f64]) -> Vec<f64> {
    let matrix = recourse.program.matrix();
    let add = |(sum, size): (f64, f64), row: usize, entry: f64| (sum + multipliers[row] * entry, size + entry.abs());
    let column = |column| matrix.column(column).fold((0.0, 0.0), |sums, (row, entry)| add(sums, row, entry));
    let mut sums: Vec<(f64, f64)> = (0..matrix.columns()).map(column).collect();
    for (slot, effect) in recourse.effects.iter().enumerate() {
        if let Effect::Entry(row, column) = *effect {
            sums[column] = add(sums[column], row, values[slot] - recourse.means[slot]);
        }
    }
    sums.into_iter().map(|(sum, size)| if sum.abs() > CANCELLED * size { sum } else { 0.0 }).collect()
}
