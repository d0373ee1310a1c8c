//! What `cutplane verify` prints.

use std::io::{self, Write};

use cutplane::Status;
use cutplane::formats::SavedSolution;
use serde::Serialize;

use super::found::{Found, Violation};
use crate::console::{self, printable};
use crate::failure::Failure;
use crate::report::figure;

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
