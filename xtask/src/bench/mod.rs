//! `cargo xtask bench`: suites of measurements, and the page that reports them.
//!
//! A suite is a line in [`suites::ALL`], a file of prose in `xtask/report`, and an [`Experiment`] or several: a table of
//! cases, of other ways to solve them, and of what to report. Each suite's [`Part`] of the page also goes to standard
//! output. Progress goes to standard error.
//!
//! [`Experiment`]: experiment::Experiment

mod bounded;
mod case;
mod experiment;
mod group;
mod machine;
mod options;
mod peers;
mod process;
mod programs;
mod race;
mod report;
mod run;
mod sources;
mod statistics;
mod suites;
mod ways;

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use pico_args::Arguments;

use crate::artifacts::Artifacts;
use crate::setup::python::Python;
use crate::workspace;
use options::Options;
use report::{Folder, Part};
use suites::Suite;

/// What every suite works with.
pub struct Bench {
    options: Options,
    built: Artifacts,
    python: Python,
    /// The folder for generated and converted instances.
    scratch: PathBuf,
    /// The algorithms that have won races, the latest last.
    winners: RefCell<Vec<String>>,
}

impl Bench {
    fn program(&self, name: &str) -> Result<Command> {
        self.built.executable(name).map(Command::new)
    }
}

pub fn usage() -> String {
    let suites: String = suites::ALL.iter().map(|suite| format!("      {:<15}{}\n", suite.name, suite.about)).collect();
    format!(
        "cargo xtask bench [SUITE...] [OPTIONS]\n    Measure these suites, or all, and rewrite their parts of \
         docs/benchmarks.md:\n{suites}{}",
        options::USAGE
    )
}

pub fn run(mut arguments: Arguments) -> Result<()> {
    let is_page_only = arguments.contains("--page-only");
    let options = Options::parse(&mut arguments)?;
    let chosen = choose_suites(&crate::operands(arguments)?)?;
    let (published, draft) = (Folder::new(workspace::root().join("docs")), Folder::new(workspace::scratch("report")?));
    let is_standard = options.is_standard() && workspace::data().is_dir();
    if is_page_only {
        return if is_standard { published.write_page() } else { draft.write_page() };
    }

    let (built, has_highs) = programs::build(&options.profile, &chosen)?;
    let (python, scratch) = (Python::locate()?, workspace::scratch("instances")?);
    let bench = Bench { options, built, python, scratch, winners: RefCell::default() };
    let (mut failed, mut held_back) = (Vec::new(), Vec::new());
    for suite in chosen {
        let started = Instant::now();
        let mut part = Part::new(machine::describe(has_highs), bench.options.departures());
        let outcome = measure(suite, &bench, &mut part);
        // A part that lacks instances or a peer must not replace a whole one.
        let is_whole = outcome.is_ok() && part.is_complete();
        let folder = if is_standard && is_whole { &published } else { &draft };
        if let Err(error) = &outcome {
            eprintln!("error: the suite {} failed: {error:#}", suite.name);
            part.lacks("This suite failed before its end.");
            failed.push(suite.name);
        } else if is_standard && !is_whole {
            held_back.push(suite.name);
        }
        if let Err(error) = folder.add(suite.name, &part).map(|text| println!("{text}")) {
            eprintln!("error: the part of {} could not be written: {error:#}", suite.name);
            failed.push(suite.name);
        }
        eprintln!("The suite {} took {:.0} s.", suite.name, started.elapsed().as_secs_f64());
    }
    if !held_back.is_empty() {
        eprintln!("Left out of docs/benchmarks.md for want of instances or a peer: {}.", held_back.join(", "));
    }
    failed.dedup();
    ensure!(failed.is_empty(), "these suites failed: {}", failed.join(", "));
    Ok(())
}

/// Runs a suite. Its panic is an error, so that the others still run.
fn measure(suite: &Suite, bench: &Bench, part: &mut Part) -> Result<()> {
    let conduct = || suite.experiments.iter().try_for_each(|experiment| experiment.conduct(bench, part));
    panic::catch_unwind(AssertUnwindSafe(conduct)).unwrap_or_else(|_| Err(anyhow!("it panicked")))
}

fn choose_suites(names: &[String]) -> Result<Vec<&'static Suite>> {
    if names.is_empty() {
        return Ok(suites::ALL.iter().collect());
    }
    let find = |name: &String| {
        let suite = suites::ALL.iter().find(|suite| suite.name == name);
        suite.with_context(|| format!("there is no suite \"{name}\"; `cargo xtask help` lists the suites"))
    };
    names.iter().map(find).collect()
}
