//! Kelley's method: ask where the cuts are lowest.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::master::Master;
use crate::cutting::model::Model;
use crate::cutting::rule::{News, Proposal, Rule};

/// The minimum is found to this share of the gap. Of several minimisers, the interior steps give a central one.
const ACCURACY: f64 = 1e-4;

#[derive(Debug, Default)]
pub(super) struct Kelley {
    master: Master,
}

impl Rule for Kelley {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        let minimum = self.master.minimum(model, 0.3 * news.gap(model), ACCURACY, 0.01 * news.tolerance)?;
        Ok(Proposal { z: Some(minimum.z), aggregate: Some(minimum.aggregate), minimum: None })
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        self.master.save(model, snapshot);
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        self.master.load(model, snapshot);
    }

    fn factorizations(&self) -> usize {
        self.master.factorizations
    }
}
