//! The proximal bundle method, with Kiwiel's (1990) control of the proximal term.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::master::{Master, Task};
use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use crate::proximal::{Thresholds, WeightControl};

/// The proximal program is solved to this share of its value, or to this by the central variant.
const ACCURACY: f64 = 1e-3;
const CENTRAL_ACCURACY: f64 = 0.1;
/// A query should promise this share of the tolerance. If not, the stiffness is divided, up to so many times.
const WORTHWHILE: f64 = 0.7;
const SOFTENING: f64 = 10.0;
const MAX_SOFTENINGS: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Bundle {
    is_central: bool,
    master: Master,
    stiffness: Option<f64>,
    /// What the cuts promised at the last query.
    promise: f64,
    control: WeightControl,
}

impl Bundle {
    /// The variant that stops well short of the minimiser, and so stays among the cuts. That saves calls and steps.
    pub fn central() -> Self {
        Self { is_central: true, ..Self::default() }
    }

    /// Adapts the weight to the outcome of its last step.
    pub fn learn(&mut self, model: &Model, news: &News) {
        let thresholds = if self.is_central { Thresholds::CENTRE } else { Thresholds::MINIMISER };
        if let (Some(stiffness), Some(trial)) = (self.stiffness, news.trial(model, self.promise)) {
            self.stiffness = Some(self.control.adapt(stiffness, trial, thresholds));
        }
    }

    pub fn step(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let mut stiffness = self.stiffness.unwrap_or_else(|| {
            self.promise = news.steepness(model).max(news.tolerance);
            self.promise / (model.dimension as f64).sqrt()
        });
        let accuracy = if self.is_central { CENTRAL_ACCURACY } else { ACCURACY };
        let mut tries = 0;
        loop {
            let task = Task { stiffness, ..Task::minimum(self.promise.max(news.tolerance)) };
            let iterate = self.master.solve(model, task, |iterate, steps| {
                let lower = Aggregate::new(model, &iterate.weights).least(model, stiffness);
                let upper = model.estimate(&iterate.point) + 0.5 * stiffness * model.squared_length(&iterate.point);
                let allowed = accuracy * (-lower).max(news.tolerance);
                let is_done = steps > 0
                    && (upper - lower).max(iterate.complementarity()) <= allowed
                    && model.admits(&iterate.point);
                let aim =
                    if self.is_central { allowed.min(accuracy * self.promise) } else { accuracy * news.tolerance };
                (!is_done).then_some(0.1 * aim)
            })?;
            let aggregate = Aggregate::new(model, &iterate.weights);
            let promise = -model.estimate(&iterate.point);
            // A small promise proves nothing until the proximal term has let go.
            let is_worth_a_call = promise > WORTHWHILE * news.tolerance;
            if is_worth_a_call || tries == 0 {
                (self.stiffness, self.promise) = (Some(stiffness), promise.max(0.1 * news.tolerance));
            }
            if is_worth_a_call || tries == MAX_SOFTENINGS || aggregate.least(model, 0.0) > -news.tolerance {
                return Ok(Proposal {
                    z: is_worth_a_call.then_some(iterate.point),
                    aggregate: Some(aggregate),
                    minimum: None,
                });
            }
            (stiffness, tries) = (stiffness / SOFTENING, tries + 1);
        }
    }
}

impl Rule for Bundle {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        self.learn(model, news);
        self.step(model, news)
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.master.save(model, snapshot);
        self.stiffness.into_iter().for_each(|value| snapshot.set_scalar("stiffness", value));
        snapshot.set_scalar("promise", self.promise);
        self.control.save(snapshot);
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.master.load(model, snapshot);
        self.promise = snapshot.scalar("promise").unwrap_or(0.0);
        self.stiffness = snapshot.scalar("stiffness").filter(|stiffness| *stiffness > 0.0 && self.promise > 0.0);
        self.control = WeightControl::load(snapshot);
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
