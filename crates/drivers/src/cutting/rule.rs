//! The one thing in which the cutting-plane methods differ: where they ask next.

use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use super::model::{Kind, Model};
use super::proof::Aggregate;
use crate::proximal::Trial;

/// What has happened since a rule last chose. Values are relative to the model's base, as if minimising.
#[derive(Debug, Clone, Default)]
pub(crate) struct News {
    /// The last query, as `z`. It is the origin if the origin moved.
    pub query: Vec<f64>,
    /// The objective there; `None` if the point was infeasible or the oracle told too little.
    pub value: Option<f64>,
    /// Its distance from the origin of that time, in the region's units.
    pub distance: f64,
    /// How far the objective there lay above what the earlier cuts said.
    pub surprise: f64,
    /// How much better that was than the best before; zero if the origin stayed.
    pub gain: f64,
    /// The columns that hold the last reply's cuts. A repeated cut has its old column.
    pub columns: Vec<usize>,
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
    pub fn steepness(&self, model: &Model) -> f64 {
        let is_objective = |j: &&usize| model.records[**j].kind != Kind::Feasibility;
        model.sizes[model.level_column()]
            + self.columns.iter().filter(is_objective).map(|&j| model.sizes[j]).sum::<f64>()
    }

    /// How the last query fared against the decrease that was `predicted`; `None` if it has no value.
    pub fn trial(&self, model: &Model, predicted: f64) -> Option<Trial> {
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
    pub fn gap(&self, model: &Model) -> f64 {
        if self.lower.is_finite() { -self.lower } else { self.steepness(model) }.max(self.tolerance)
    }
}

/// A rule's choice.
#[derive(Debug, Default)]
pub(crate) struct Proposal {
    /// The next query, as `z`; `None` if the rule sees nothing in the box that is worth a call.
    pub z: Option<Vec<f64>>,
    /// Its weights on the cuts, if it has any. They give the bounds and decide which cuts are kept.
    pub aggregate: Option<Aggregate>,
    /// The cuts' minimum within the box, if the query belongs wherever they lead, so that the box should make way.
    pub minimum: Option<Vec<f64>>,
}

/// Chooses queries. It is first asked once the origin is feasible and every component has a cut.
///
/// The origin is the best point so far, and the objective there is the model's base, so the upper bound is zero.
/// Between calls, columns come and go, the origin moves and the box grows. After a proposal without a point, the
/// same news may come again with a larger box.
pub(crate) trait Rule: std::fmt::Debug + Send {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError>;

    /// The Newton steps so far.
    fn factorizations(&self) -> usize;

    /// The number of cuts beyond which they should be aggregated, if it has one.
    fn most_cuts(&self, _model: &Model) -> Option<usize> {
        None
    }

    /// Adds what it has learnt, beyond the cuts, to `snapshot`.
    fn save(&self, _model: &Model, _snapshot: &mut Snapshot) {}

    /// Takes what it recognises in `snapshot`, from which `model` was built. It has not proposed yet.
    fn load(&mut self, _model: &Model, _snapshot: &Snapshot) {}
}
