//! The default rule for one function of many variables: a proximal centre of a small bundle.
//!
//! The proximal program is solved only to a gap of the order of the predicted decrease. The barrier then spreads the
//! weights over the cuts, which steadies the steps as averaged subgradients do, and a few Newton steps suffice.

mod centre;

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::model::{Kind, Model};
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use crate::dual::{DualMaster, LinearSolver};
use crate::proximal::{Thresholds, WeightControl};

/// The duality gap, as a share of the predicted decrease; and once the value has settled, since the bound loses it.
const GAP_SHARE: f64 = 0.5;
const CLOSING_GAP_SHARE: f64 = 0.05;
/// A centre that predicts less than this share of the decrease that set its gap is found again for that share.
const SHRINKING: f64 = 0.3;
/// A query should predict this share of the tolerance. If not, the weight is divided, up to so many times.
const WORTHWHILE: f64 = 0.7;
const SOFTENING: f64 = 10.0;
const MAX_SOFTENINGS: usize = 4;
/// At first the bundle holds as many cuts as have this many entries, which a core's cache keeps. It grows up to the
/// second number, and always has room for so many cuts.
const FIRST_ENTRIES: usize = 1 << 16;
const MOST_ENTRIES: usize = 1 << 25;
const FEWEST_CUTS: usize = 50;

pub(super) struct Wide {
    /// Takes over from the first feasibility cut on.
    general: Box<dyn Rule>,
    is_constrained: bool,
    master: DualMaster,
    control: WeightControl,
    weight: Option<f64>,
    /// The decrease that the cuts predicted for the last query.
    predicted: f64,
    /// The least weight so far, and the decrease that the last aggregate would predict under it. Unlike the predicted
    /// decrease itself, this variation does not shrink merely because the weight grows.
    least_weight: Option<f64>,
    variation: f64,
    /// The variation when it last halved, the cuts that have come since, and by how many the bundle has grown.
    milestone: Option<f64>,
    given: usize,
    growth: usize,
    /// Whether the cuts have once predicted less than the tolerance, so that mainly the proof is missing.
    has_settled: bool,
}

impl Wide {
    pub fn new(dimension: usize, general: Box<dyn Rule>) -> Self {
        Self {
            general,
            is_constrained: false,
            master: DualMaster::new(&vec![0.0; dimension], Vec::new(), LinearSolver::direct()),
            control: WeightControl::default(),
            weight: None,
            predicted: 0.0,
            least_weight: None,
            variation: 0.0,
            milestone: None,
            given: 0,
            growth: 0,
            has_settled: false,
        }
    }

    /// The weight for the next query, by what the last one showed.
    fn learn(&mut self, model: &Model, news: &News) -> f64 {
        let Some(weight) = self.weight else {
            self.predicted = news.steepness(model).max(news.tolerance);
            return self.predicted / (model.dimension as f64).sqrt();
        };
        self.grow_bundle(news.columns.len());
        let Some(mut trial) = news.trial(model, self.predicted) else { return weight };
        // As in Kiwiel's rule, an error within the function's own variation is no sign that the step was too long.
        if trial.error <= self.variation {
            trial.error = 0.0;
        }
        self.control.adapt(weight, trial, Thresholds::CENTRE)
    }

    /// If a whole small bundle has come without halving the variation, aggregation is losing too much. The bundle then
    /// grows faster than the `fresh` cuts come.
    fn grow_bundle(&mut self, fresh: usize) {
        self.given += fresh;
        if self.milestone.is_none_or(|milestone| self.variation <= 0.5 * milestone) {
            self.milestone = Some(self.variation);
            self.given = 0;
        } else if self.given > FEWEST_CUTS {
            self.growth += 2 * fresh;
        }
    }

    fn adopt(&mut self, weight: f64, predicted: f64, squared_length: f64) {
        let least = self.least_weight.map_or(weight, |least| least.min(weight));
        // The aggregate's slope accounts for weight·‖z‖² of the predicted decrease.
        self.variation = predicted.max(0.0) + (weight / least - 1.0) * weight * squared_length;
        self.weight = Some(weight);
        self.least_weight = Some(least);
    }

