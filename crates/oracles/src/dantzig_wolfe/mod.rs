//! The dual of a block-angular program's linking rows, as an oracle.
//!
//! With the costs `c` as ones to minimise, it is `max b·y + Σₖ min {(c − Dᵀy)·x : x in block k}`. A block's point is an
//! optimality cut and its ray a feasibility cut. Each cut's tag holds that vector, so the weights give the solution.

mod layout;
mod pricing;

use cutplane_core::{Cut, ModelError, Normal, Oracle, OracleError, Outcome, Problem, Query, Reply, Tag, Units};
use ndarray::{Array1, ArrayView1};

use crate::Farm;
pub use pricing::BlockPricing;
use pricing::{Answer, Proposal, Request};

/// The error with which a [`DantzigWolfeOracle`] says that one block has no point, so that the model has none.
#[derive(Debug, thiserror::Error)]
#[error("a block has no feasible point")]
#[non_exhaustive]
pub struct InfeasibleBlock {
    /// Multipliers on the model's rows that show it, unless the block has integer columns.
    pub farkas_ray: Option<Array1<f64>>,
}

/// Prices the blocks of a program. It keeps nothing between calls but the blocks' bases.
pub struct DantzigWolfeOracle<'a> {
    farm: Farm<BlockPricing<'a>>,
    cost_weight: f64,
}

impl<'a> DantzigWolfeOracle<'a> {
    /// The oracle of the blocks that `farm` evaluates.
    pub fn new(farm: Farm<BlockPricing<'a>>) -> Self {
        Self { farm, cost_weight: 1.0 }
    }

    /// Drops the costs, or takes them back. Without them, the optimum is the least violation of the linking rows.
    pub fn ignore_costs(&mut self, ignore: bool) {
        self.cost_weight = if ignore { 0.0 } else { 1.0 };
    }

    /// The problem to maximise. Its optimum is the model's, negated if that is to be maximised.
    pub fn problem(&self) -> Result<Problem, ModelError> {
        self.farm.blocks().layout.problem(self.cost_weight)
    }

    /// The units that balance the model.
    pub fn units(&self) -> &Units {
        &self.farm.blocks().layout.units
    }

    /// Those that balance the [`problem`](Self::problem).
    pub fn dual_units(&self) -> Units {
        self.farm.blocks().layout.dual_units()
    }

    /// The multiplier that `point` puts on each row of the model: zero, but for the linking rows.
    pub fn prices(&self, point: ArrayView1<'_, f64>) -> Array1<f64> {
        self.farm.blocks().layout.prices(point)
    }

    /// The point whose [`prices`](Self::prices) come nearest to these. A row without a price has zero.
    pub fn point(&self, prices: ArrayView1<'_, f64>) -> Array1<f64> {
        self.farm.blocks().layout.point(prices)
    }

    /// The [`prices`](Self::prices) with the blocks' own duals filled in. It solves the blocks once more.
    pub fn multipliers(&mut self, point: ArrayView1<'_, f64>) -> Result<Array1<f64>, OracleError> {
        let mut multipliers = self.prices(point);
        for answer in self.ask(point, true)? {
            if let Answer::Duals(duals) = answer {
                duals.into_iter().for_each(|(row, dual)| multipliers[row] = dual);
            }
        }
        Ok(multipliers)
    }

    /// The model's columns under the weights of `outcome`: a point if it has a bound, and a ray if it is infeasible.
    pub fn mixture(&self, outcome: &Outcome) -> Result<Array1<f64>, OracleError> {
        let mut values = self.farm.blocks().layout.master_values(outcome);
        for (tag, weight) in &outcome.cut_weights {
            let (columns, entries): (Vec<usize>, Vec<f64>) = tag.decode()?;
            for (column, entry) in columns.into_iter().zip(entries) {
                *values.get_mut(column).ok_or("a cut's tag is not of this model")? += weight * entry;
            }
        }
        Ok(values)
    }

    fn ask(&mut self, point: ArrayView1<'_, f64>, wants_duals: bool) -> Result<Vec<Answer>, OracleError> {
        let request = Request { point: point.to_vec(), cost_weight: self.cost_weight, wants_duals };
        Ok(self.farm.evaluate(&request)?.into_iter().flatten().collect())
    }
}

impl Oracle for DantzigWolfeOracle<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let (mut cuts, mut value) = (Vec::new(), Some(0.0));
        let tag = |proposal: &Proposal| Tag::encode(&(&proposal.columns, &proposal.values));
        for (block, answer) in self.ask(query.point.view(), false)?.into_iter().enumerate() {
            match answer {
                Answer::Priced { point, ray, gap } => {
                    let slope: Vec<_> = point.usage.iter().map(|&(variable, usage)| (variable, -usage)).collect();
                    let terms = slope.iter().map(|&(variable, rate)| rate * query.point[variable]).chain([point.cost]);
                    let (height, rounding) = (terms.clone().sum::<f64>(), crate::rounding_of(terms));
                    value = value.filter(|_| ray.is_none()).map(|sum| sum + height - gap - rounding);
                    cuts.push(Cut::optimality(block, height, Normal::Sparse(slope)).tagged(tag(&point)?));
                    if let Some(ray) = ray {
                        let tag = tag(&ray)?;
                        cuts.push(Cut::feasibility(Normal::Sparse(ray.usage), ray.cost).tagged(tag));
                    }
                }
                Answer::Empty(weights) => {
                    let farkas_ray = weights.map(|weights| {
                        let mut ray = Array1::zeros(self.farm.blocks().layout.model.rows());
                        weights.into_iter().for_each(|(row, weight)| ray[row] = weight);
                        ray
                    });
                    return Err(Box::new(InfeasibleBlock { farkas_ray }));
                }
                Answer::Duals(_) => return Err("a block gave duals that were not asked for".into()),
            }
        }
        Ok(value.into_iter().fold(Reply::cuts(cuts), Reply::with_value))
    }
}
