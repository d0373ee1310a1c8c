//! Running `cutplane solve --json`.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::Result;
use serde_json::Value;

use super::process::{self, Transcript};
use super::{Bench, repeat, statistics, table};

/// One run's report. A run that printed none has the status `failed`, and times that are not numbers.
#[derive(Clone)]
pub struct Run {
    pub status: String,
    pub objective: Option<f64>,
    pub oracle_calls: u64,
    pub factorizations: u64,
    pub read_seconds: f64,
    pub solve_seconds: f64,
    /// The part of it that the blocks of a decomposition took.
    pub block_seconds: f64,
    pub megabytes: f64,
}

impl Run {
    pub fn has_verdict(&self) -> bool {
        matches!(self.status.as_str(), "optimal" | "feasible" | "infeasible" | "unbounded")
    }

    /// The objective, if it is claimed to be optimal.
    pub fn optimum(&self) -> Option<f64> {
        self.objective.filter(|_| self.status == "optimal")
    }

    /// The relative error of the optimum, if there is one and something to compare it with.
    pub fn error(&self, reference: Option<f64>) -> Option<f64> {
        Some(statistics::relative_error(self.optimum()?, reference?))
    }

    /// The error for a table, or the status where that is not `optimal`.
    pub fn error_cell(&self, reference: Option<f64>) -> String {
        if self.optimum().is_some() { table::error(self.error(reference)) } else { self.status.clone() }
    }
}

/// The fastest of a few solves.
pub fn solve(bench: &Bench, file: &Path, arguments: &[&str]) -> Result<Run> {
    let once = || solve_once(bench, file, arguments);
    let run = repeat::fastest(bench.options.repeats, once, |run| run.has_verdict().then_some(run.solve_seconds))?;
    let name = file.file_name().unwrap_or_default().display();
    eprintln!("{name}: cutplane {} in {} s", run.status, table::figure(run.solve_seconds));
    Ok(run)
}

pub fn solve_once(bench: &Bench, file: &Path, arguments: &[&str]) -> Result<Run> {
    solve_by(Command::new(&bench.product.executable), bench, file, arguments)
}

/// One solve by a `command` that takes the arguments of `cutplane`.
pub fn solve_by(mut command: Command, bench: &Bench, file: &Path, arguments: &[&str]) -> Result<Run> {
    let cap = bench.options.cap;
    command.arg("solve").arg(file).args(["--json", "--time-limit", &cap.as_secs_f64().to_string()]).args(arguments);
    let (report, megabytes) = report_of(command, cap, &file.display().to_string())?;
    Ok(Run {
        status: report["status"].as_str().unwrap_or("failed").to_owned(),
        objective: report["objective"].as_f64(),
        oracle_calls: report["oracle_calls"].as_u64().unwrap_or(0),
        factorizations: report["factorizations"].as_u64().unwrap_or(0),
        read_seconds: report["read_seconds"].as_f64().unwrap_or(f64::NAN),
        solve_seconds: report["solve_seconds"].as_f64().unwrap_or(f64::NAN),
        block_seconds: report["block_seconds"].as_f64().unwrap_or(f64::NAN),
        megabytes,
    })
}

/// What `command` reports on its `subject`, or null if it prints no report, and its peak memory in megabytes.
pub fn report_of(command: Command, limit: Duration, subject: &str) -> Result<(Value, f64)> {
    let transcript = process::watch(command, None, limit)?;
    let report = find_report(&transcript).unwrap_or_else(|| {
        eprintln!("cutplane gave no report on {subject}: {}", transcript.last_words());
        Value::Null
    });
    Ok((report, transcript.megabytes))
}

/// The JSON object, on one line or many, among any warnings.
fn find_report(transcript: &Transcript) -> Option<Value> {
    let lines = transcript.lines.iter().map(|line| line.text.as_str());
    let text: String = lines.skip_while(|text| !text.starts_with('{')).collect();
    serde_json::Deserializer::from_str(&text).into_iter().next()?.ok()
}
