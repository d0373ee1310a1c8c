//! The exchange between a method and an oracle.

use ndarray::Array1;
use serde::{Deserialize, Serialize};

use crate::error::into_vec;
use crate::{Cut, Normal, Tag};

/// Whatever made an oracle fail.
pub type OracleError = Box<dyn std::error::Error + Send + Sync>;

/// A question to an oracle: what is wrong with this point?
///
/// The feasibility cuts asked for are those with `cost_weight·rhs − normal·point < threshold`. With the usual
/// weight of one and threshold of zero, those are the cuts that the point violates. With weight zero, `point` is a
/// direction: that is Farkas pricing.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// The point.
    pub point: Array1<f64>,
    /// The absolute error in the value that would do no harm. An exact oracle ignores it.
    pub accuracy: f64,
    /// The most cuts that the method has use for.
    pub max_cuts: usize,
    /// The weight on a cut's right-hand side, which is a column's cost. Never negative.
    pub cost_weight: f64,
    /// How violated a cut must be to be wanted. Never positive.
    pub threshold: f64,
    /// Whether the method needs an exhaustive reply to go on. Otherwise a quick, partial search will do.
    pub wants_exhaustive: bool,
    /// Whether the method may use a cut's [`Curve`](crate::Curve). Any method takes such a cut, if only by its tangent.
    pub takes_curved: bool,
    /// Whether the method takes semidefinite cuts. Others refuse them.
    pub takes_semidefinite: bool,
}

impl Query {
    /// Asks for an exact and exhaustive reply at `point`.
    pub fn at(point: impl Into<Array1<f64>>) -> Self {
        Self {
            point: point.into(),
            accuracy: 0.0,
            max_cuts: usize::MAX,
            cost_weight: 1.0,
            threshold: 0.0,
            wants_exhaustive: true,
            takes_curved: false,
            takes_semidefinite: false,
        }
    }
}

/// An oracle's answer to a [`Query`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reply {
    /// The exact value of `Σ fₖ` at the point, or one that the true value is no worse than.
    pub value: Option<f64>,
    /// Cuts of any kind, best first.
    pub cuts: Vec<Cut>,
    /// Whether the search was complete: had there been a violated feasibility cut, `cuts` would hold one.
    /// Cuts with a weight limit may stay violated, so those that were given before do not count.
    pub exhaustive: bool,
    /// Another point, which the oracle allows.
    #[serde(default)]
    pub feasible_point: Option<FeasiblePoint>,
    /// An objective that some allowed point is said to reach, as a pricer's Lagrangian bound is reached by some duals.
    /// It may steer a method, but no verdict rests on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attainable: Option<f64>,
}

/// A point that an oracle allows without being asked, such as a repair of the query's.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FeasiblePoint {
    /// The point.
    pub point: Vec<f64>,
    /// A value of `Σ fₖ` there: the true value is no worse. A problem without components needs none.
    pub value: Option<f64>,
}

impl Reply {
    /// The exact `value` of a function of one component, and a subgradient, at an allowed point.
    pub fn subgradient(value: f64, slope: impl Into<Normal>) -> Self {
        Self::cuts([Cut::optimality(0, value, slope)]).with_value(value)
    }

    /// The `cuts` that an exhaustive search found. None means that nothing is wrong with the point.
    pub fn cuts(cuts: impl IntoIterator<Item = Cut>) -> Self {
        Self { value: None, cuts: cuts.into_iter().collect(), exhaustive: true, feasible_point: None, attainable: None }
    }

    /// Gives the exact `value` at the point, or one that the true value is no worse than.
    pub fn with_value(self, value: f64) -> Self {
        Self { value: Some(value), ..self }
    }

    /// Offers another `point` that the oracle allows, with the `value` of the components there, if any.
    ///
    /// It becomes the incumbent if it is better, and satisfies the problem's bounds and known constraints.
    pub fn with_feasible_point(self, point: impl Into<Array1<f64>>, value: Option<f64>) -> Self {
        Self { feasible_point: Some(FeasiblePoint { point: into_vec(point), value }), ..self }
    }

    /// Says that the search was partial, so that violated cuts may have been missed.
    pub fn partial(self) -> Self {
        Self { exhaustive: false, ..self }
    }
}

/// Says what is wrong with a point.
pub trait Oracle {
    /// Answers one query.
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError>;

    /// What the last call, which gave `reply`, added to the oracle's own state. A checkpoint keeps every such note.
    ///
    /// Only an oracle whose later replies or tags depend on earlier calls needs this.
    fn note(&self, _reply: &Reply) -> Result<Option<Tag>, OracleError> {
        Ok(None)
    }

    /// Takes up a [`note`](Self::note) in place of its call. A resumed solve gives all of them, in order.
    fn recall(&mut self, _note: &Tag) -> Result<(), OracleError> {
        Ok(())
    }
}

impl<F: FnMut(&Query) -> Result<Reply, OracleError>> Oracle for F {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        self(query)
    }
}
