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
/// A query should predict this share of the tolerance. If not, the weight is divided, up to so many times.
const WORTHWHILE: f64 = 0.7;
const SOFTENING: f64 = 10.0;
const MAX_SOFTENINGS: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Bundle {
    is_central: bool,
    master: Master,
    weight: Option<f64>,
    /// The decrease that the cuts predicted at the last query.
    predicted: f64,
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
        if let (Some(weight), Some(trial)) = (self.weight, news.trial(model, self.predicted)) {
            self.weight = Some(self.control.adapt(weight, trial, thresholds));
        }
    }

    pub fn step(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let mut weight = self.weight.unwrap_or_else(|| {
            self.predicted = news.steepness(model).max(news.tolerance);
            self.predicted / (model.dimension as f64).sqrt()
        });
        let accuracy = if self.is_central { CENTRAL_ACCURACY } else { ACCURACY };
        let mut tries = 0;
        loop {
            let task = Task { proximal_weight: weight, ..Task::minimum(self.predicted.max(news.tolerance)) };
            let iterate = self.master.solve(model, task, |iterate, steps| {
                let lower = Aggregate::new(model, &iterate.weights).least(model, weight);
                let upper = model.estimate(&iterate.point) + 0.5 * weight * model.squared_length(&iterate.point);
                let allowed = accuracy * (-lower).max(news.tolerance);
                let is_done = steps > 0
                    && (upper - lower).max(iterate.complementarity()) <= allowed
                    && model.admits(&iterate.point);
                let aim =
                    if self.is_central { allowed.min(accuracy * self.predicted) } else { accuracy * news.tolerance };
                (!is_done).then_some(0.1 * aim)
            })?;
            let aggregate = Aggregate::new(model, &iterate.weights);
            let predicted = -model.estimate(&iterate.point);
            // A small predicted decrease proves nothing until the proximal term has let go.
            let is_worth_a_call = predicted > WORTHWHILE * news.tolerance;
            if is_worth_a_call || tries == 0 {
                (self.weight, self.predicted) = (Some(weight), predicted.max(0.1 * news.tolerance));
            }
            if is_worth_a_call || tries == MAX_SOFTENINGS || aggregate.least(model, 0.0) > -news.tolerance {
                return Ok(Proposal {
                    z: is_worth_a_call.then_some(iterate.point),
                    aggregate: Some(aggregate),
                    minimum: None,
                });
            }
            (weight, tries) = (weight / SOFTENING, tries + 1);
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
        self.weight.into_iter().for_each(|value| snapshot.set_scalar("stiffness", value));
        snapshot.set_scalar("promise", self.predicted);
        self.control.save(snapshot);
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.master.load(model, snapshot);
        self.predicted = snapshot.scalar("promise").unwrap_or(0.0);
        self.weight = snapshot.scalar("stiffness").filter(|weight| *weight > 0.0 && self.predicted > 0.0);
        self.control = WeightControl::load(snapshot);
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
