//! The default rule: one of three queries, chosen by what the run has shown.
//!
//! | query | is asked |
//! |---|---|
//! | the cuts' minimum (Kelley) | while it halves the gap: first of all with several components, and again after good predictions |
//! | a proximal step | otherwise, as long as the start and its size seem to say something of the optimum |
//! | a centre of the set below the best value, which does not depend on units | otherwise |
//!
//! With one component, proximal steps are never given up: one cut a call shrinks that set too slowly.

use cutplane_barrier::master::Iterate;
use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use super::bundle::Bundle;
use crate::cutting::master::{Master, Minimum, Task};
use crate::cutting::model::Model;
use crate::cutting::rule::{News, Proposal, Rule};

/// The cuts predicted well if a query gained this share of what they said.
const WELL_PREDICTED: f64 = 0.9;
/// The minimum is asked again if it left this share of the gap, as bisection would.
const HALVED: f64 = 0.5;
/// The centre is the point of the central path whose duality gap is this share of the run's gap. That is an analytic
/// centre whose objective cut weighs about as much as all the others (Goffin and Vial, 2002).
const CENTRE_GAP: f64 = 0.5;
/// A point is central once each weight times its slack is within this factor of the mean, or after so many steps.
const CENTRAL: f64 = 3.0;
const CENTRING_STEPS: usize = 12;
/// The minimum is found to this share of the gap if it is the query, and to this if it only measures the gap.
const QUERY_ACCURACY: f64 = 1e-4;
const GAP_ACCURACY: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Step {
    #[default]
    Proximal,
    Centre,
    Minimum,
}

#[derive(Debug)]
pub(super) struct Auto {
    bounding: Master,
    centring: Master,
    bundle: Bundle,
    /// The step that is taken unless the minimum is asked.
    cautious: Step,
    /// The step that was chosen after call number `call`, its predicted decrease, and the gap before it.
    step: Step,
    call: usize,
    predicted: f64,
    gap: f64,
    /// How often asking the minimum has been given up. It is taken up after as many good predictions in a row.
    failures: usize,
    good_predictions: usize,
}

impl Auto {
    pub fn new(is_centred: bool) -> Self {
        let (bounding, centring, call, failures, good_predictions) = Default::default();
        let (bundle, [cautious, step]) =
            (Bundle::central(), [if is_centred { Step::Centre } else { Step::Proximal }; 2]);
        Self { bounding, centring, bundle, cautious, step, call, predicted: 0.0, gap: 0.0, failures, good_predictions }
    }

    fn minimum(&mut self, model: &Model, news: &News, accuracy: f64) -> Result<Minimum, FactorError> {
        self.bounding.minimum(model, 0.3 * news.gap(model), accuracy, 0.01 * news.tolerance)
    }

    /// Chooses the step after a call. Returns the cuts' minimum, if that was needed.
    fn choose(&mut self, model: &Model, news: &News) -> Result<Option<Minimum>, FactorError> {
        let is_disaggregated = model.components != 1;
        if self.step == Step::Proximal {
            self.bundle.learn(model, news);
        }
        if is_disaggregated && model.region.has_left_start(&model.origin) {
            self.cautious = Step::Centre;
        }
        let is_good = self.predicted > 0.0 && news.gain >= WELL_PREDICTED * self.predicted;
        self.good_predictions = if is_good { self.good_predictions + 1 } else { 0 };
        let minimum = (self.step == Step::Minimum).then(|| self.minimum(model, news, QUERY_ACCURACY)).transpose()?;
        let asks_minimum = match &minimum {
            Some(minimum) => {
                let is_kept = -minimum.lower <= HALVED * self.gap || news.gain > HALVED * self.predicted;
                self.failures += usize::from(!is_kept);
                is_kept
            }
            // Each component has its own cuts, which often describe it well from the first.
            None if is_disaggregated && self.failures == 0 => true,
            None => (news.is_bounded || self.cautious == Step::Centre) && self.good_predictions >= self.failures.max(1),
        };
        self.step = if asks_minimum { Step::Minimum } else { self.cautious };
        Ok(minimum)
    }

    /// The point of the central path at the duality gap `CENTRE_GAP·gap`, if it is better than the best.
    fn centre(&mut self, model: &Model, gap: f64) -> Result<Option<Vec<f64>>, FactorError> {
        let is_inside = |z: &[f64]| model.estimate(z) < 0.0 && model.admits(z);
        let is_central = |iterate: &Iterate| {
            let pairs = iterate.weights.iter().zip(&iterate.slacks).filter(|(_, slack)| **slack > 0.0);
            let mean = CENTRE_GAP * gap / pairs.clone().count() as f64;
            pairs.into_iter().all(|(weight, slack)| (mean / CENTRAL..CENTRAL * mean).contains(&(weight * slack)))
        };
        let iterate = self.centring.solve(model, Task::minimum(gap), |iterate, steps| {
            let is_near = steps > CENTRING_STEPS || (steps > 0 && is_central(iterate));
            (!(is_near && is_inside(&iterate.point) && model.heeds_cuts(&iterate.point))).then_some(CENTRE_GAP * gap)
        })?;
        Ok(Some(iterate.point).filter(|z| is_inside(z)))
    }
}

impl Rule for Auto {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        // After the box has grown, the same step is taken again.
        let is_news = std::mem::replace(&mut self.call, news.call) != news.call;
        let minimum = if is_news { self.choose(model, news)? } else { None };
        let proposal = if self.step == Step::Proximal {
            self.bundle.step(model, news)?
        } else {
            let accuracy = if self.step == Step::Minimum { QUERY_ACCURACY } else { GAP_ACCURACY };
            let Minimum { z, aggregate, lower } = minimum.map_or_else(|| self.minimum(model, news, accuracy), Ok)?;
            self.gap = -lower;
            let has_centre = self.step == Step::Centre && (news.tolerance..f64::INFINITY).contains(&self.gap);
            let centre = if has_centre { self.centre(model, self.gap)? } else { None };
            let leads_box = self.cautious == Step::Centre || (model.components != 1 && self.failures == 0);
            Proposal { minimum: leads_box.then(|| z.clone()), z: centre.or(Some(z)), aggregate: Some(aggregate) }
        };
        self.predicted = proposal.z.as_ref().map_or(0.0, |z| -model.estimate(z));
        Ok(proposal)
    }

    fn starts_outside(&self) -> bool {
        true
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.bundle.save(model, snapshot);
        for (name, value) in [
            ("is_centred", f64::from(self.cautious == Step::Centre)),
            ("asks_minimum", f64::from(self.step == Step::Minimum)),
            ("predicted_decrease", self.predicted),
            ("gap", self.gap),
            ("failures", self.failures as f64),
            ("good_predictions", self.good_predictions as f64),
        ] {
            snapshot.set_scalar(name, value);
        }
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.bundle.load(model, snapshot);
        let number = |name: &str| snapshot.scalar(name).unwrap_or(0.0);
        let count = |name: &str| (number(name) as usize).min(snapshot.work.oracle_calls);
        self.cautious = if number("is_centred") > 0.0 { Step::Centre } else { self.cautious };
        self.step = if number("asks_minimum") > 0.0 { Step::Minimum } else { self.cautious };
        (self.predicted, self.gap) = (number("predicted_decrease"), number("gap"));
        (self.failures, self.good_predictions) = (count("failures"), count("good_predictions"));
    }

    fn factorizations(&self) -> usize {
        self.bounding.factorizations + self.centring.factorizations + self.bundle.factorizations()
    }
}
