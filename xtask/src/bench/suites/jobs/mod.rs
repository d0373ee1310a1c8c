//! Users' jobs through the Python package, each beside the loops that users write on the same oracle.

mod cases;

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use serde_json::Value;

use super::python::lay_out_package;
use crate::bench::bounded::Bounded;
use crate::bench::report::{Part, Table, Verdict, figure};
use crate::bench::statistics::{most, relative_error};
use crate::bench::{Bench, ours, sources};
use crate::setup::python::Python;
use crate::setup::system;
use crate::workspace;
use cases::{Goal, JOBS, Job};

/// Two optima that each claim 1e-6 agree to this.
const AGREEMENT: f64 = 1e-5;

#[derive(Clone, Copy)]
enum Measure {
    Calls,
    Seconds,
    /// For each call.
    Milliseconds,
}

/// One way's work on one case.
struct Run {
    optimum: Option<f64>,
    calls: f64,
    seconds: f64,
}

impl Run {
    fn figure(&self, measure: Measure) -> Bounded {
        let value = match measure {
            Measure::Calls => self.calls,
            Measure::Seconds => self.seconds,
            Measure::Milliseconds => 1e3 * self.seconds / self.calls,
        };
        Bounded { value, is_lower_bound: self.optimum.is_none() }
    }
}

/// Each way's run, by its name.
struct Case(BTreeMap<String, Run>);

impl Case {
    fn of(report: &Value) -> Self {
        let number = |field: &Value| field.as_f64().unwrap_or(f64::NAN);
        let run = |run: &Value| Run {
            optimum: run["optimum"].as_f64(),
            calls: number(&run["calls"]),
            seconds: number(&run["seconds"]),
        };
        Self(report.as_object().into_iter().flatten().map(|(way, report)| (way.clone(), run(report))).collect())
    }

    /// The figure of the goal's way, if it found an optimum that no rival contradicts.
    fn ours(&self, goal: &Goal) -> Option<f64> {
        let run = self.0.get(goal.way)?;
        let optimum = run.optimum?;
        let mut others = goal.rivals.iter().filter_map(|&rival| self.0.get(rival)?.optimum);
        others.all(|other| relative_error(optimum, other) <= AGREEMENT).then(|| run.figure(goal.measure).value)
    }

    /// The best rival's figure over ours.
    fn ratio(&self, goal: &Goal) -> Bounded {
        let rivals = goal.rivals.iter().filter_map(|&rival| Some(self.0.get(rival)?.figure(goal.measure)));
        rivals.min_by(|a, b| a.value.total_cmp(&b.value)).map_or(Bounded::UNSOLVED, |best| best.over(self.ours(goal)))
    }
}

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    system::ensure_installed(&[system::CXX])?;
    let (python, package) = (Python::prepare()?, lay_out_package(bench)?);
    python.install(&["numpy", "scipy", "highspy"])?;
    for job in JOBS {
        let mut cases = Vec::new();
        for &arguments in job.cases.iter().filter(|case| bench.options.selects(&format!("{} {case}", job.module))) {
            let is_absent = |file: &&str| !workspace::data().join(file).exists();
            match arguments.split(' ').filter(is_absent).find_map(|file| file.split_once('/')) {
                Some((collection, _)) => part.lacks(&sources::absence(collection)),
                None => cases.push((arguments, measure(bench, &python, &package, job, arguments)?)),
            }
        }
        if !cases.is_empty() {
            part.heading(job.title);
            part.table(&table(&cases));
            job.goals.iter().for_each(|goal| judge(job.title, goal, &cases, part));
        }
    }
    Ok(())
}

fn measure(bench: &Bench, python: &Python, package: &Path, job: &Job, arguments: &str) -> Result<Case> {
    let limit = bench.options.cap.min(Duration::from_secs(job.limit));
    let mut script = python.script("jobs/run_job.py");
    script.current_dir(&bench.scratch).env("PYTHONPATH", package).env("OPENBLAS_NUM_THREADS", "1");
    script.arg(job.module).arg(limit.as_secs_f64().to_string());
    let located = |word: &str| if word.contains('/') { workspace::data().join(word) } else { word.into() };
    script.args(arguments.split(' ').map(located));
    let subject = format!("{} {arguments}", job.module);
    let (report, _) = ours::report_of(script, limit, &subject)?;
    eprintln!("{subject}: {report}");
    Ok(Case::of(&report))
}

fn table(cases: &[(&str, Case)]) -> Table {
    let mut table = Table::new(&["case", "way", "calls", "time, s"]);
    for (arguments, case) in cases {
        for (way, run) in &case.0 {
            let calls = format!("{}{}", if run.optimum.is_none() { "≥ " } else { "" }, run.calls);
            table.push([(*arguments).to_owned(), way.clone(), calls, run.figure(Measure::Seconds).to_string()]);
        }
    }
    table
}

fn judge(title: &str, goal: &Goal, cases: &[(&str, Case)], part: &mut Part) {
    let solved = Vec::from_iter(cases.iter().filter_map(|(_, case)| case.ours(goal)));
    let (unit, noun) = match goal.measure {
        Measure::Calls => ("calls", "calls"),
        Measure::Seconds => ("s", "time"),
        Measure::Milliseconds => ("ms a call", "time a call"),
    };
    let (claim, measured, verdict) = if goal.rivals.is_empty() {
        let worst = most(solved.iter().copied());
        (unit.to_owned(), format!("at most {}", figure(worst)), Verdict::of(worst <= goal.most))
    } else {
        let rivals = format!("the {noun} of {}", goal.rivals.join(" or "));
        let ratios = Vec::from_iter(cases.iter().map(|(arguments, case)| ((*arguments).to_owned(), case.ratio(goal))));
        part.compare(
            &format!("{title}: {} against {rivals}", goal.way),
            &format!("{rivals} to that of {}", goal.way),
            &ratios,
        );
        let mean = Bounded::mean(ratios.iter().map(|ratio| ratio.1)).unwrap_or(Bounded::UNSOLVED);
        let measured = format!("{}{}", if mean.is_lower_bound { "≤ " } else { "" }, figure(mean.value.recip()));
        (format!("of {rivals}"), measured, Verdict::reaching(mean, goal.most.recip()))
    };
    part.goal(
        format!("{title}: {} takes at most {} {claim}", goal.way, goal.most),
        format!("{measured}; {} of {} solved", solved.len(), cases.len()),
        verdict.max(Verdict::of(solved.len() == cases.len())),
    );
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_goal_needs_every_optimum_right_and_a_lead_over_the_better_rival() {
        let verdict = |optimum: Option<f64>, calls: u32| {
            let run = |optimum, calls| json!({ "optimum": optimum, "calls": calls, "seconds": 1 });
            let case = |ours| Case::of(&json!({ "cutplane": ours, "a": run(Some(7.0), 20), "b": run(None, 90) }));
            let goal = Goal { way: "cutplane", measure: Measure::Calls, most: 0.5, rivals: &["a", "b"] };
            let mut part = Part::default();
            judge("job", &goal, &[("1", case(run(Some(7.0), 10))), ("2", case(run(optimum, calls)))], &mut part);
            part.verdict()
        };
        assert_eq!(verdict(Some(7.0), 9), Verdict::Met);
        assert_eq!([verdict(Some(7.0), 11), verdict(Some(7.1), 1), verdict(None, 1)], [Verdict::Missed; 3]);
    }
}
