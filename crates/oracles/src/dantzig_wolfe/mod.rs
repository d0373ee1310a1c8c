//! The dual of a block-angular program's linking rows, as an oracle.
//!
//! With the costs `c` as ones to minimise, it is `max b·y + Σₖ min {(c − Dᵀy)·x : x in block k}`. A block's point is an
//! optimality cut and its ray a feasibility cut. Each cut's tag holds that vector, so the weights give the solution.

mod layout;
mod pricing;

use cutplane_core::{
    Cut, CutKind, HeldCut, ModelError, Normal, Oracle, OracleError, Outcome, Problem, Query, Reply, Tag, TagError,
    Units,
};
use ndarray::{Array1, ArrayView1};

use crate::farm::LoadedBlocks;
use crate::{Farm, ModelBlocks};
pub use layout::PriceLayout;
pub use pricing::PricedBlock;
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
pub struct DantzigWolfeOracle {
    layout: PriceLayout,
    loaded: LoadedBlocks<PricedBlock>,
    cost_weight: f64,
}

impl DantzigWolfeOracle {
    /// The oracle of the blocks of `layout`, which `farm` evaluates.
    pub fn new(layout: PriceLayout, farm: Farm<ModelBlocks<PricedBlock>>) -> Self {
        Self { layout, loaded: LoadedBlocks::new(farm), cost_weight: 1.0 }
    }

    /// Goes over to the layout and the blocks of a changed model.
    pub fn change(&mut self, (layout, blocks): (PriceLayout, Vec<PricedBlock>)) {
        self.layout = layout;
        self.loaded.replace(blocks);
    }

    /// An earlier cut as a reply at `point` would state it now, unless its block no longer allows its point or ray.
    pub fn restated(&self, held: &HeldCut, point: ArrayView1<'_, f64>) -> Option<HeldCut> {
        let (columns, values): (Vec<usize>, Vec<f64>) = held.cut.tag.as_ref()?.decode().ok()?;
        let component = if let CutKind::Optimality { component, .. } = held.cut.kind { Some(component) } else { None };
        let block = columns.first().map_or(component, |&column| *self.layout.homes.get(column)?)?;
        let proposal = self.loaded.blocks.get(block)?.admitted(&columns, &values, component.is_none())?;
        let cut = if component.is_some() { proposal.support(block, point) } else { proposal.wall() };
        Some(HeldCut::new(cut.ok()?, held.weight))
    }

    /// Drops the costs, or takes them back. Without them, the optimum is the least violation of the linking rows.
    pub fn ignore_costs(&mut self, ignore: bool) {
        self.cost_weight = if ignore { 0.0 } else { 1.0 };
    }

    /// The problem to maximise. Its optimum is the model's, negated if that is to be maximised.
    pub fn problem(&self) -> Result<Problem, ModelError> {
        self.layout.problem(self.cost_weight, self.loaded.blocks.iter().map(|block| block.ceiling()).collect())
    }

    /// The units that balance the model.
    pub fn units(&self) -> &Units {
        &self.layout.units
    }

    /// Those that balance the [`problem`](Self::problem).
    pub fn dual_units(&self) -> Units {
        self.layout.dual_units()
    }

    /// The multiplier that `point` puts on each row of the model: zero, but for the linking rows.
    pub fn prices(&self, point: ArrayView1<'_, f64>) -> Array1<f64> {
        self.layout.prices(point)
    }

    /// The point whose [`prices`](Self::prices) come nearest to these. A row without a price has zero.
    pub fn point(&self, prices: ArrayView1<'_, f64>) -> Array1<f64> {
        self.layout.point(prices)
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
        let mut values = self.layout.master_values(outcome);
        for (tag, weight) in &outcome.cut_weights {
            let (columns, entries): (Vec<usize>, Vec<f64>) = tag.decode()?;
            for (column, entry) in columns.into_iter().zip(entries) {
                *values.get_mut(column).ok_or("a cut's tag is not of this model")? += weight * entry;
            }
        }
        Ok(values)
    }

    fn ask(&mut self, point: ArrayView1<'_, f64>, wants_duals: bool) -> Result<Vec<Answer>, OracleError> {
        self.loaded.evaluate(Request { point: point.to_vec(), cost_weight: self.cost_weight, wants_duals })
    }
}

impl Proposal {
    /// The terms of `c·x − y·D·x` at the prices `point`.
    fn terms<'a>(&'a self, point: &'a ArrayView1<'_, f64>) -> impl Iterator<Item = f64> + 'a {
        self.usage.iter().map(|&(variable, usage)| -usage * point[variable]).chain([self.cost])
    }

    fn tag(&self) -> Result<Tag, TagError> {
        Tag::encode(&(&self.columns, &self.values))
    }

    /// The cut of a point of this `block`.
    fn support(&self, block: usize, point: ArrayView1<'_, f64>) -> Result<Cut, TagError> {
        let slope = self.usage.iter().map(|&(variable, usage)| (variable, -usage)).collect();
        Ok(Cut::optimality(block, self.terms(&point).sum(), Normal::Sparse(slope)).tagged(self.tag()?))
    }

    /// The cut of a ray.
    fn wall(&self) -> Result<Cut, TagError> {
        Ok(Cut::feasibility(Normal::Sparse(self.usage.clone()), self.cost).tagged(self.tag()?))
    }
}

impl Oracle for DantzigWolfeOracle {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let (mut cuts, mut value, prices) = (Vec::new(), Some(0.0), query.point.view());
        for (block, answer) in self.ask(prices, false)?.into_iter().enumerate() {
            match answer {
                Answer::Priced { point, ray, gap } => {
                    let (height, rounding) =
                        (point.terms(&prices).sum::<f64>(), crate::rounding_of(point.terms(&prices)));
                    value = value.filter(|_| ray.is_none()).map(|sum| sum + height - gap - rounding);
                    cuts.push(point.support(block, prices)?);
                    cuts.extend(ray.map(|ray| ray.wall()).transpose()?);
                }
                Answer::Empty(weights) => {
                    let farkas_ray = weights.map(|weights| {
                        let mut ray = Array1::zeros(self.layout.model.rows());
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
