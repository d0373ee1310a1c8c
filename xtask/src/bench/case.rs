//! One problem, with what is known of it and the runs on it.

use std::ops::Index;
use std::path::PathBuf;

use serde_json::Value;

use super::bounded::Bounded;
use super::experiment::Experiment;
use super::race::PEER_TOLERANCE;
use super::run::{Run, SECONDS, SOLVER};
use super::statistics::relative_error;

#[derive(Clone, Default)]
pub struct Case {
    pub name: String,
    /// The collection that it comes from, or `generated`.
    pub group: String,
    /// Those of `cutplane`, or of whatever else the experiment runs.
    pub arguments: Vec<String>,
    pub file: PathBuf,
    /// The same model in a file that every peer reads, once there is one.
    pub plain_file: Option<PathBuf>,
    /// Its line of `expected.tsv`, or the like. The right `status` is `optimal` unless this names another, or `any`.
    pub known: Run,
    /// The optimum, as far as it is known from others.
    pub reference: Option<f64>,
    /// The seconds that cutplane gets.
    pub limit: f64,
    pub ours: Run,
    /// The other ways' runs, by name. Indexing the case gives one of them, or an empty run.
    pub others: Vec<(String, Run)>,
    pub experiment: &'static Experiment,
}

impl Case {
    pub fn new(name: impl Into<String>, arguments: &str) -> Self {
        Self { name: name.into(), arguments: arguments.split_whitespace().map(Into::into).collect(), ..Self::default() }
    }

    /// `cutplane solve FILE`.
    pub fn of_file(name: &str, group: &str, file: PathBuf) -> Self {
        let arguments = vec!["solve".into(), file.display().to_string()];
        Self { group: group.into(), arguments, file, ..Self::new(name, "") }
    }

    /// The same `solve`, of another file.
    pub fn reading(&self, file: PathBuf) -> Self {
        let mut case = Self { file, ..self.clone() };
        case.arguments[1] = case.file.display().to_string();
        case
    }

    pub fn measured(name: impl Into<String>, report: Value) -> Self {
        Self { ours: Run(report), ..Self::new(name, "") }
    }

    pub fn expected_status(&self) -> &str {
        self.known.0["status"].as_str().unwrap_or("optimal")
    }

    /// The relative error of a run's optimum, if there is one and something to compare it with.
    pub fn error(&self, run: &Run) -> Option<f64> {
        Some(relative_error(run.optimum()?, self.reference?))
    }

    /// Whether `run` has the right verdict, and an error within `tolerance`, or within the peers' if it is a peer's.
    pub fn agrees(&self, run: &Run, tolerance: f64) -> bool {
        let tolerance = if run.has(SOLVER) { PEER_TOLERANCE } else { tolerance };
        let is_close = self.error(run).is_none_or(|error| error <= tolerance);
        run.has_verdict() && (self.expected_status() == "any" || (run.status() == self.expected_status() && is_close))
    }

    pub fn accepts(&self, run: &Run) -> bool {
        (self.experiment.is_right)(self, run)
    }

    pub fn is_right(&self) -> bool {
        self.accepts(&self.ours)
    }

    /// Whether cutplane made a false claim. A limit, a stall or a failure makes none.
    pub fn is_wrong(&self) -> bool {
        self.ours.has_verdict() && !self.is_right()
    }

    /// The fastest peer's run.
    pub fn rival(&self) -> &Run {
        let peers = self.others.iter().map(|other| &other.1).filter(|run| run.has(SOLVER));
        peers.min_by(|a, b| a.number(SECONDS).total_cmp(&b.number(SECONDS))).unwrap_or(&NO_RUN)
    }

    /// A figure of `theirs` over ours.
    pub fn lead(&self, theirs: &Run, field: &str) -> Bounded {
        theirs.cost(field).over(self.is_right().then(|| self.ours.number(field)))
    }

    pub fn ratio(&self) -> Bounded {
        (self.experiment.ratio)(self)
    }
}

static NO_RUN: Run = Run(Value::Null);

impl Index<&str> for Case {
    type Output = Run;

    fn index(&self, way: &str) -> &Run {
        let fallback = if way == "cutplane" { &self.ours } else { &NO_RUN };
        self.others.iter().find(|other| other.0 == way).map_or(fallback, |other| &other.1)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_false_claim_is_wrong_but_a_stall_is_not() {
        for (expected, status, objective, is_right, is_wrong) in [
            ("optimal", Some("optimal"), Some(100.000_01), true, false),
            ("optimal", Some("optimal"), Some(100.001), false, true),
            ("optimal", Some("infeasible"), None, false, true),
            ("optimal", Some("stalled"), Some(100.0), false, false),
            ("optimal", Some("optimal"), None, false, false),
            ("optimal", None, None, false, false),
            ("any", Some("optimal"), Some(0.5), true, false),
            ("any", Some("infeasible"), None, true, false),
        ] {
            let run = Case::measured("a", json!({ "status": status, "objective": objective }));
            let case = Case { known: Run(json!({ "status": expected })), reference: Some(100.0), ..run };
            assert_eq!((case.is_right(), case.is_wrong()), (is_right, is_wrong), "{status:?} {objective:?}");
        }
    }
}
