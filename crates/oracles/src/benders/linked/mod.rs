//! Benders decomposition of any linear program: the cost of its blocks, as an oracle on its linking columns.

mod block;
mod bounds;
mod layout;

use cutplane_core::{HeldCut, ModelError, Oracle, OracleError, Outcome, Problem, Query, Reply, Units, check_length};
use ndarray::{Array1, ArrayView1};

use crate::farm::LoadedBlocks;
use crate::{Farm, ModelBlocks};
pub use block::LinkedBlock;
use block::{Answer, Multipliers};
pub use layout::LinkLayout;

/// The error by which a [`LinkedOracle`] says that every block is feasible at a point, and that one is unbounded.
#[derive(Debug, thiserror::Error)]
#[error("a block is unbounded")]
#[non_exhaustive]
pub struct UnboundedBlock {
    /// The model's columns there.
    pub values: Array1<f64>,
    /// A direction of them that improves without end.
    pub ray: Array1<f64>,
}

/// The cost of a linear program's blocks, as one to minimise, with a component for each.
pub struct LinkedOracle {
    layout: LinkLayout,
    loaded: LoadedBlocks<LinkedBlock>,
    best: Option<Plan>,
}

/// A point of the master at which every block has an optimum, the model's columns there, and their cost.
struct Plan {
    point: Array1<f64>,
    values: Array1<f64>,
    cost: f64,
}

impl LinkedOracle {
    /// The oracle of the blocks of `layout`, which `farm` evaluates.
    pub fn new(layout: LinkLayout, farm: Farm<ModelBlocks<LinkedBlock>>) -> Self {
        Self { layout, loaded: LoadedBlocks::new(farm), best: None }
    }

    /// Goes over to the layout and the blocks of a changed model.
    pub fn change(&mut self, (layout, blocks): (LinkLayout, Vec<LinkedBlock>)) {
        (self.layout, self.best) = (layout, None);
        self.loaded.replace(blocks);
    }

    /// The master problem, with a floor under each block that has one, and the units that balance it.
    pub fn problem(&self) -> Result<(Problem, Units), ModelError> {
        let floors = self.loaded.blocks.iter().map(|block| block.floor() / self.layout.master.units.objective);
        self.layout.master.problem(floors.collect())
    }

    /// The master's point for these `values` of the model's columns, or its usual start.
    pub fn point(&self, values: Option<ArrayView1<'_, f64>>) -> Array1<f64> {
        self.layout.point(values)
    }

    /// A Farkas ray, if the rows that hold one column contradict each other or its bounds.
    pub fn crossed_bounds(&self) -> Option<Array1<f64>> {
        self.layout.tightened.crossing(self.layout.model.rows()).map(Array1::from)
    }

    /// Cuts at `point` that need no solve: the `earlier` ones as they hold now, and for a block without a floor, the
    /// one that its bounds give.
    pub fn known_cuts(&self, earlier: &[HeldCut], point: &[f64]) -> Vec<HeldCut> {
        let restated = |held: &HeldCut| {
            let multipliers: Multipliers = held.cut.tag.as_ref()?.decode().ok()?;
            Some(HeldCut::new(self.loaded.blocks.get(multipliers.block)?.restated(multipliers, point)?, held.weight))
        };
        let open = self.loaded.blocks.iter().filter(|block| !block.floor().is_finite());
        let bounds = open.filter_map(|block| Some(HeldCut::new(block.bounds_cut(point)?, 0.0)));
        earlier.iter().filter_map(restated).chain(bounds).collect()
    }

    /// The model's columns at the master's `point`, if every block has an optimum there.
    pub fn values(&mut self, point: ArrayView1<'_, f64>) -> Result<Option<Array1<f64>>, OracleError> {
        if self.best.take_if(|best| best.point != point).is_some() || self.best.is_none() {
            self.query(&Query::at(point.to_owned()))?;
        }
        Ok(self.best.as_ref().map(|best| best.values.clone()))
    }

    /// The multipliers on the model's rows that the weights of `outcome` make: the duals of the model as one to
    /// minimise, or its Farkas ray if `is_ray`.
    pub fn multipliers(&self, outcome: &Outcome, is_ray: bool) -> Result<Array1<f64>, OracleError> {
        let LinkLayout { model, master, rows, tightened, .. } = &self.layout;
        let mut duals = vec![0.0; model.rows()];
        for (tag, weight) in outcome.cut_weights.iter().filter(|(_, weight)| *weight > 0.0) {
            let multipliers: Multipliers = tag.decode()?;
            let block = self.loaded.blocks.get(multipliers.block).ok_or("a cut's tag is not of this model")?;
            block.derive(&multipliers, |row, dual| duals[row] += weight * dual);
        }
        // A row that spans blocks has the master's dual, which is theirs wherever a budget is off its bounds.
        rows.iter().zip(master.row_duals(outcome.constraint_weights.view())).for_each(|(&row, dual)| duals[row] = dual);
        let weight = if is_ray { 0.0 } else { model.sense().sign() };
        tightened.lean_on_rows(model, model.costs().iter().map(|cost| weight * cost), &mut duals);
        Ok(duals.into())
    }
}

impl Oracle for LinkedOracle {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let model = &self.layout.model;
        check_length("the master's point", self.layout.master.program.columns(), query.point.len())?;
        let (mut values, mut direction) = (Array1::zeros(model.columns()), None);
        self.layout.linking.iter().zip(&query.point).for_each(|(&column, &value)| values[column] = value);
        let (mut cuts, mut total) = (Vec::new(), Some(0.0));
        for (answer, block) in self.loaded.evaluate(query.point.to_vec())?.into_iter().zip(&self.loaded.blocks) {
            let scatter = |own: Vec<f64>, all: &mut Array1<f64>| {
                block.own.columns.iter().zip(own).for_each(|(column, value)| all[column.index] = value);
            };
            match answer {
                Answer::Optimal { cut, cost, values: own } => {
                    cuts.push(cut);
                    total = total.map(|total| total + cost);
                    scatter(own, &mut values);
                }
                Answer::Infeasible(cut) => {
                    cuts.push(cut);
                    total = None;
                }
                Answer::Unbounded { values: own, ray } => {
                    scatter(own, &mut values);
                    scatter(ray, direction.get_or_insert_with(|| Array1::zeros(model.columns())));
                }
            }
        }
        let Some(total) = total else { return Ok(Reply::cuts(cuts)) };
        if let Some(ray) = direction {
            return Err(UnboundedBlock { values, ray }.into());
        }
        let cost = model.sense().sign() * model.costs().dot(&values);
        if self.best.as_ref().is_none_or(|best| cost < best.cost) {
            self.best = Some(Plan { point: query.point.clone(), values, cost });
        }
        Ok(Reply::cuts(cuts).with_value(total))
    }
}
