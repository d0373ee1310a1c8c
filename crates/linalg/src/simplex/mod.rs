//! A warm simplex method for `min c·x` with bounds on `x` and on `A·x`.
//!
//! The variables are numbered with the columns first and the rows' activities after them. The dual method finds a
//! feasible point, under costs that are shifted to suit the basis; the primal method then finishes under the true ones.
//!
//! ```
//! use cutplane_linalg::simplex::{End, Simplex};
//!
//! // min x₀ + 2·x₁ with x₀ + x₁ ≥ 3 and x ≥ 0
//! let mut simplex = Simplex::new(1, vec![vec![(0, 1.0)], vec![(0, 1.0)]]);
//! simplex.set_cost(0, 1.0);
//! simplex.set_cost(1, 2.0);
//! simplex.set_bounds(2, 3.0, f64::INFINITY);
//! assert_eq!(simplex.solve(100), End::Optimal);
//! assert_eq!((simplex.values(), simplex.duals()), (vec![3.0, 0.0], vec![1.0]));
//! ```

mod dual;
mod factor;
mod free;
mod primal;
mod scaling;
mod search;
mod start;
mod state;

use factor::Factor;

/// The violation of a scaled bound, or of a scaled reduced cost's sign, that counts as none.
const TOLERANCE: f64 = 1e-9;
/// The share of a vector's largest entry that rounding may leave in any other.
const NOISE: f64 = 1e-13;
/// No smaller entry of the scaled tableau is a pivot.
const LEAST_PIVOT: f64 = 1e-9;
/// The number of steps of length zero, in a row, after which the costs or bounds are perturbed.
const PATIENCE: usize = 25;
/// How often the two methods may hand back and forth, as each takes out the other's perturbation.
const ROUNDS: usize = 30;

/// The `(index, value)` entries of a sparse vector.
type Entries = Vec<(usize, f64)>;

/// Where a variable stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stand {
    /// In the basis.
    Basic,
    /// At its lower bound.
    Lower,
    /// At its upper bound.
    Upper,
    /// Outside the basis and at no bound. At an optimum, such a variable has no bounds and is zero.
    Loose,
}

/// How a solve ended.
#[derive(Debug, Clone, PartialEq)]
pub enum End {
    /// At an optimal basis.
    Optimal,
    /// With these row multipliers, positive on lower bounds, that no point satisfies. Zero if two bounds cross.
    Infeasible(Vec<f64>),
    /// At a feasible point, with this improving ray of the columns.
    Unbounded(Vec<f64>),
    /// At the limit on steps, or in numerical trouble.
    Stalled,
}

/// A program and a basis of it. Inside, all is scaled, and the equations are `A·x + s = 0`.
#[derive(Debug, Clone)]
pub struct Simplex {
    /// The columns of `[A I]`, and the rows of `A`.
    columns: Vec<Entries>,
    rows: Vec<Entries>,
    /// The user's value of each variable is ours times this. It is negative for a row.
    scales: Vec<f64>,
    true_costs: Vec<f64>,
    true_bounds: Vec<(f64, f64)>,
    /// The same with the shifts and perturbations of the method that is running.
    costs: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    stands: Vec<Stand>,
    /// The basic variable of each row.
    basic: Vec<usize>,
    factor: Factor,
    values: Vec<f64>,
    duals: Vec<f64>,
    reduced: Vec<f64>,
    /// `‖B⁻ᵀe‖²` for each basic variable.
    edge_weights: Vec<f64>,
    /// The pivot row of `B⁻¹`, its product with the columns outside the basis, and the entering column times `B⁻¹`.
    inverse_row: Vec<f64>,
    pivot_row: Entries,
    pivot_column: Vec<f64>,
    /// One zero for each variable, and room for one number for each row.
    zeros: Vec<f64>,
    scratch: Vec<f64>,
    primal_tolerance: f64,
    dual_tolerance: f64,
    factor_is_stale: bool,
    duals_are_stale: bool,
    steps: usize,
}

impl Simplex {
    /// A program with these `columns` of `(row, value)`, no costs, nonnegative columns and free rows.
    pub fn new(rows: usize, columns: Vec<Vec<(usize, f64)>>) -> Self {
        Self::scaled(scaling::scales(rows, &columns), columns)
    }

    /// The same without scaling, so that the tolerances hold in the user's own units.
    pub fn unscaled(rows: usize, columns: Vec<Vec<(usize, f64)>>) -> Self {
        Self::scaled([vec![1.0; columns.len()], vec![-1.0; rows]].concat(), columns)
    }

