//! `cargo xtask bench`: suites of measurements, and the page that reports them.
//!
//! A suite is a function that fills a [`Part`], a line in [`suites::ALL`], and a file of prose in `xtask/report`.
//! Each part also goes to standard output. Progress goes to standard error.

mod bounded;
mod grade;
mod instance;
mod machine;
mod options;
mod ours;
mod peers;
mod process;
mod programs;
mod race;
mod repeat;
mod report;
mod sources;
mod statistics;
mod suites;

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use pico_args::Arguments;

use crate::workspace;
use options::Options;
use programs::Programs;
use report::{Folder, Part};
use suites::Suite;

/// What every suite works with.
pub struct Bench {
    options: Options,
    programs: Programs,
    /// The folder for generated and converted instances.
    scratch: PathBuf,
}

impl Bench {
    fn cutplane(&self) -> Command {
        Command::new(&self.programs.cutplane)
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

    let programs = Programs::build(&options.profile, chosen.iter().flat_map(|suite| suite.programs).copied())?;
    let bench = Bench { options, programs, scratch: workspace::scratch("instances")? };
    let (mut failed, mut held_back) = (Vec::new(), Vec::new());
    for suite in chosen {
        let started = Instant::now();
        let mut part = Part::new(machine::describe(&bench), bench.options.departures());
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
    panic::catch_unwind(AssertUnwindSafe(|| (suite.run)(bench, part))).unwrap_or_else(|_| Err(anyhow!("it panicked")))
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
