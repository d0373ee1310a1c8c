//! What the records of a checkpoint say. The names of their fields are part of the format.

use cutplane_core::{Outcome, Query, Reply, Snapshot, Status, Tag, Work};
use ndarray::Array2;
use serde::{Deserialize, Serialize};

/// One fact about a run of a method.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Entry {
    /// A call of the oracle that came after the run's snapshot, if it has one.
    Call(Call),
    /// The oracle's [note](cutplane_core::Oracle::note) on a call that the snapshot has replaced.
    Note(Tag),
    /// The method's state.
    Snapshot(Snapshot),
    /// How the run ended, at its snapshot.
    Ending(Ending),
}

/// A query and its reply.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Call {
    /// The query's point.
    pub point: Vec<f64>,
    /// The query's weight on right-hand sides.
    pub cost_weight: f64,
    /// The query's threshold.
    pub threshold: f64,
    /// Whether the query wanted an exhaustive reply.
    pub wants_exhaustive: bool,
    /// The oracle's reply.
    pub reply: Reply,
    /// The oracle's note on the call.
    pub note: Option<Tag>,
    /// The method's work before the call; `None` if the query was not the method's.
    pub work: Option<Work>,
}

impl Call {
    /// The call that gave `reply` to `query`.
    pub fn new(query: &Query, reply: Reply, note: Option<Tag>, work: Option<Work>) -> Self {
        let Query { cost_weight, threshold, wants_exhaustive, .. } = *query;
        Self { point: query.point.to_vec(), cost_weight, threshold, wants_exhaustive, reply, note, work }
    }

    /// Whether its reply is a true one to `query`, though it may be partial where that asks for more.
    pub fn bears_on(&self, query: &Query) -> bool {
        query.point.iter().eq(&self.point) && query.cost_weight == self.cost_weight && query.threshold <= self.threshold
    }

    /// Whether its reply gives all that `query` asks for.
    pub fn answers(&self, query: &Query) -> bool {
        self.bears_on(query) && (self.wants_exhaustive || self.reply.exhaustive || !query.wants_exhaustive)
    }
}

/// An [`Outcome`], and a digest of the settings under which it holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Ending {
    settings: u64,
    status: Status,
    objective: Option<f64>,
    bound: Option<f64>,
    #[serde(default)]
    estimate: Option<f64>,
    residual: Option<f64>,
    point: Vec<f64>,
    ray: Option<Vec<f64>>,
    constraint_weights: Vec<f64>,
    cut_weights: Vec<(Tag, f64)>,
    /// Each with its rows, its columns, and its entries row after row.
    matrix_weights: Vec<(Tag, usize, usize, Vec<f64>)>,
    work: Work,
}

impl Ending {
    /// `outcome`, as it was reached under `settings`.
    pub fn new(outcome: &Outcome, settings: u64) -> Self {
        let Outcome { status, objective, bound, estimate, residual, work, .. } = *outcome;
        let listed = |(tag, factor): &(Tag, Array2<f64>)| {
            (tag.clone(), factor.nrows(), factor.ncols(), factor.iter().copied().collect())
        };
        Self {
            settings,
            status,
            objective,
            bound,
            estimate,
            residual,
            point: outcome.point.to_vec(),
            ray: outcome.ray.as_ref().map(|ray| ray.to_vec()),
            constraint_weights: outcome.constraint_weights.to_vec(),
            cut_weights: outcome.cut_weights.clone(),
            matrix_weights: outcome.matrix_weights.iter().map(listed).collect(),
            work,
        }
    }

    /// The outcome, under the name of `method`, if it was reached under these `settings`.
    pub fn outcome(self, method: &'static str, settings: u64) -> Option<Outcome> {
        let shaped =
            |(tag, rows, columns, entries)| Some((tag, Array2::from_shape_vec((rows, columns), entries).ok()?));
        let mut outcome = Outcome::new(self.status, method, self.point.into());
        (outcome.objective, outcome.bound, outcome.residual) = (self.objective, self.bound, self.residual);
        outcome.estimate = self.estimate;
        (outcome.ray, outcome.constraint_weights) = (self.ray.map(Into::into), self.constraint_weights.into());
        (outcome.cut_weights, outcome.work) = (self.cut_weights, self.work);
        outcome.matrix_weights = self.matrix_weights.into_iter().map(shaped).collect::<Option<_>>()?;
        (self.settings == settings).then_some(outcome)
    }
}
