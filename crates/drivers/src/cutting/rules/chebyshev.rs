//! The method of Chebyshev centres: ask at the centre of the largest ball that the cuts leave below the best value.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::ball::largest_ball;
use crate::cutting::master::Master;
use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};

#[derive(Debug, Default)]
pub(super) struct Chebyshev {
    master: Master,
    radius: Option<f64>,
}

impl Rule for Chebyshev {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        // Points that would gain less than half the tolerance are of no interest.
        let (level, floor) = (-0.5 * news.tolerance, 0.01 * news.tolerance / news.steepness(model));
        let ball = largest_ball(&mut self.master, model, Some(level), self.radius.unwrap_or(1.0), floor.min(1e-6))?;
        self.radius = Some(ball.radius.abs().max(floor.min(1e-6)));
        let mut weights = ball.weights;
        let share = weights[model.level_column()];
        weights.iter_mut().for_each(|weight| *weight /= share);
        Ok(Proposal {
            z: (ball.radius > 0.0).then_some(ball.z),
            aggregate: Some(Aggregate::new(model, &weights)),
            minimum: None,
        })
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.master.save(model, snapshot);
        self.radius.into_iter().for_each(|value| snapshot.set_scalar("radius", value));
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.master.load(model, snapshot);
        self.radius = snapshot.scalar("radius").filter(|value| *value > 0.0);
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
