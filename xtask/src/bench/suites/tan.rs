//! Runs the tan problem, and measures the violation of its solution apart from the solver.

use std::fs;

use anyhow::Result;
use serde_json::Value;

use crate::bench::ours::{self, Run};
use crate::bench::{Bench, repeat};

/// On the whole interval, the violation is measured at this many steps: a prime, so that they are not the solver's.
const CHECKING_STEPS: usize = 1_000_003;

/// The instance's name, for `--only`.
pub fn name(terms: usize, steps: Option<usize>) -> String {
    format!("tan-{terms}-{}", steps.map_or("interval".to_owned(), |steps| format!("{:e}", steps as f64)))
}

/// The fastest of a few runs of the log-barrier method, to a gap of 1e-10, and the largest violation.
pub fn solve(bench: &Bench, terms: usize, steps: Option<usize>) -> Result<(Run, Option<f64>)> {
    let (name, cap) = (name(terms, steps), bench.options.cap);
    let solution = bench.scratch.join("tan.json");
    eprintln!("{name}");
    let once = || {
        fs::write(&solution, "null")?;
        let mut command = bench.cutplane();
        command.args(["example", "tan", "--method", "log-barrier", "--tolerance", "1e-10", "--json"]);
        command.args(["--n", &terms.to_string(), "--time-limit", &cap.as_secs_f64().to_string()]);
        command.args(steps.map(|steps| format!("--grid={steps}"))).arg("--solution").arg(&solution);
        ours::report_of(command, cap, &name).map(|(report, megabytes)| Run::of(&report, megabytes))
    };
    let run = repeat::fastest(bench.options.repeats, once, |run| run.has_verdict().then_some(run.solve_seconds))?;
    let saved: Value = serde_json::from_slice(&fs::read(&solution)?)?;
    let point: Option<Vec<f64>> = serde_json::from_value(saved["point"].clone())?;
    Ok((run, point.map(|point| violation(&point, steps.unwrap_or(CHECKING_STEPS)))))
}

/// max(0, tan s − Σ xᵢ·sⁱ) over the grid.
fn violation(point: &[f64], steps: usize) -> f64 {
    let at = |s: f64| s.tan() - point.iter().rev().fold(0.0, |sum, x| sum * s + x);
    (0..=steps).map(|k| at(k as f64 / steps as f64)).fold(0.0, f64::max)
}
