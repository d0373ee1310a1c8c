//! Running `cutplane example --json`.

use std::time::Duration;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::bench::report::figure;
use crate::bench::{Bench, ours};
use crate::shell;

/// The gap that a run must prove.
pub const TOLERANCE: f64 = 1e-6;
/// How far past a known optimum, relatively, a bound may lie: the rounding in the optimum and the oracle's values.
const ROUNDING: f64 = 1e-12;

/// What the command offers.
pub struct Listing {
    /// The examples, with their default sizes.
    pub examples: Vec<(String, u64)>,
    pub restarts: Vec<String>,
}

impl Listing {
    pub fn read(bench: &Bench) -> Result<Self> {
        let text = shell::read(bench.cutplane().args(["example", "--json"]))?;
        let listing: Value = serde_json::from_str(&text)?;
        let list = |field: &str| listing[field].as_array().into_iter().flatten();
        let example = |entry: &Value| Some((entry["name"].as_str()?.to_owned(), entry["n"].as_u64()?));
        Ok(Self {
            examples: list("examples").map(example).collect::<Option<_>>().context("an example has no name or size")?,
            restarts: list("restarts").filter_map(Value::as_str).map(str::to_owned).collect(),
        })
    }
}

/// When to stop a run.
#[derive(Clone, Copy)]
pub struct Limits {
    pub calls: usize,
    pub time: Duration,
}

/// One run's report. The figures of a run that printed none are not numbers.
#[derive(Clone)]
pub struct Trial {
    pub calls: f64,
    pub newton_steps: f64,
    pub seconds: f64,
    oracle_seconds: f64,
    is_proven: bool,
    /// Whether the bound lies beyond the known optimum.
    pub is_wrong: bool,
}

impl Trial {
    pub fn run(bench: &Bench, example: &str, flags: &[&str], limits: Limits) -> Result<Self> {
        let time = limits.time.min(bench.options.cap);
        let mut command = bench.cutplane();
        command.args(["example", example, "--json"]).args(flags).args(["--tolerance", &TOLERANCE.to_string()]);
        command.args(["--max-iterations", &limits.calls.to_string(), "--time-limit", &time.as_secs_f64().to_string()]);
        let label = format!("{example} {}", flags.join(" "));
        let (report, _) = ours::report_of(command, time, &label)?;
        let trial = Self::of(&report);
        let status = report["status"].as_str().unwrap_or("failed");
        eprintln!("{label}: {status} after {} calls in {} s", trial.calls, figure(trial.seconds));
        Ok(trial)
    }

    pub fn of(report: &Value) -> Self {
        let number = |field: &str| report[field].as_f64().unwrap_or(f64::NAN);
        let (bound, optimum) = (number("bound"), number("optimum"));
        let sign = if report["sense"] == "maximize" { -1.0 } else { 1.0 };
        Self {
            calls: number("oracle_calls"),
            newton_steps: number("factorizations"),
            seconds: number("solve_seconds"),
            oracle_seconds: number("oracle_seconds"),
            is_proven: report["status"] == "optimal" && number("gap") <= TOLERANCE,
            is_wrong: sign * (bound - optimum) > ROUNDING * optimum.abs().max(1.0),
        }
    }

    pub fn is_solved(&self) -> bool {
        self.is_proven && !self.is_wrong
    }

    /// The method's own time for each call.
    pub fn overhead_milliseconds(&self) -> f64 {
        1e3 * (self.seconds - self.oracle_seconds) / self.calls
    }

    /// `figure`, marked `≥` if the run proved no optimum and `!` if its bound is wrong.
    pub fn marked(&self, figure: String) -> String {
        if self.calls.is_nan() {
            return "failed".to_owned();
        }
        format!("{}{figure}{}", if self.is_proven { "" } else { "≥ " }, if self.is_wrong { "!" } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn unfinished_runs_and_wrong_bounds_are_marked() {
        let mark = |status: &str, sense: &str, bound: f64| {
            let report = json!({
                "status": status, "sense": sense, "bound": bound, "optimum": 2.0, "gap": 1e-7, "oracle_calls": 9
            });
            Trial::of(&report).marked("9".to_owned())
        };
        assert_eq!([mark("optimal", "minimize", 1.9), mark("optimal", "maximize", 1.9)], ["9", "9!"]);
        assert_eq!([mark("stalled", "minimize", 2.1), mark("stalled", "maximize", 2.1)], ["≥ 9!", "≥ 9"]);
        assert_eq!(Trial::of(&Value::Null).marked(String::new()), "failed");
    }
}
