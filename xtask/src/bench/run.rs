//! What one solver did on one case.

use serde_json::Value;

use super::bounded::Bounded;
use super::report::figure;

pub const SECONDS: &str = "solve_seconds";
pub const READ_SECONDS: &str = "read_seconds";
pub const PROCESS_SECONDS: &str = "process_seconds";
pub const MEGABYTES: &str = "megabytes";
pub const CALLS: &str = "oracle_calls";
pub const FACTORIZATIONS: &str = "factorizations";
/// Only a peer's run has this field, which names it with its algorithm.
pub const SOLVER: &str = "solver";
/// The status of a run that came to its end, where no verdict is read.
pub const FINISHED: &str = "finished";

/// A report with the fields of `cutplane solve --json`, whoever made it. A figure that it lacks is not a number, and
/// without a status it has `failed`.
#[derive(Clone, Debug, Default)]
pub struct Run(pub Value);

impl Run {
    pub fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.0[field] = value.into();
        self
    }

    pub fn has(&self, field: &str) -> bool {
        !self.0[field].is_null()
    }

    pub fn number(&self, field: &str) -> f64 {
        self.0[field].as_f64().unwrap_or(f64::NAN)
    }

    pub fn text(&self, field: &str) -> String {
        self.0[field].as_str().unwrap_or("-").to_owned()
    }

    pub fn status(&self) -> &str {
        self.0["status"].as_str().unwrap_or("failed")
    }

    /// The objective, if it is claimed to be optimal.
    pub fn optimum(&self) -> Option<f64> {
        self.0["objective"].as_f64().filter(|_| self.status() == "optimal")
    }

    pub fn has_verdict(&self) -> bool {
        self.optimum().is_some() || matches!(self.status(), "feasible" | "infeasible" | "unbounded" | FINISHED)
    }

    /// Whether its bound lies beyond `optimum` by more than the relative `tolerance`.
    pub fn has_false_bound(&self, optimum: f64, tolerance: f64) -> bool {
        let sign = if self.0["sense"] == "maximize" { -1.0 } else { 1.0 };
        sign * (self.number("bound") - optimum) > tolerance * optimum.abs().max(1.0)
    }

    pub fn seconds_with_reading(&self) -> f64 {
        self.number(READ_SECONDS) + self.number(SECONDS)
    }

    /// What a verdict costs: at least this figure, if the run stopped short.
    pub fn cost(&self, field: &str) -> Bounded {
        Bounded { value: self.number(field), is_lower_bound: !self.has_verdict() }
    }

    pub fn figure(&self, field: &str) -> String {
        figure(self.number(field))
    }

    /// A figure that has no decimals if it is whole.
    pub fn count(&self, field: &str) -> String {
        if self.number(field).fract() == 0.0 { self.number(field).to_string() } else { self.figure(field) }
    }

    /// Its oracle calls, marked if it stopped short.
    pub fn calls(&self) -> String {
        format!("{}{}", self.cost(CALLS).mark(), self.count(CALLS))
    }
}
