//! Running `cutplane solve --json`.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::Value;

use super::process::{self, Transcript};
use super::report::{error, figure};
use super::{Bench, repeat, statistics};

/// One run's report. A run that printed none has the status `failed`, and times that are not numbers.
#[derive(Clone)]
pub struct Run {
    pub status: String,
    pub objective: Option<f64>,
    pub bound: Option<f64>,
    pub gap: Option<f64>,
    pub oracle_calls: u64,
    pub factorizations: u64,
    pub read_seconds: f64,
    pub solve_seconds: f64,
    /// The part of it that the blocks of a decomposition took.
    pub block_seconds: f64,
    /// From the start of the process to its end, where that was timed.
    pub process_seconds: f64,
    pub megabytes: f64,
}

impl Run {
    pub fn of(report: &Value, megabytes: f64) -> Self {
        let seconds = |field: &str| report[field].as_f64().unwrap_or(f64::NAN);
        Self {
            status: report["status"].as_str().unwrap_or("failed").to_owned(),
            objective: report["objective"].as_f64(),
            bound: report["bound"].as_f64(),
            gap: report["gap"].as_f64(),
            oracle_calls: report["oracle_calls"].as_u64().unwrap_or(0),
            factorizations: report["factorizations"].as_u64().unwrap_or(0),
            read_seconds: seconds("read_seconds"),
            solve_seconds: seconds("solve_seconds"),
            block_seconds: seconds("block_seconds"),
            process_seconds: f64::NAN,
            megabytes,
        }
    }

    pub fn has_verdict(&self) -> bool {
        self.optimum().is_some() || matches!(self.status.as_str(), "feasible" | "infeasible" | "unbounded")
    }

    /// The objective, if it is claimed to be optimal.
    pub fn optimum(&self) -> Option<f64> {
        self.objective.filter(|_| self.status == "optimal")
    }

    /// The relative error of the optimum, if there is one and something to compare it with.
    pub fn error(&self, reference: Option<f64>) -> Option<f64> {
        Some(statistics::relative_error(self.optimum()?, reference?))
    }

    /// Its time, unless it found no optimum, or one that `reference` contradicts.
    pub fn seconds_if_right(&self, reference: Option<f64>, tolerance: f64) -> Option<f64> {
        let is_close = self.error(reference).is_none_or(|error| error <= tolerance);
        self.optimum().filter(|_| is_close).map(|_| self.solve_seconds)
    }

    /// The error for a table, or the status where that is not `optimal`.
    pub fn error_cell(&self, reference: Option<f64>) -> String {
        if self.optimum().is_some() { error(self.error(reference)) } else { self.status.clone() }
    }
}

/// The fastest of a few solves.
pub fn solve(bench: &Bench, file: &Path, flags: &[String]) -> Result<Run> {
    solve_within(bench, file, flags, bench.options.cap)
}

pub fn solve_within(bench: &Bench, file: &Path, flags: &[String], limit: Duration) -> Result<Run> {
    let once = || solve_by(bench.cutplane(), file, flags, limit.min(bench.options.cap));
    repeat::fastest(bench.options.repeats, once, |run| run.has_verdict().then_some(run.solve_seconds))
}

pub fn solve_once(bench: &Bench, file: &Path, flags: &[&str]) -> Result<Run> {
    solve_by(bench.cutplane(), file, &with(&[], flags), bench.options.cap)
}

/// One solve by a `command` that takes the arguments of `cutplane`.
pub fn solve_by(mut command: Command, file: &Path, flags: &[String], limit: Duration) -> Result<Run> {
    command.arg("solve").arg(file).args(["--json", "--time-limit", &limit.as_secs_f64().to_string()]).args(flags);
    let subject = format!("{} {}", file.file_name().unwrap_or_default().display(), flags.join(" "));
    let launched = Instant::now();
    let (report, megabytes) = report_of(command, limit, &subject)?;
    let run = Run { process_seconds: launched.elapsed().as_secs_f64(), ..Run::of(&report, megabytes) };
    eprintln!("{}: {} in {} s", subject.trim_end(), run.status, figure(run.solve_seconds));
    Ok(run)
}

/// `flags`, and `more` after them.
pub fn with(flags: &[String], more: &[&str]) -> Vec<String> {
    flags.iter().cloned().chain(more.iter().map(|&flag| flag.to_owned())).collect()
}

/// What `command` reports on its `subject`, or null if it prints no report, and its peak memory in megabytes.
pub fn report_of(command: Command, limit: Duration, subject: &str) -> Result<(Value, f64)> {
    let transcript = process::watch(command, None, limit)?;
    let report = find_report(&transcript).unwrap_or_else(|| {
        eprintln!("no report on {subject}: {}", transcript.last_words());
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
