//! The level method: project the best point on the set where the cuts are part of the way down from the best value to the bound.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::master::{Master, Task};
use crate::cutting::model::Model;
use crate::cutting::rule::{News, Proposal, Rule};

/// The level lies this share of the gap below the best value. On the examples, it beats 0.3 and 0.7.
const DEPTH: f64 = 0.5;
/// The bound and the projection are found to this relative accuracy.
const ACCURACY: f64 = 0.01;

#[derive(Debug, Default)]
pub(super) struct Level {
    bounding: Master,
    projecting: Master,
    /// The squared length of the last projection.
    distance: Option<f64>,
}

impl Rule for Level {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let minimum = self.bounding.minimum(model, 0.3 * news.gap(model), ACCURACY, 0.01 * news.tolerance)?;
        let depth = -DEPTH * minimum.lower;
        if !(depth > 0.1 * news.tolerance && depth.is_finite()) {
            return Ok(Proposal { z: None, aggregate: Some(minimum.aggregate), minimum: None });
        }
        let distance = |z: &[f64]| model.squared_length(z);
        // Any proximal weight gives the same point; this one keeps the weights near one.
        let proximal_weight = depth / self.distance.unwrap_or(f64::INFINITY).min(distance(&minimum.z)).max(1e-100);
        let task = Task { linear: false, proximal_weight, level: Some(-depth), initial_complementarity: depth };
        let iterate = self.projecting.solve(model, task, |iterate, steps| {
            let allowed = ACCURACY * (proximal_weight * distance(&iterate.point)).max(1e-6 * depth);
            let is_done = steps > 0
                && iterate.complementarity() <= allowed
                && model.estimate(&iterate.point) <= -(1.0 - ACCURACY) * depth
                && model.admits(&iterate.point);
            (!is_done).then_some(0.1 * allowed)
        })?;
        let is_sound = model.estimate(&iterate.point) < -0.5 * depth;
        let z = if is_sound { iterate.point } else { minimum.z };
        self.distance = Some(distance(&z));
        Ok(Proposal { z: Some(z), aggregate: Some(minimum.aggregate), minimum: None })
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.bounding.save(model, snapshot);
        self.distance.into_iter().for_each(|value| snapshot.set_scalar("squared_distance", value));
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.bounding.load(model, snapshot);
        self.distance = snapshot.scalar("squared_distance").filter(|value| *value > 0.0);
    }

    fn factorizations(&self) -> usize {
        self.bounding.factorizations + self.projecting.factorizations
    }
}
