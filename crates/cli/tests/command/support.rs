//! Running the command, and holding it to a table of expected answers.

use std::collections::HashMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// `cutplane solve`, to which arguments can be added.
pub fn solve() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutplane"));
    command.arg("solve");
    command
}

/// The directory of a published collection, or `None` if there is no data.
pub fn data(name: &str) -> Option<PathBuf> {
    let Some(root) = std::env::var_os("CUTPLANE_DATA").filter(|root| !root.is_empty()) else {
        // Unlike `eprintln!`, this gets past the test harness's capture.
        let notice = format!("skipped {name}: set CUTPLANE_DATA to a directory of instances\n");
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
        return None;
    };
    Some(Path::new(&root).join(name))
}

/// Under `nohup` a child would inherit an ignored SIGHUP. A handled one goes back to its default there.
pub fn let_children_heed_hangups() {
    #[cfg(unix)]
    {
        static HANDLED: std::sync::Once = std::sync::Once::new();
        HANDLED.call_once(|| {
            _ = signal_hook::flag::register(signal_hook::consts::SIGHUP, std::sync::Arc::default()).unwrap()
        });
    }
}

/// What a finished command left behind.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let_children_heed_hangups();
        command.output().unwrap().into()
    }

    /// Runs a `solve` of `file`, and asserts that `verify` with these `flags` accepts the solution.
    pub fn verified(solve: &mut Command, file: &Path, flags: &[&str]) -> Self {
        let directory = tempfile::tempdir().unwrap();
        let solution = directory.path().join("solution.json");
        let run = Self::of(solve.arg(file).arg("--solution").arg(&solution));
        if run.code != Some(2) {
            let mut verify = Command::new(env!("CARGO_BIN_EXE_cutplane"));
            let check = Self::of(verify.arg("verify").args([file, &solution]).args(flags));
            assert!(check.code == Some(0), "{}: {check:?}", file.display());
        }
        run
    }

    /// Standard output, which must be one JSON value and nothing else.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A line of an `expected.tsv`.
pub struct Expected {
    pub file: PathBuf,
    pub flags: Vec<String>,
    status: String,
    objective: Option<f64>,
    /// A part of what standard error must say.
    message: String,
}

impl Expected {
    /// The lines of the `expected.tsv` in `directory`, whose first line names the columns.
    pub fn table(directory: &Path) -> Vec<Self> {
        let text = fs::read_to_string(directory.join("expected.tsv")).unwrap();
        let (heading, lines) = text.split_once('\n').unwrap();
        let parse = |line: &str| {
            let cells: HashMap<_, _> = heading.split('\t').zip(line.split('\t')).collect();
            let cell = |column| cells.get(column).copied().unwrap_or_default();
            let (status, message) = (cell("status").to_owned(), cell("message").to_owned());
            let flags = cell("flags").split_whitespace().map(str::to_owned).collect();
            Self {
                file: directory.join(cell("file")),
                flags,
                status,
                objective: cell("objective").parse().ok(),
                message,
            }
        };
        lines.lines().map(parse).collect()
    }

    /// How a `run` with `--json` falls short, if it does, given a relative `tolerance` on the objective.
    pub fn shortfall(&self, run: &Run, tolerance: f64) -> Option<String> {
        let is_right = match run.code {
            // The instance lies within rounding of both verdicts.
            Some(0 | 1) if self.status == "any" => true,
            Some(1) => self.status == "time_limit" && run.json()["status"] == "time_limit",
            Some(2) => self.status == "error" && run.stdout.is_empty(),
            Some(0) => {
                let report = run.json();
                let is_close =
                    |expected| report["objective"].as_f64().is_some_and(|found| close(found, expected, tolerance));
                report["status"] == *self.status && self.objective.is_none_or(is_close)
            }
            _ => false,
        };
        (!is_right || !run.stderr.to_lowercase().contains(&self.message.to_lowercase())).then(|| {
            let Self { file, status, objective, message, .. } = self;
            format!("{}: expected {status} {objective:?} {message:?}, got {}{}", file.display(), run.stdout, run.stderr)
        })
    }
}

pub fn close(found: f64, expected: f64, tolerance: f64) -> bool {
    (found - expected).abs() <= tolerance * expected.abs().max(1.0)
}
