//! Multi-item capacitated lot sizing with set-up times. Without its capacities, each item is Wagner and Whitin's problem.

use cutplane_core::{ModelError, Sense, SparseMatrix, check_length, check_values};
use ndarray::{Array1, ArrayView1, s};

use super::{BlockResponse, Relaxation, RelaxedRow};

/// A product. It starts without stock, and its demand must be met on time.
#[derive(Debug, Clone, PartialEq)]
pub struct LotItem {
    demands: Array1<f64>,
    setup_costs: Array1<f64>,
    holding_costs: Array1<f64>,
    unit_costs: Array1<f64>,
    unit_time: f64,
    setup_time: f64,
}

impl LotItem {
    /// An item with a demand in each period, a cost for each set-up, and a cost for each unit left at a period's end.
    pub fn new(demands: impl Into<Array1<f64>>, setup_cost: f64, holding_cost: f64) -> Self {
        let demands = demands.into();
        let [setup_costs, holding_costs, unit_costs] =
            [setup_cost, holding_cost, 0.0].map(|cost| Array1::from_elem(demands.len(), cost));
        Self { demands, setup_costs, holding_costs, unit_costs, unit_time: 1.0, setup_time: 0.0 }
    }

    /// Sets the capacity that a unit takes, instead of one, and that a set-up takes, instead of none.
    pub fn with_times(self, unit_time: f64, setup_time: f64) -> Self {
        Self { unit_time, setup_time, ..self }
    }

    /// Sets the costs of a set-up, of holding a unit and of making a unit, period by period.
    pub fn with_costs(
        self,
        setup: impl Into<Array1<f64>>,
        holding: impl Into<Array1<f64>>,
        unit: impl Into<Array1<f64>>,
    ) -> Self {
        Self { setup_costs: setup.into(), holding_costs: holding.into(), unit_costs: unit.into(), ..self }
    }
}

/// One item's mix of production plans, period by period.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LotPlan {
    /// The amount made.
    pub production: Array1<f64>,
    /// The share of the plans that set up.
    pub setups: Array1<f64>,
    /// The amount left at the period's end.
    pub stock: Array1<f64>,
}

impl LotPlan {
    /// From the values of an item's block in [`LotSizing::relaxation`].
    pub fn from_block(values: ArrayView1<'_, f64>) -> Self {
        let periods = values.len() / 3;
        let [production, setups, stock] =
            [0, 1, 2].map(|k| values.slice(s![k * periods..(k + 1) * periods]).to_owned());
        Self { production, setups, stock }
    }
}

/// Items that share one capacity in each period.
#[derive(Debug, Clone, PartialEq)]
pub struct LotSizing {
    capacities: Array1<f64>,
    items: Vec<LotItem>,
}

impl LotSizing {
    /// A problem with a capacity for each period. Every number must be finite and nonnegative.
    pub fn new(capacities: impl Into<Array1<f64>>, items: Vec<LotItem>) -> Result<Self, ModelError> {
        let capacities = capacities.into();
        let periods = capacities.len();
        check("the capacities", periods, &capacities)?;
        for item in &items {
            check("an item's demands", periods, &item.demands)?;
            check("an item's set-up costs", periods, &item.setup_costs)?;
            check("an item's holding costs", periods, &item.holding_costs)?;
            check("an item's unit costs", periods, &item.unit_costs)?;
            check("an item's times", 2, &ndarray::array![item.unit_time, item.setup_time])?;
        }
        Ok(Self { capacities, items })
    }

    /// The capacities relaxed. Each item is a block: its production in every period, then its set-ups, then its stock.
    pub fn relaxation(&self) -> Result<Relaxation<'_>, ModelError> {
        let periods = self.capacities.len();
        let mut relaxation = Relaxation::new(Sense::Minimize, self.capacities.iter().map(|&c| RelaxedRow::AtMost(c)))?;
        for item in &self.items {
            let costs = item.unit_costs.iter().chain(&item.setup_costs).chain(&item.holding_costs).copied();
            let times = [item.unit_time, item.setup_time, 0.0];
            let columns = times.into_iter().flat_map(|time| (0..periods).map(move |period| [(period, time)]));
            relaxation.add_block(Array1::from_iter(costs), SparseMatrix::from_columns(periods, columns)?, |costs| {
                Ok(vec![BlockResponse::point(wagner_whitin(item.demands.view(), &LotPlan::from_block(costs)))])
            })?;
        }
        Ok(relaxation)
    }
}

fn check(what: &'static str, expected: usize, values: &Array1<f64>) -> Result<(), ModelError> {
    check_length(what, expected, values.len())?;
    check_values(what, values, |value| value.is_finite() && value >= 0.0)
}

/// The cheapest plan under nonnegative `costs`: `F(t + 1) = min over s ≤ t of F(s) + the cost of a lot from s to t`.
fn wagner_whitin(demands: ArrayView1<'_, f64>, costs: &LotPlan) -> Vec<f64> {
    let periods = demands.len();
    // The least cost of the periods before each, and the first period of its last lot.
    let mut best = vec![(f64::INFINITY, 0); periods + 1];
    best[0].0 = 0.0;
    for first in 0..periods {
        let (mut cost, mut unit_cost, mut setup) = (best[first].0, costs.production[first], costs.setups[first]);
        for last in first..periods {
            if demands[last] > 0.0 {
                cost += std::mem::take(&mut setup) + unit_cost * demands[last];
            }
            unit_cost += costs.stock[last];
            if cost < best[last + 1].0 {
                best[last + 1] = (cost, first);
            }
        }
    }
    let (mut plan, mut end) = (vec![0.0; 3 * periods], periods);
    while end > 0 {
        let (first, mut amount) = (best[end].1, 0.0);
        for period in (first..end).rev() {
            plan[2 * periods + period] = amount;
            amount += demands[period];
        }
        (plan[first], plan[periods + first], end) = (amount, f64::from(amount > 0.0), first);
    }
    plan
}
