//! Kelley's method for a linear objective, while no feasible point is known.
//!
//! A first point from the middle of the set may cost a hundred times the optimum. Where few cuts matter, their minimum
//! reaches the optimum from outside sooner than any descent from there.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use super::CuttingPlane;
use super::master::Master;
use super::proof::Aggregate;

/// The approach is given up after this many calls in a row that neither halve the deepest violation, nor raise the bound
/// by this share of its whole rise.
const PATIENCE: usize = 5;
const RISE: f64 = 0.01;
/// A minimum that lies beyond the box makes it grow, up to this many times for one query.
const GROWTHS: usize = 4;
/// The minimum is found to this share of the tolerance, so that the run ends once the oracle accepts it.
const ACCURACY: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct Approach {
    /// The deepest violation when it last halved.
    depth: Option<f64>,
    /// The objective at the first query and at the last.
    bounds: Option<[f64; 2]>,
    idle_calls: usize,
    /// Whether the cuts have had a minimum without the box. Then they always will.
    has_minimum: bool,
}

impl Approach {
    pub fn save(&self, snapshot: &mut Snapshot) {
        self.depth.into_iter().for_each(|depth| snapshot.set_scalar("outside_depth", depth));
        self.bounds.into_iter().for_each(|bounds| snapshot.set_vector("outside_bounds", bounds.to_vec()));
        snapshot.set_scalar("outside_calls", self.idle_calls as f64);
        snapshot.set_scalar("has_minimum", self.has_minimum.into());
    }

    pub fn load(snapshot: &Snapshot) -> Self {
        let idle_calls = snapshot.scalar("outside_calls").map_or(0, |calls| calls as usize);
        let bounds = snapshot.vector("outside_bounds", 2).and_then(|bounds| bounds.try_into().ok());
        Self {
            depth: snapshot.scalar("outside_depth"),
            bounds,
            idle_calls,
            has_minimum: snapshot.scalar("has_minimum") == Some(1.0),
        }
    }
}

impl CuttingPlane {
    /// The cuts' minimum, if the rule would have it asked.
    pub(super) fn outer_minimum(&mut self) -> Result<Option<Vec<f64>>, FactorError> {
        let (model, approach) = (&self.model, &mut self.pace.approach);
        let is_linear = model.components == 0 && model.linear.iter().any(|cost| *cost != 0.0);
        if !self.rule.starts_outside() || !is_linear || approach.idle_calls >= PATIENCE {
            return Ok(None);
        }
        let depth = self.news.columns.iter().map(|&j| -model.rhs[j] / model.sizes[j]).fold(0.0, f64::max);
        let has_halved = approach.depth.is_none_or(|before| depth < 0.5 * before);
        if has_halved {
            approach.depth = (depth > 0.0).then_some(depth);
        }
        let [first, last] = approach.bounds.get_or_insert([model.base; 2]);
        let has_risen = model.base - std::mem::replace(last, model.base) > RISE * (model.base - *first).abs();
        approach.idle_calls = if has_halved || has_risen { 0 } else { approach.idle_calls + 1 };
        approach.has_minimum |= Aggregate::new(model, &vec![0.0; model.len()]).leak(model) == 0.0;
        let tolerance = self.tolerance();
        for _ in 0..GROWTHS {
            let model = &self.model;
            let initial_complementarity = (self.news.steepness(model) * depth.min(1.0)).max(tolerance);
            let minimum = self.master.minimum(model, initial_complementarity, 0.0, ACCURACY * tolerance)?;
            if minimum.aggregate.leak(model) <= tolerance && model.admits(&minimum.z) && model.heeds_cuts(&minimum.z) {
                let point = model.absolute(&minimum.z);
                self.model.region.surround(&point);
                self.model.move_origin(&point);
                self.pace.approach.has_minimum = true;
                self.offer(&Aggregate::new(&self.model, &minimum.aggregate.weights));
                return Ok(Some(point));
            }
            self.master = Master::after(&self.master);
            if !(self.pace.approach.has_minimum && self.model.region.grow_all()) {
                break;
            }
            self.model.refresh();
        }
        Ok(None)
    }
}
