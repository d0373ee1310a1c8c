//! The analytic centre cutting plane method of Goffin, Haurie and Vial, and its proximal and homogeneous forms.
//!
//! The query is the centre of the localization set: the part of the cuts' epigraph that lies in the box and below
//! the best value.

mod form;
mod localization;

use std::sync::Arc;

use cutplane_barrier::centre::{CentreError, Centring};
use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;
use cutplane_restart::RestartStrategy;

use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use crate::proximal::WeightControl;
pub(super) use form::Form;
use localization::Localization;

/// A centre is good enough at a proximity δ of this much for the square root of each inequality. Queries need to be
/// well inside, but no nearer to the centre.
const PROXIMITY: f64 = 0.1;
/// The proximity that is enough however few the inequalities are.
const LEAST_PROXIMITY: f64 = 1.0;
/// A centre that predicts less than this share of the tolerance is not worth a call.
const LEAST_DECREASE: f64 = 0.01;
/// A set that takes more Newton steps than this has next to no interior.
const MAX_STEPS: usize = 40;

type Strategies = Arc<dyn Fn() -> Box<dyn RestartStrategy> + Send + Sync>;

pub(super) struct Accpm {
    restart: Strategies,
    form: Form,
    set: Option<Localization>,
    /// The factorisations of the sets that were given up.
    spent: usize,
    /// The decrease that the cuts predicted at the last centre.
    predicted: f64,
}

impl Accpm {
    pub fn new(restart: Strategies, form: Form) -> Self {
        Self { restart, form, set: None, spent: 0, predicted: 0.0 }
    }

    fn centre(&mut self, model: &Model, news: &News) -> Result<Proposal, CentreError> {
        let set = match &mut self.set {
            Some(set) => set,
            None => self.set.insert(Localization::new(model, news, (self.restart)())?),
        };
        set.follow(model, news)?;
        self.form.adapt(model, news, std::mem::take(&mut self.predicted));
        let tolerance = (PROXIMITY * (model.len() as f64).sqrt()).max(LEAST_PROXIMITY);
        let centring = Centring::default().with_tolerance(tolerance).with_max_steps(MAX_STEPS);
        self.form.centre(set, model, &centring)?;
        let aggregate = Aggregate::new(model, &set.weights(model)?);
        let z = set.region.point().to_vec();
        self.predicted = -model.estimate(&z);
        let is_worth_a_call = self.predicted > LEAST_DECREASE * news.tolerance;
        Ok(Proposal { z: is_worth_a_call.then_some(z), aggregate: Some(aggregate), minimum: None })
    }
}

impl Rule for Accpm {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        match self.centre(model, news) {
            Ok(proposal) => Ok(proposal),
            Err(CentreError::Factor(error @ FactorError::OutOfMemory(_))) => Err(error),
            Err(CentreError::Factor(FactorError::CutShort)) => {
                self.spent += self.set.take().map_or(0, |set| set.region.factorizations());
                Err(FactorError::CutShort)
            }
            // Most likely nothing is left below the best value. The model's linear program will tell.
            Err(_) => {
                self.spent += self.set.take().map_or(0, |set| set.region.factorizations());
                Ok(Proposal::default())
            }
        }
    }

    fn save(&self, _: &Model, snapshot: &mut Snapshot) {
        if let Form::Proximal { weight, control } = self.form {
            control.save(snapshot);
            snapshot.set_scalar("promise", self.predicted);
            snapshot.set_scalar("pull", weight);
        }
    }

    fn load(&mut self, _: &Model, snapshot: &Snapshot) {
        if let Form::Proximal { weight, control } = &mut self.form {
            *control = WeightControl::load(snapshot);
            self.predicted = snapshot.scalar("promise").unwrap_or(0.0);
            *weight = snapshot.scalar("pull").filter(|value| *value > 0.0).unwrap_or(*weight);
        }
    }

    fn factorizations(&self) -> usize {
        self.spent + self.set.as_ref().map_or(0, |set| set.region.factorizations())
    }
}