    /// The centre at a gap that suits its own predicted decrease, which is returned with it.
    fn centre(
        &mut self,
        model: &Model,
        weight: f64,
        tolerance: f64,
        weights: &mut [f64],
    ) -> Result<(Vec<f64>, f64), FactorError> {
        let share = if self.has_settled { CLOSING_GAP_SHARE } else { GAP_SHARE };
        let mut expected = self.predicted.max(tolerance);
        loop {
            let z = centre::centre(&mut self.master, model, weight, share * expected, weights)?;
            let predicted = -model.estimate(&z);
            if predicted > SHRINKING * expected || expected < SHRINKING * tolerance {
                return Ok((z, predicted));
            }
            expected *= SHRINKING;
        }
    }
}

impl Rule for Wide {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        self.is_constrained |= model.cuts().any(|j| model.records[j].kind == Kind::Feasibility);
        if self.is_constrained {
            return self.general.propose(model, news);
        }
        let mut weight = self.learn(model, news);
        let mut weights: Vec<f64> = model.records[model.cuts()].iter().map(|record| record.weight).collect();
        let mut softenings = 0;
        loop {
            let (z, predicted) = self.centre(model, weight, news.tolerance, &mut weights)?;
            let aggregate = Aggregate::new(model, &[vec![0.0; model.cuts().start].as_slice(), &weights].concat());
            let is_worth_a_call = predicted > WORTHWHILE * news.tolerance;
            if is_worth_a_call || softenings == 0 {
                self.adopt(weight, predicted, model.squared_length(&z));
            }
            self.predicted = predicted.max(WORTHWHILE * news.tolerance);
            self.has_settled |= predicted < news.tolerance;
            if is_worth_a_call || softenings == MAX_SOFTENINGS || aggregate.least(model, 0.0) > -news.tolerance {
                // Where only the proof is missing, this point is as good as the cuts' minimiser, which costs far more.
                let z = (predicted > CLOSING_GAP_SHARE * news.tolerance).then_some(z);
                return Ok(Proposal { z, aggregate: Some(aggregate), minimum: None });
            }
            weight /= SOFTENING;
            softenings += 1;
        }
    }

    fn most_cuts(&self, model: &Model) -> Option<usize> {
        let most = MOST_ENTRIES / model.dimension;
        let wanted = (FIRST_ENTRIES / model.dimension).max(FEWEST_CUTS) + self.growth;
        (!self.is_constrained).then_some(if self.has_settled { most } else { most.min(wanted) }.max(FEWEST_CUTS))
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        if self.is_constrained {
            return self.general.save(model, snapshot);
        }
        for (name, value) in [
            ("stiffness", self.weight),
            ("promise", Some(self.predicted)),
            ("least_weight", self.least_weight),
            ("variation", Some(self.variation)),
            ("milestone_variation", self.milestone),
            ("cuts_since_milestone", Some(self.given as f64)),
            ("bundle_growth", Some(self.growth as f64)),
            ("has_settled", Some(self.has_settled.into())),
        ] {
            value.into_iter().for_each(|value| snapshot.set_scalar(name, value));
        }
        self.control.save(snapshot);
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.is_constrained = model.cuts().any(|j| model.records[j].kind == Kind::Feasibility);
        if self.is_constrained {
            return self.general.load(model, snapshot);
        }
        let positive = |name: &str| snapshot.scalar(name).filter(|value| *value > 0.0);
        let count = |name: &str| positive(name).map_or(0, |count| (count as usize).min(MOST_ENTRIES));
        self.predicted = positive("promise").unwrap_or(0.0);
        self.weight = positive("stiffness").filter(|_| self.predicted > 0.0);
        self.least_weight = positive("least_weight");
        self.variation = positive("variation").unwrap_or(0.0);
        self.milestone = positive("milestone_variation");
        self.given = count("cuts_since_milestone");
        self.growth = count("bundle_growth");
        self.has_settled = snapshot.scalar("has_settled") == Some(1.0);
        self.control = WeightControl::load(snapshot);
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations + self.general.factorizations()
    }
}
