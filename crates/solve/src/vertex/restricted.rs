//! A simplex on some columns of a program, while the others rest on their bounds.

use cutplane_core::LinearProgram;
use cutplane_linalg::simplex::Simplex;
use ndarray::{Array1, ArrayView1};

/// With more than this many columns for each row, most are left out.
const WIDE: usize = 8;
/// The columns for each row that are taken in beside those in use, and at each pricing.
const SPARE: usize = 2;
/// A reduced cost within this share of its terms is rounding.
const PRICING_NOISE: f64 = 1e-11;

pub(super) struct Restricted<'a> {
    model: &'a LinearProgram,
    /// The columns that may move.
    working: Vec<usize>,
    /// The bound on which each other column rests.
    resting: Vec<Option<f64>>,
}

impl<'a> Restricted<'a> {
    /// Of a wide program, keeps the columns that are further from a bound than their reduced cost is from zero, and
    /// those that come next by that measure.
    pub fn new(model: &'a LinearProgram, values: ArrayView1<'_, f64>, duals: Option<ArrayView1<'_, f64>>) -> Self {
        let (mut working, mut resting): (Vec<_>, _) = ((0..model.columns()).collect(), vec![None; model.columns()]);
        if let Some(duals) = duals.filter(|_| model.columns() > WIDE * model.rows()).map(|duals| duals.to_vec()) {
            let usage = |column: usize| {
                let reduced_cost = model.costs()[column] - model.matrix().column_dot(column, &duals);
                let distance = (values[column] - nearest_bound(model, column, values[column])).abs();
                (distance + f64::EPSILON) / reduced_cost.abs()
            };
            let usage: Vec<f64> = working.iter().map(|&column| usage(column)).collect();
            let kept = usage.iter().filter(|usage| **usage >= 1.0).count() + SPARE * model.rows();
            if kept < working.len() {
                working.select_nth_unstable_by(kept, |&a, &b| usage[b].total_cmp(&usage[a]));
                working.drain(kept..).for_each(|j| resting[j] = Some(nearest_bound(model, j, values[j])));
                working.sort_unstable();
            }
        }
        Self { model, working, resting }
    }

    pub fn width(&self) -> usize {
        self.working.len()
    }

    /// The program, to minimise. With `slack`, each row's bounds are moved out to admit that activity.
    pub fn simplex(&self, is_scaled: bool, slack: Option<&[f64]>) -> Simplex {
        let model = self.model;
        let entries = |&column: &usize| model.matrix().column(column).filter(|entry| entry.1 != 0.0).collect();
        let build = if is_scaled { Simplex::new } else { Simplex::unscaled };
        let mut simplex = build(model.rows(), self.working.iter().map(entries).collect());
        self.set_costs(&mut simplex, 1.0);
        for (place, &column) in self.working.iter().enumerate() {
            simplex.set_bounds(place, model.column_lower()[column], model.column_upper()[column]);
        }
        for (row, (lower, upper)) in self.widened_row_bounds(slack).enumerate() {
            simplex.set_bounds(self.width() + row, lower, upper);
        }
        simplex
    }

    /// What the resting columns leave of each row's bounds.
    pub fn row_bounds(&self) -> impl Iterator<Item = (f64, f64)> {
        self.widened_row_bounds(None)
    }

    fn widened_row_bounds(&self, slack: Option<&[f64]>) -> impl Iterator<Item = (f64, f64)> {
        let taken = self.model.matrix().times(self.resting.iter().map(|rest| rest.unwrap_or(0.0)));
        taken.into_iter().enumerate().map(move |(row, taken)| {
            let (lower, upper) = (self.model.row_lower()[row], self.model.row_upper()[row]);
            let (lower, upper) = slack.map_or((lower, upper), |slack| (lower.min(slack[row]), upper.max(slack[row])));
            (lower - taken, upper - taken)
        })
    }

    pub fn working(&self) -> &[usize] {
        &self.working
    }

    /// Gives the working columns their costs, times `weight`.
    pub fn set_costs(&self, simplex: &mut Simplex, weight: f64) {
        for (place, &column) in self.working.iter().enumerate() {
            simplex.set_cost(place, weight * self.model.sense().sign() * self.model.costs()[column]);
        }
    }

    /// The working columns' part of `values`.
    pub fn gather(&self, values: ArrayView1<'_, f64>) -> Vec<f64> {
        self.working.iter().map(|&column| values[column]).collect()
    }

    /// The values of all columns.
    pub fn scatter(&self, simplex: &Simplex) -> Array1<f64> {
        let mut values = Array1::from_iter(self.resting.iter().map(|rest| rest.unwrap_or(0.0)));
        self.working.iter().zip(simplex.values()).for_each(|(&column, value)| values[column] = value + 0.0);
        values
    }

    /// Takes in the resting columns that gain most under `cost_weight·c − Aᵀ·prices`. Says of each if it rested on
    /// its lower bound.
    pub fn take_in(&mut self, cost_weight: f64, prices: &[f64]) -> Vec<bool> {
        let model = self.model;
        let gain = |(column, rest): (usize, &Option<f64>)| {
            let (rest, cost) = ((*rest)?, cost_weight * model.sense().sign() * model.costs()[column]);
            let (lower, upper) = (model.column_lower()[column], model.column_upper()[column]);
            let earned = model.matrix().column_dot(column, prices);
            let gain = if rest == lower { earned - cost } else { cost - earned };
            let is_wanted = lower < upper && gain > PRICING_NOISE * (cost.abs() + earned.abs());
            is_wanted.then_some((gain, column, rest == lower))
        };
        let mut wanted: Vec<_> = self.resting.iter().enumerate().filter_map(gain).collect();
        wanted.sort_by(|a, b| b.0.total_cmp(&a.0));
        wanted.truncate(SPARE * model.rows().max(1));
        for &(_, column, _) in &wanted {
            self.working.push(column);
            self.resting[column] = None;
        }
        wanted.into_iter().map(|(.., is_lower)| is_lower).collect()
    }
}

fn nearest_bound(model: &LinearProgram, column: usize, value: f64) -> f64 {
    let (lower, upper) = (model.column_lower()[column], model.column_upper()[column]);
    if value - lower <= upper - value { lower } else { upper }
}