    fn scaled(scales: Vec<f64>, mut columns: Vec<Entries>) -> Self {
        let (n, total) = (columns.len(), scales.len());
        let m = total - n;
        let mut rows = vec![Vec::new(); m];
        for (j, column) in columns.iter_mut().enumerate() {
            for (i, value) in column {
                *value *= -scales[j] / scales[n + *i];
                rows[*i].push((j, *value));
            }
        }
        columns.extend((0..m).map(|i| vec![(i, 1.0)]));
        let bounds = [vec![(0.0, f64::INFINITY); n], vec![(f64::NEG_INFINITY, f64::INFINITY); m]].concat();
        Self {
            columns,
            rows,
            scales,
            true_costs: vec![0.0; total],
            true_bounds: bounds.clone(),
            costs: vec![0.0; total],
            bounds,
            stands: [vec![Stand::Loose; n], vec![Stand::Basic; m]].concat(),
            basic: (n..total).collect(),
            factor: Factor::default(),
            values: vec![0.0; total],
            duals: vec![0.0; m],
            reduced: vec![0.0; total],
            edge_weights: vec![1.0; total],
            inverse_row: vec![0.0; m],
            pivot_row: Vec::new(),
            pivot_column: vec![0.0; m],
            zeros: vec![0.0; total],
            scratch: vec![0.0; m],
            primal_tolerance: TOLERANCE,
            dual_tolerance: TOLERANCE,
            factor_is_stale: false,
            duals_are_stale: true,
            steps: 0,
        }
    }

    /// The number of columns.
    fn width(&self) -> usize {
        self.columns.len() - self.rows.len()
    }

    /// Sets a column's cost.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        self.true_costs[column] = cost * self.scales[column];
        self.duals_are_stale = true;
    }

    /// Sets the bounds of a column, or of a row's activity.
    pub fn set_bounds(&mut self, variable: usize, lower: f64, upper: f64) {
        let scale = self.scales[variable];
        let (lower, upper) = (lower / scale, upper / scale);
        self.true_bounds[variable] = if scale > 0.0 { (lower, upper) } else { (upper, lower) };
    }

    /// Sets an entry of the matrix.
    pub fn set_entry(&mut self, row: usize, column: usize, value: f64) {
        let value = -value * self.scales[column] / self.scales[self.width() + row];
        for (entries, index) in [(&mut self.columns[column], row), (&mut self.rows[row], column)] {
            entries.retain(|entry| entry.0 != index);
            entries.extend((value != 0.0).then_some((index, value)));
        }
        self.factor_is_stale |= self.stands[column] == Stand::Basic;
        self.duals_are_stale = true;
    }

    /// Solves from the present basis, in at most `max_steps` steps.
    pub fn solve(&mut self, max_steps: usize) -> End {
        self.solve_until(max_steps, &|| false)
    }

    /// The same, but it also ends as `Stalled` once `must_stop`, which is asked at every step.
    pub fn solve_until(&mut self, max_steps: usize, must_stop: &dyn Fn() -> bool) -> End {
        if self.true_bounds.iter().any(|(lower, upper)| lower > upper) {
            return End::Infeasible(vec![0.0; self.rows.len()]);
        }
        let last_step = self.steps.saturating_add(max_steps);
        let is_over = |steps: usize| steps >= last_step || must_stop();
        if self.factor_is_stale {
            self.refactor();
        }
        self.restore_bounds();
        for _ in 0..ROUNDS {
            self.restore_costs();
            if self.leaving_row().is_some() {
                if let Err(end) = self.dual(&is_over) {
                    return end;
                }
                self.restore_costs();
            }
            let before = self.steps;
            let end = self.primal(&is_over);
            if self.steps == before || end == End::Stalled {
                return end;
            }
            self.restore_bounds();
            if end != End::Optimal && self.leaving_row().is_none() {
                return end;
            }
        }
        End::Stalled
    }

    /// The columns' values, within their bounds.
    pub fn values(&self) -> Vec<f64> {
        let value = |j: usize| self.values[j].max(self.true_bounds[j].0).min(self.true_bounds[j].1) * self.scales[j];
        (0..self.width()).map(value).collect()
    }

    /// The rows' duals at an optimum: positive on lower bounds and negative on upper ones.
    pub fn duals(&self) -> Vec<f64> {
        self.multipliers(self.duals.iter().copied())
    }

    /// Where each column and then each row stands.
    pub fn stands(&self) -> impl Iterator<Item = Stand> + '_ {
        self.stands.iter().zip(&self.scales).map(|(stand, &scale)| stand.seen_through(scale))
    }

    /// The number of steps that all solves have taken.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Unscales row multipliers, and drops any that leans on a missing bound.
    fn multipliers(&self, scaled: impl Iterator<Item = f64>) -> Vec<f64> {
        let unscale = |(j, y): (usize, f64)| {
            let side = if y > 0.0 { self.true_bounds[j].1 } else { self.true_bounds[j].0 };
            if side.is_finite() && y != 0.0 { -y / self.scales[j] } else { 0.0 }
        };
        (self.width()..).zip(scaled).map(unscale).collect()
    }
}

impl Stand {
    /// A negative scale swaps the bounds.
    fn seen_through(self, scale: f64) -> Self {
        match self {
            Self::Lower if scale < 0.0 => Self::Upper,
            Self::Upper if scale < 0.0 => Self::Lower,
            other => other,
        }
    }
}
