//! The default rule: a proximal centre of the cuts, bent by the curvature seen so far.
//!
//! It takes only the few Newton steps that bring the proximal program near its optimum. Stopping there leaves the
//! point central among the cuts, which saves calls as well as steps.

use cutplane_barrier::master::Iterate;
use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use super::curvature::Curvature;
use crate::cutting::master::{Master, Task};
use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};

// The constants come from a random search over the built-in examples, at two sizes and seeds.

/// The first stiffness, as a share of the first cuts' steepness.
const FIRST_STIFFNESS: f64 = 0.44;
/// The proximal program is solved to this share of its value, after a gain and after none.
const ACCURACY_AFTER_GAIN: f64 = 0.35;
const ACCURACY_OTHERWISE: f64 = 0.2;
/// A factor on that for a function with flat pieces, whose minimum is a vertex.
const ACCURACY_WHEN_FLAT: f64 = 0.47;
/// Each step aims for this share of that accuracy, from a complementarity of this many times the last promise.
const AIM: f64 = 0.05;
const HEAT: f64 = 1.5;
const MAX_STEPS: usize = 12;
/// A query should promise this share of the tolerance. If not, the stiffness is divided, up to so many times.
const WORTHWHILE: f64 = 0.9;
const SOFTENING: f64 = 3.0;
const MAX_SOFTENINGS: usize = 8;
/// Cuts are bent by at most this many times the stiffness, which in turn is at least this many times their bend.
const MOST_BEND: f64 = 17.0;
const STIFFNESS_FOR_BEND: f64 = 3.1;

#[derive(Debug, Default)]
pub(super) struct Auto {
    master: Master,
    curvature: Curvature,
    stiffness: Option<f64>,
    /// The gain that the last proposal promised, and its distance from the origin.
    promise: f64,
    distance: f64,
    /// Whether the bent cuts promise nothing more, so that only the proof is missing.
    is_closing: bool,
    /// Whether the last query broke a feasibility cut that was already known, and whether one such was ever refused.
    /// Where the cuts leave no interior, a few steps never get inside, so from then on the steps go on until they do.
    has_overstepped: bool,
    must_heed_cuts: bool,
}

impl Auto {
    /// Softer after a gain of over half the promise; stiffer after none, the more so the further the new cut passes
    /// below the best point.
    fn adapted(&self, stiffness: f64, model: &Model, news: &News) -> f64 {
        if news.value.is_none() || news.distance < 0.99 * self.distance {
            return stiffness;
        }
        let kept = news.gain / self.promise;
        if kept > 1e-3 {
            return stiffness * (2.3 * (1.0 - kept).max(0.22)).powf(2.4).min(1.0);
        }
        let error = news.columns.iter().map(|&j| model.rhs[j]).sum::<f64>() / self.promise;
        // A cut through the best point itself shows a kink there, not a step that was too long.
        stiffness * if error.abs() < 1e-6 { 1.0 } else { (error.max(0.0) / 12.0).powf(0.11).clamp(1.21, 27.0) }
    }

    /// Steps towards the minimiser of the cuts of `model` plus `½·stiffness·‖z‖²`.
    fn centre(&mut self, model: &Model, stiffness: f64, news: &News) -> Result<Iterate, FactorError> {
        let accuracy = if news.gain > 0.0 { ACCURACY_AFTER_GAIN } else { ACCURACY_OTHERWISE };
        let accuracy = if self.curvature.is_flat() { ACCURACY_WHEN_FLAT * accuracy } else { accuracy };
        let promise = self.promise.max(news.tolerance);
        self.master.solve(model, Task { stiffness, ..Task::minimum(HEAT * promise) }, |iterate, steps| {
            let lower = Aggregate::new(model, &iterate.weights).least(model, stiffness);
            let upper = model.estimate(&iterate.point) + 0.5 * stiffness * model.squared_length(&iterate.point);
            let allowed = accuracy * (-lower).max(0.3 * news.tolerance);
            let is_near = steps > 0 && (upper - lower <= allowed || steps > MAX_STEPS);
            let is_near = is_near && (!self.must_heed_cuts || model.heeds_cuts(&iterate.point));
            (!(is_near && model.admits(&iterate.point))).then_some(AIM * allowed.min(accuracy * promise))
        })
    }

