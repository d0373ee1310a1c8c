//! What standard output says about a run: a summary for people, or one JSON object for programs.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use cutplane::model::{Summary, counts};
use cutplane::{Outcome, Progress, Sense, Work};
use serde::Serialize;

use crate::console::{self, printable};
use crate::failure::Failure;

/// The fields of `--json`. Scripts rely on their names.
#[derive(Serialize, Clone)]
pub(crate) struct Report {
    #[serde(flatten)]
    summary: Summary,
    read_seconds: f64,
    solve_seconds: f64,
    /// The part of the solving time that the blocks of a decomposition took, messages included.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block_seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub detection_seconds: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sample: Option<Sample>,
    #[serde(flatten)]
    pub measures: BTreeMap<&'static str, f64>,
    #[serde(flatten)]
    oracle: Option<OracleFigures>,
    pub warnings: Vec<String>,
    /// A phrase on what was solved, for the summary.
    #[serde(skip)]
    model: Option<String>,
}

/// The scenarios that the figures hold for, where those are not the model's own.
#[derive(Serialize, Clone, Copy)]
pub(crate) struct Sample {
    pub size: usize,
    pub seed: u64,
}

/// The further fields of a run on an oracle.
#[derive(Serialize, Clone, Copy)]
pub(crate) struct OracleFigures {
    /// The part of the solving time that the oracle took.
    pub oracle_seconds: f64,
    pub residual: Option<f64>,
    pub sense: Sense,
    /// The optimal value, if it was known beforehand.
    pub optimum: Option<f64>,
}

/// What is known about a problem before it is solved.
pub(crate) struct Reading {
    /// A phrase on what was read, unless reading was cut short.
    pub model: Option<String>,
    pub time: Duration,
    pub warnings: Vec<String>,
}

impl Report {
    pub fn new(reading: Reading, summary: Summary, solve_time: Duration) -> Self {
        Self {
            summary,
            read_seconds: reading.time.as_secs_f64(),
            solve_seconds: solve_time.as_secs_f64(),
            block_seconds: None,
            detection_seconds: None,
            sample: None,
            measures: BTreeMap::new(),
            oracle: None,
            warnings: reading.warnings.iter().map(|warning| printable(warning)).collect(),
            model: reading.model,
        }
    }

    pub fn of_oracle(reading: Reading, outcome: &Outcome, figures: OracleFigures, solve_time: Duration) -> Self {
        Self { oracle: Some(figures), ..Self::new(reading, outcome.into(), solve_time) }
    }

    /// Whether the run reached a verdict, or at least took a step.
    pub fn has_work(&self) -> bool {
        self.summary.status.is_verdict() || self.summary.work.iterations > 0 || self.summary.work.oracle_calls > 0
    }

    /// Whether that work left something for a solution file: a verdict, a point, a bound, or an oracle's cuts.
    pub fn has_result(&self) -> bool {
        let has_figure = self.summary.objective.is_some() || self.summary.bound.is_some();
        self.has_work() && (self.summary.status.is_verdict() || has_figure || self.oracle.is_some())
    }

    /// The end of the run, as the last step of its history.
    pub fn as_progress(&self) -> Progress {
        let mut end = Progress::default();
        (end.objective, end.bound, end.work, end.seconds) =
            (self.summary.objective, self.summary.bound, self.summary.work, self.solve_seconds);
        end
    }

    /// `maxquad: optimal (level)`.
    pub fn headline(&self, name: &str) -> String {
        format!("{name}: {} ({})", self.summary.status, self.summary.method)
    }

    pub fn print(&self, as_json: bool) -> Result<(), Failure> {
        console::print(|out| if as_json { self.write_json(out) } else { self.write_summary(out) })
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", serde_json::to_string(self)?)
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let Work { iterations, factorizations, oracle_calls, cuts, .. } = self.summary.work;
        let work = [
            (iterations, if self.summary.nodes.is_some() { "node" } else { "iteration" }),
            (factorizations, "factorization"),
            (oracle_calls, "oracle call"),
            (cuts, "cut"),
        ];
        let lines = [
            ("model", self.model.clone()),
            (
                "sample",
                self.sample.map(|Sample { size, seed }| format!("size {size}, seed {seed}; an estimate of the model")),
            ),
            ("status", Some(self.summary.status.to_string())),
            ("objective", self.summary.objective.map(figure)),
            ("bound", self.summary.bound.map(figure)),
            ("estimate", self.summary.estimate.map(|estimate| figure(estimate) + " (not proven)")),
            ("gap", self.summary.gap.map(|gap| format!("{gap:.1e}"))),
            ("residual", self.oracle.and_then(|oracle| oracle.residual).map(|residual| format!("{residual:.1e}"))),
            ("optimum", self.oracle.and_then(|oracle| oracle.optimum).map(|known| figure(known) + " (known)")),
            ("method", Some(self.summary.method.to_owned())),
            ("work", Some(counts(work))),
            ("time", Some(self.times())),
        ];
        let measures = self.measures.iter().map(|(&label, &value)| (label, figure(value)));
        let mut present = lines.into_iter().filter_map(|(label, text)| Some((label, text?))).chain(measures);
        present.try_for_each(|(label, text)| writeln!(out, "{label:<10} {}", printable(&text)))
    }

    fn times(&self) -> String {
        match self.oracle {
            Some(oracle) => {
                format!("{:.3} s solving, {:.3} s of it in the oracle", self.solve_seconds, oracle.oracle_seconds)
            }
            None => format!("{:.3} s reading, {:.3} s solving", self.read_seconds, self.solve_seconds),
        }
    }
}

/// `value` to ten significant digits, with an exponent only if it is very large or small.
pub(crate) fn figure(value: f64) -> String {
    let rounded = format!("{value:.9e}").parse().unwrap_or(value) + 0.0;
    if rounded == 0.0 || (1e-4..1e10).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_have_ten_digits_and_no_noise() {
        let shown = [172.145_566_677, 15.999_999_999_97, -0.0, -1e12, 2.5e-9].map(figure);
        assert_eq!(shown, ["172.1455667", "16", "0", "-1e12", "2.5e-9"]);
    }
}
