//! The proximal bundle method, with Kiwiel's (1990) control of the proximal term.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::master::{Master, Task};
use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};

/// A query should promise this share of the tolerance. If not, the stiffness is divided, up to so many times.
const WORTHWHILE: f64 = 0.7;
const SOFTENING: f64 = 10.0;
const MAX_SOFTENINGS: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Bundle {
    master: Master,
    stiffness: Option<f64>,
    /// What the cuts promised at the last query.
    promise: f64,
    /// Serious steps in a row if positive, null steps if negative, since the stiffness changed.
    streak: i32,
}

impl Bundle {
    /// The stiffness at which a parabola through the last step would have been least: 2ρ·(1 − gain/promise).
    fn adapt(&mut self, stiffness: f64, model: &Model, news: &News) -> f64 {
        let Some(value) = news.value else { return stiffness };
        let ratio = (news.gain - value) / self.promise;
        let fitted = 2.0 * stiffness * (1.0 - ratio);
        let error: f64 = news.columns.iter().map(|&j| model.rhs[j]).sum();
        let adapted = if ratio >= 0.1 {
            self.streak = self.streak.max(0) + 1;
            if ratio >= 0.5 && self.streak > 1 {
                fitted.max(0.1 * stiffness)
            } else if self.streak > 3 {
                0.5 * stiffness
            } else {
                stiffness
            }
        } else {
            self.streak = self.streak.min(0) - 1;
            if error > 10.0 * self.promise && self.streak < -3 { fitted.min(10.0 * stiffness) } else { stiffness }
        };
        if adapted != stiffness {
            self.streak = self.streak.signum();
        }
        adapted
    }
}

impl Rule for Bundle {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let mut stiffness = match self.stiffness {
            Some(stiffness) => self.adapt(stiffness, model, news),
            None => {
                self.promise = news.steepness(model).max(news.tolerance);
                self.promise / (model.dimension as f64).sqrt()
            }
        };
        let mut tries = 0;
        loop {
            let task = Task { stiffness, ..Task::minimum(self.promise.max(news.tolerance)) };
            let iterate = self.master.solve(model, task, |iterate, steps| {
                let lower = Aggregate::new(model, &iterate.weights).least(model, stiffness);
                let upper = model.estimate(&iterate.point) + 0.5 * stiffness * model.squared_length(&iterate.point);
                let allowed = 1e-3 * (-lower).max(news.tolerance);
                let is_done = steps > 0
                    && (upper - lower).max(iterate.complementarity()) <= allowed
                    && model.admits(&iterate.point);
                (!is_done).then_some(1e-4 * news.tolerance)
            })?;
            let aggregate = Aggregate::new(model, &iterate.weights);
            let promise = -model.estimate(&iterate.point);
            // A small promise proves nothing until the proximal term has let go.
            let is_worth_a_call = promise > WORTHWHILE * news.tolerance;
            if is_worth_a_call || tries == 0 {
                (self.stiffness, self.promise) = (Some(stiffness), promise.max(0.1 * news.tolerance));
            }
            if is_worth_a_call || tries == MAX_SOFTENINGS || aggregate.least(model, 0.0) > -news.tolerance {
                return Ok(Proposal { z: is_worth_a_call.then_some(iterate.point), aggregate: Some(aggregate) });
            }
            (stiffness, tries) = (stiffness / SOFTENING, tries + 1);
        }
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.master.save(model, snapshot);
        self.stiffness.into_iter().for_each(|value| snapshot.set_scalar("stiffness", value));
        snapshot.set_scalar("promise", self.promise);
        snapshot.set_scalar("streak", self.streak.into());
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.master.load(model, snapshot);
        self.promise = snapshot.scalar("promise").unwrap_or(0.0);
        self.stiffness = snapshot.scalar("stiffness").filter(|stiffness| *stiffness > 0.0 && self.promise > 0.0);
        self.streak = snapshot.scalar("streak").map_or(0, |streak| i32::from(streak as i16));
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
