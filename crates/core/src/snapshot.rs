//! What a method knows between two calls of the oracle, in terms that outlast its implementation.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{Cut, Status, Work};

/// A cut that a method holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeldCut {
    /// The cut, as if it answered a query at the centre of its [`Snapshot`].
    pub cut: Cut,
    /// Its latest weight. In column generation this is the column's value.
    #[serde(default)]
    pub weight: f64,
}

impl HeldCut {
    /// `cut` with its `weight`.
    pub fn new(cut: Cut, weight: f64) -> Self {
        Self { cut, weight }
    }
}

/// The best point with an exact value.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Incumbent {
    /// The point.
    pub point: Vec<f64>,
    /// The oracle's value there: `Σ fₖ` alone, without the known part of the objective.
    pub value: f64,
}

impl Incumbent {
    /// `point` with the oracle's `value` there.
    pub fn new(point: Vec<f64>, value: f64) -> Self {
        Self { point, value }
    }
}

/// The state of a run, in the problem's own sense and units. Every number in it is finite, so JSON can hold it.
///
/// The cuts and the incumbent are the oracle's work. All else only saves Newton steps: a reader recomputes bounds and
/// verdicts, and ignores the entries of `scalars` and `vectors` that it does not know.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Snapshot {
    /// The name of the method that ran.
    pub method: String,
    /// The point that the method works around: its best point, or its interior iterate.
    pub centre: Vec<f64>,
    /// The cuts held, oldest first. The values of optimality cuts are their heights at `centre`.
    pub cuts: Vec<HeldCut>,
    /// The latest weight of each known constraint; empty if there are none yet.
    pub constraint_weights: Vec<f64>,
    /// The best point with an exact value.
    pub incumbent: Option<Incumbent>,
    /// The point of the query that awaits its reply.
    pub query: Option<Vec<f64>>,
    /// How the run ended, if it has.
    pub status: Option<Status>,
    /// The best proven bound, for display.
    pub bound: Option<f64>,
    /// The work so far.
    pub work: Work,
    /// The method's own numbers, by name.
    pub scalars: BTreeMap<String, f64>,
    /// The method's own arrays, by name.
    pub vectors: BTreeMap<String, Vec<f64>>,
}

impl Snapshot {
    /// A snapshot of `method` around `centre` that holds nothing yet.
    pub fn new(method: &str, centre: Vec<f64>) -> Self {
        Self { method: method.to_owned(), centre, ..Self::default() }
    }

    /// Keeps `value` under `name`, if it is finite.
    pub fn set_scalar(&mut self, name: &str, value: f64) {
        if value.is_finite() {
            self.scalars.insert(name.to_owned(), value);
        }
    }

    /// The finite number under `name`, if there is one.
    pub fn scalar(&self, name: &str) -> Option<f64> {
        self.scalars.get(name).copied().filter(|value| value.is_finite())
    }

    /// Keeps `values` under `name`, if all are finite.
    pub fn set_vector(&mut self, name: &str, values: Vec<f64>) {
        if values.iter().all(|value| value.is_finite()) {
            self.vectors.insert(name.to_owned(), values);
        }
    }

    /// The array under `name`, if it has `length` entries and all are finite.
    pub fn vector(&self, name: &str, length: usize) -> Option<&[f64]> {
        let values = self.vectors.get(name)?;
        (values.len() == length && values.iter().all(|value| value.is_finite())).then_some(values)
    }
}
