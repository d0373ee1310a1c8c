//! Shortens the last queries of a run to the distance at which their cuts are most use.
//!
//! Once the best value is within the tolerance, what is missing is a bound: the cuts still fall gently along some
//! direction. Far along it a curved function is steep, and its cut there is useless. A query at which the function
//! has risen by about the tolerance stops the fall as well, and its cut stays tight at the best point.

use super::model::Model;
use super::rule::News;

/// Queries are held that predict less than this many tolerances, at where the function rises by this share of one.
const HELD_BELOW: f64 = 2.5;
const RISE: f64 = 0.75;

#[derive(Debug, Default)]
pub(crate) struct StepLimit {
    /// In the region's units.
    pub length: Option<f64>,
}

impl StepLimit {
    /// Learns from the last query, taking the function's rise above its tangent to be quadratic.
    pub fn learn(&mut self, model: &Model, news: &News) {
        let distance = news.distance;
        if distance > 0.0 && news.value.is_some() {
            let error: f64 = news.columns.iter().map(|&j| model.rhs[j]).sum();
            let error = if news.gain > 0.0 { news.surprise } else { error.min(news.surprise) };
            self.length = Some(distance * (RISE * news.tolerance / error.max(0.0)).sqrt().clamp(1e-2, 10.0));
        }
    }

    /// `z`, or the point towards it at the limit if the cuts predict no more than a few tolerances there.
    pub fn hold(&self, model: &Model, mut z: Vec<f64>, predicted_tolerances: f64) -> Vec<f64> {
        if predicted_tolerances.abs() > HELD_BELOW {
            return z;
        }
        let share = self.length.map_or(1.0, |length| (length / model.squared_length(&z).sqrt()).min(1.0));
        z.iter_mut().for_each(|value| *value *= share);
        z
    }
}
