//! Every public instance: our time, error and oracle calls, beside the calls of Kelley's method.

use anyhow::Result;

use super::TOLERANCE;
use crate::bench::Bench;
use crate::bench::instance::{self, Instance};
use crate::bench::ours::{self, Run};
use crate::bench::statistics::geometric_mean;
use crate::bench::table::{ABSENT, Table, figure};

/// Each collection, and the flags that its files need.
const FAMILIES: [(&str, &[&str]); 5] = [
    ("smps", &[]),
    ("traffic", &[]),
    ("tsplib", &[]),
    ("cutting-stock", &["--format", "cutting-stock"]),
    ("gap", &["--format", "gap"]),
];

struct Trial {
    instance: Instance,
    ours: Run,
    kelley: Option<Run>,
}

impl Trial {
    fn new(bench: &Bench, instance: Instance, flags: &[&str]) -> Result<Self> {
        let ours = ours::solve(bench, &instance.file, flags)?;
        let by_kelley = || ours::solve_once(bench, &instance.file, &[flags, &["--method", "kelley"]].concat());
        Ok(Self { ours, kelley: bench.options.with_peers.then(by_kelley).transpose()?, instance })
    }

    fn is_right(&self) -> bool {
        self.ours.error(self.instance.objective).is_some_and(|error| error <= TOLERANCE)
    }

    /// Whether Kelley's method stopped short, so that its calls are a lower bound.
    fn is_unfinished(&self) -> bool {
        self.kelley.as_ref().is_some_and(|kelley| kelley.optimum().is_none())
    }

    /// Our calls over Kelley's. A miss has no ratio.
    fn ratio(&self) -> Option<f64> {
        let kelley = self.kelley.as_ref().filter(|kelley| self.is_right() && kelley.oracle_calls > 0)?;
        Some(self.ours.oracle_calls as f64 / kelley.oracle_calls as f64)
    }

    fn cells(&self) -> [String; 7] {
        let at_least = if self.is_unfinished() { "≥ " } else { "" };
        let of_kelley = |cell: fn(&Run) -> String| match &self.kelley {
            Some(kelley) if kelley.oracle_calls > 0 => format!("{at_least}{}", cell(kelley)),
            _ => ABSENT.to_owned(),
        };
        [
            self.instance.name.clone(),
            figure(self.ours.solve_seconds),
            self.ours.error_cell(self.instance.objective),
            self.ours.oracle_calls.to_string(),
            of_kelley(|kelley| kelley.oracle_calls.to_string()),
            of_kelley(|kelley| figure(kelley.solve_seconds)),
            ratio_cell(self.ratio(), self.is_unfinished()),
        ]
    }
}

fn ratio_cell(ratio: Option<f64>, is_upper_bound: bool) -> String {
    ratio.map_or(ABSENT.to_owned(), |ratio| format!("{}{}", if is_upper_bound { "≤ " } else { "" }, figure(ratio)))
}

fn summary(name: &str, trials: &[Trial]) -> [String; 5] {
    let right = || trials.iter().filter(|trial| trial.is_right());
    let mean = |of: fn(&Run) -> f64| figure(geometric_mean(right().map(|trial| of(&trial.ours))).unwrap_or(f64::NAN));
    [
        name.to_owned(),
        format!("{} of {}", right().count(), trials.len()),
        mean(|run| run.solve_seconds),
        mean(|run| run.oracle_calls as f64),
        ratio_cell(geometric_mean(trials.iter().filter_map(Trial::ratio)), right().any(Trial::is_unfinished)),
    ]
}

pub fn run(bench: &Bench) -> Result<()> {
    let mut families = Table::new(&["family", "right", "time", "calls", "ratio"]);
    let mut trials = Vec::new();
    for (family, flags) in FAMILIES {
        let first = trials.len();
        for instance in instance::public(family, &bench.options)?.into_iter().flatten() {
            trials.push(Trial::new(bench, instance, flags)?);
        }
        if trials.len() > first {
            families.push(summary(family, &trials[first..]));
        }
    }
    if trials.is_empty() {
        return Ok(());
    }
    families.push(summary("all", &trials));
    let mut table = Table::new(&["instance", "time", "error", "calls", "Kelley's calls", "its time", "ratio"]);
    trials.iter().for_each(|trial| table.push(trial.cells()));
    println!("\n### Public instances");
    println!(
        "\nThe ratio is our oracle calls over Kelley's. Where Kelley's method stalled or reached the cap of {} s, its \
         figures are lower bounds.",
        bench.options.cap.as_secs_f64()
    );
    print!("\n{table}");
    println!("\nGeometric means over the instances that are right to {TOLERANCE:e}:");
    print!("\n{families}");
    Ok(())
}
