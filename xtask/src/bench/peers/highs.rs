//! HiGHS, through `highspy` and the script `run_highs.py`.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::Value;

use super::{Answer, Attempt, Peer};
use crate::bench::process::{self, Cue, Transcript};
use crate::setup::python::Python;
use crate::shell;

const SCRIPT: &str = "run_highs.py";
const ALGORITHMS: [&str; 3] = ["ipx", "hipo", "simplex"];

struct Highs {
    algorithm: &'static str,
    python: Python,
}

/// Those of HiGHS's algorithms that work here, and its description.
pub fn install(python: &Python) -> Result<(Vec<Box<dyn Peer>>, String)> {
    // The libraries that HiPO needs come in a package of their own, which not every platform has.
    python.install(&["highspy[extras]"]).or_else(|_| python.install(&["highspy"]))?;
    let output = shell::read(python.script(SCRIPT).arg("probe").args(ALGORITHMS))?;
    let description: Value = serde_json::from_str(output.lines().last().unwrap_or_default())?;
    let version = description["version"].as_str().context("highspy gave no version")?;
    let (working, missing): (Vec<_>, Vec<_>) = ALGORITHMS.into_iter().partition(|&name| description[name] == true);

    let mut note = format!("HiGHS {version} ({})", working.join(", "));
    if !missing.is_empty() {
        note += &format!(", which lacks {} here", missing.join(", "));
    }
    Ok((
        working.into_iter().map(|algorithm| Box::new(Highs { algorithm, python: python.clone() }) as _).collect(),
        note,
    ))
}

impl Peer for Highs {
    fn name(&self) -> String {
        format!("HiGHS {}", self.algorithm)
    }

    fn solve(&self, file: &Path, limit: Duration) -> Result<Attempt> {
        let mut command = self.python.script(SCRIPT);
        command.args(["solve", self.algorithm]).arg(file);
        // The script times the solve itself, so it need not wait for a word from here.
        let cue = Cue { ready: "model read", go: "", done: &[] };
        let transcript = process::watch(command, Some(&cue), limit)?;
        Ok(answer(&transcript).map_or_else(|| Attempt::unanswered(&transcript, limit), Attempt::Solved))
    }
}

fn answer(transcript: &Transcript) -> Option<Answer> {
    transcript.lines.iter().find_map(|line| {
        let report: Value = serde_json::from_str(&line.text).ok()?;
        let (objective, seconds) = (report["objective"].as_f64()?, report["seconds"].as_f64()?);
        Some(Answer { objective, seconds, megabytes: transcript.megabytes })
    })
}
