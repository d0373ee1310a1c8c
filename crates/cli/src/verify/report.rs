//! What `cutplane verify` prints.

use std::io::{self, Write};

use cutplane::Status;
use cutplane::formats::SavedSolution;
use cutplane::verify::{Place, Rejection};
use serde::Serialize;

use super::matching::Axis;
use crate::console::{self, printable};
use crate::failure::Failure;
use crate::report::figure;

/// The most violations that are listed.
const LISTED: usize = 10;

#[derive(Clone, Serialize)]
struct Violation {
    kind: Option<&'static str>,
    name: Option<String>,
    condition: String,
    relative_error: Option<f64>,
}

/// The conditions that do not hold.
#[derive(Clone, Default, Serialize)]
pub(super) struct Found {
    #[serde(rename = "violations")]
    pub count: usize,
    worst: Vec<Violation>,
}

impl Found {
    /// Counts a violation at a `place`, such as `("row", "IRON")`. The worst must come first.
    pub fn add(&mut self, place: Option<(&'static str, &str)>, condition: &str, relative_error: Option<f64>) {
        self.count += 1;
        if self.worst.len() < LISTED {
            let (kind, name) = place.map(|(kind, name)| (kind, name.to_owned())).unzip();
            let relative_error = relative_error.filter(|error| error.is_finite());
            self.worst.push(Violation { kind, name, condition: condition.to_owned(), relative_error });
        }
    }

    /// These and the violations of a `check`, whose rows and columns lie along these axes.
    pub fn with(mut self, check: Result<(), Rejection>, [rows, columns]: [Axis<'_>; 2]) -> Self {
        let Err(rejection) = check else { return self };
        for violation in &rejection.worst {
            let place = match violation.place {
                Place::Row(index) => Some((rows.noun, rows.name(index))),
                Place::Column(index) => Some((columns.noun, columns.name(index))),
                _ => None,
            };
            let place = place.as_ref().map(|(noun, name)| (*noun, name.as_str()));
            self.add(place, violation.condition, Some(violation.relative_error));
        }
        self.count += rejection.count - rejection.worst.len();
        self
    }
}

#[derive(Serialize)]
pub(super) struct Report {
    status: Status,
    objective: Option<f64>,
    bound: Option<f64>,
    tolerance: f64,
    /// The least tolerance that was found to suffice.
    pub holds_at: Option<f64>,
    #[serde(flatten)]
    pub found: Found,
    pub notes: Vec<String>,
    warnings: Vec<String>,
}

impl Report {
    pub fn new(saved: &SavedSolution, tolerance: f64, warnings: Vec<String>) -> Self {
        let (status, objective, bound) = (saved.status, saved.objective, saved.bound);
        Self {
            status,
            objective,
            bound,
            tolerance,
            holds_at: None,
            found: Found::default(),
            notes: Vec::new(),
            warnings,
        }
    }

    pub fn is_accepted(&self) -> bool {
        self.found.count == 0
    }

    pub fn print(&mut self, as_json: bool) -> Result<(), Failure> {
        if let Some(looser) = self.holds_at.filter(|_| !self.is_accepted()) {
            self.notes.push(format!(
                "it holds at the looser tolerance {looser:e}; if it was solved to that, pass --tolerance {looser:e}"
            ));
        }
        if self.is_accepted() && !self.status.is_verdict() {
            self.notes.push(format!("{} is no verdict: only a point or a bound, if any, was checked", self.status));
        }
        console::print(|out| if as_json { self.write_json(out) } else { self.write_summary(out) })
    }

    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Judged<'a> {
            accepted: bool,
            #[serde(flatten)]
            report: &'a Report,
        }
        writeln!(out, "{}", serde_json::to_string(&Judged { accepted: self.is_accepted(), report: self })?)
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = |label: &str, text: String| writeln!(out, "{label:<10} {}", printable(&text));
        let Self { tolerance, found, .. } = self;
        let result = match self.holds_at.filter(|least| least < tolerance) {
            _ if !self.is_accepted() => format!("rejected at tolerance {tolerance:e}"),
            Some(least) => format!("accepted at tolerance {tolerance:e}; it holds down to {least:e}"),
            None => format!("accepted at tolerance {tolerance:e}"),
        };
        line("result", result)?;
        line("status", self.status.to_string())?;
        for (label, value) in [("objective", self.objective), ("bound", self.bound)] {
            value.into_iter().try_for_each(|value| line(label, figure(value)))?;
        }
        for Violation { kind, name, condition, relative_error } in &found.worst {
            let place = kind.zip(name.as_ref()).map(|(kind, name)| format!("{kind} {name}: ")).unwrap_or_default();
            let error = relative_error.map(|error| format!(" (relative error {error:.1e})")).unwrap_or_default();
            line("violation", format!("{place}{condition}{error}"))?;
        }
        if found.count > found.worst.len() {
            line("", format!("and {} more", found.count - found.worst.len()))?;
        }
        self.notes.iter().try_for_each(|note| line("note", note.clone()))
    }
}
