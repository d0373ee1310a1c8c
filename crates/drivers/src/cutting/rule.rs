//! The one thing in which the cutting-plane methods differ: where they ask next.
//!
//! [`CuttingPlane::with_rule`](crate::CuttingPlane::with_rule) runs a [`Rule`] of your own, and supplies the rest: the
//! box, the checks on the oracle, the deletion of cuts, the bound and its proof. No verdict depends on the rule.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;
use ndarray::ArrayView1;

use super::model::Kind;
pub use super::model::Model;
use super::proof::Aggregate;
use crate::proximal::Trial;

/// What has happened since a rule last chose. Values are relative to the best one, as if minimising.
#[derive(Debug, Clone, Default)]
pub struct News {
    /// The last query, as `z`. It is the origin if the origin moved.
    pub(crate) query: Vec<f64>,
    /// The objective at the last query; `None` if the point was infeasible or the oracle told too little.
    pub value: Option<f64>,
    /// Its distance from the origin of that time, in the region's units.
    pub(crate) distance: f64,
    /// How far the objective there lay above what the earlier cuts said.
    pub(crate) surprise: f64,
    /// How much better that was than the best before; zero if the best point stayed.
    pub gain: f64,
    /// The columns that hold the last reply's cuts. A repeated cut has its old column.
    pub(crate) columns: Vec<usize>,
    /// The best bound known within the present box; −∞ if none.
    pub lower: f64,
    /// Whether a bound is proven, so that the cuts have a minimum without the box.
    pub is_bounded: bool,
    /// The number of calls so far.
    pub call: usize,
    /// The gap at which the run ends.
    pub tolerance: f64,
}

impl News {
    /// How much the last reply's cuts change over one unit of every variable.
    pub(crate) fn steepness(&self, model: &Model) -> f64 {
        let is_objective = |j: &&usize| model.records[**j].kind != Kind::Feasibility;
        model.sizes[model.level_column()]
            + self.columns.iter().filter(is_objective).map(|&j| model.sizes[j]).sum::<f64>()
    }

    /// How the last query fared against the decrease that was `predicted`; `None` if it has no value.
    pub(crate) fn trial(&self, model: &Model, predicted: f64) -> Option<Trial> {
        // Of each component's new cuts, the highest at the query counts: its height there, and its error.
        let mut tops = vec![(f64::NEG_INFINITY, 0.0); model.components];
        for &j in &self.columns {
            let height = model.matrix.dot(j, &self.query) - model.rhs[j];
            if let Kind::Optimality(k) = model.records[j].kind
                && height > tops[k].0
            {
                tops[k] = (height, model.rhs[j]);
            }
        }
        Some(Trial { predicted, actual: self.gain - self.value?, error: tops.iter().map(|top| top.1).sum() })
    }

    /// The gap within the box, or a guess at it while there is no bound.
    pub(crate) fn gap(&self, model: &Model) -> f64 {
        if self.lower.is_finite() { -self.lower } else { self.steepness(model) }.max(self.tolerance)
    }
}

/// A rule's choice. The default names no point, and the minimiser of the cuts is then asked.
#[derive(Debug, Default)]
pub struct Proposal {
    /// The next query, as `z`; `None` if the rule sees nothing in the box that is worth a call.
    pub(crate) z: Option<Vec<f64>>,
    /// Its weights on the cuts, if it has any. They give the bounds and decide which cuts are kept.
    pub(crate) aggregate: Option<Aggregate>,
    /// The cuts' minimum within the box, if the query belongs wherever they lead, so that the box should make way.
    pub(crate) minimum: Option<Vec<f64>>,
}

impl Proposal {
    /// Asks at `z`, or at the nearest point of the box. The entries for the components may be left out.
    ///
    /// A `z` that is too short, is not finite or breaks the known constraints names no point.
    pub fn at(model: &Model, z: ArrayView1<'_, f64>) -> Self {
        let is_sound = z.len() >= model.dimension && z.iter().all(|entry| entry.is_finite());
        let z = is_sound.then(|| model.relative(&model.absolute(&z.to_vec()))).filter(|z| model.admits(z));
        if z.is_none() {
            tracing::warn!("the rule's point is not allowed, so the minimiser of the cuts is asked");
        }
        Self { z, ..Self::default() }
    }
}

/// Chooses queries. It is first asked once there is a feasible point at which every component has a cut.
///
/// Between calls, cuts come and go, the best point moves and the box grows. The same news may come again with a larger
/// box. After several queries that tell nothing new, the minimiser of the cuts is asked in place of the rule's point.
pub trait Rule: Send {
    /// The next query. An error ends the run with its best so far.
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError>;

    /// The factorisations so far, for the count of work.
    fn factorizations(&self) -> usize {
        0
    }

    /// Whether, under a linear objective, the minimiser of the cuts should be asked until a feasible point is known.
    /// Otherwise the centre of the largest ball is.
    fn starts_outside(&self) -> bool {
        false
    }

    /// Whether its points must be asked as they are. Otherwise a query may be moved towards the best point, or
    /// be replaced after several that told nothing new.
    fn keeps_queries(&self) -> bool {
        false
    }

    /// The number of an only component's cuts beyond which the lightest should be aggregated, if it has one.
    fn most_cuts(&self, _model: &Model) -> Option<usize> {
        None
    }

    /// Adds what it has learnt, beyond the cuts, to `snapshot`.
    fn save(&self, _model: &Model, _snapshot: &mut Snapshot) {}

    /// Takes what it recognises in `snapshot`, from which `model` was built. It has not proposed yet.
    fn load(&mut self, _model: &Model, _snapshot: &Snapshot) {}
}