    /// A query from the bent cuts, unless there are none or they promise too little.
    fn guess(&mut self, model: &Model, stiffness: f64, news: &News) -> Result<Option<Proposal>, FactorError> {
        let Some((bent, bend)) = self.curvature.bent(model, MOST_BEND * stiffness) else { return Ok(None) };
        let stiffness = stiffness.max(STIFFNESS_FOR_BEND * bend);
        let iterate = self.centre(&bent, stiffness, news)?;
        let promise = -bent.estimate(&iterate.point);
        self.is_closing = promise < WORTHWHILE * news.tolerance;
        let aggregate = Aggregate::new(model, &iterate.weights);
        Ok((!self.is_closing).then(|| self.adopt(model, iterate.point, aggregate, stiffness, promise)))
    }

    fn adopt(&mut self, model: &Model, z: Vec<f64>, aggregate: Aggregate, stiffness: f64, promise: f64) -> Proposal {
        (self.stiffness, self.promise, self.distance) = (Some(stiffness), promise, model.squared_length(&z).sqrt());
        self.has_overstepped = !model.heeds_cuts(&z);
        Proposal { z: Some(z), aggregate: Some(aggregate) }
    }
}

impl Rule for Auto {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let mut stiffness = match self.stiffness {
            Some(stiffness) => self.adapted(stiffness, model, news),
            None => {
                self.promise = news.steepness(model).max(news.tolerance);
                FIRST_STIFFNESS * self.promise / (model.dimension.max(1) as f64).powf(0.1)
            }
        };
        self.curvature.learn(model, news);
        self.must_heed_cuts |= self.has_overstepped && news.value.is_none();
        self.is_closing &= news.gain <= news.tolerance;
        if !self.is_closing
            && let Some(proposal) = self.guess(model, stiffness, news)?
        {
            return Ok(proposal);
        }
        let worthwhile = (WORTHWHILE * news.tolerance).min(-0.8 * news.lower);
        let mut softenings = 0;
        loop {
            let iterate = self.centre(model, stiffness, news)?;
            let (aggregate, promise) = (Aggregate::new(model, &iterate.weights), -model.estimate(&iterate.point));
            if promise > worthwhile || softenings == MAX_SOFTENINGS || aggregate.least(model, 0.0) > -news.tolerance {
                let proposal =
                    self.adopt(model, iterate.point, aggregate, stiffness, promise.max(0.1 * news.tolerance));
                return Ok(Proposal { z: proposal.z.filter(|_| promise > 0.5 * worthwhile), ..proposal });
            }
            (self.promise, stiffness, softenings) = (promise, stiffness / SOFTENING, softenings + 1);
        }
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.master.save(model, snapshot);
        self.curvature.save(model, snapshot);
        self.stiffness.into_iter().for_each(|value| snapshot.set_scalar("stiffness", value));
        snapshot.set_scalar("promise", self.promise);
        snapshot.set_scalar("distance", self.distance);
        snapshot.set_scalar("is_closing", self.is_closing.into());
        snapshot.set_scalar("has_overstepped", self.has_overstepped.into());
        snapshot.set_scalar("must_heed_cuts", self.must_heed_cuts.into());
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.master.load(model, snapshot);
        self.curvature.load(model, snapshot);
        self.promise = snapshot.scalar("promise").unwrap_or(0.0);
        self.stiffness = snapshot.scalar("stiffness").filter(|stiffness| *stiffness > 0.0 && self.promise > 0.0);
        self.distance = snapshot.scalar("distance").unwrap_or(0.0);
        [self.is_closing, self.has_overstepped, self.must_heed_cuts] =
            ["is_closing", "has_overstepped", "must_heed_cuts"].map(|name| snapshot.scalar(name) == Some(1.0));
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
