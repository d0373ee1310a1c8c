//! Stochastic programs of many scenarios: against HiGHS on the extensive form, and Kelley's method on the same oracle.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::TOLERANCE;
use crate::bench::peers::{Peer, highs};
use crate::bench::race::{self, Rival};
use crate::bench::statistics::geometric_mean;
use crate::bench::table::{ABSENT, Table, figure};
use crate::bench::{Bench, ours};
use crate::setup::python::Python;
use crate::workspace;

/// Files in the collection `smps`, each with the size of its sample if it needs one.
const CASES: [(&str, Option<&str>); 6] = [
    ("env_1200", None),
    ("large/lands3", Some("1000")),
    ("large/lands3", Some("20000")),
    ("large/storm", Some("1000")),
    ("large/20term", Some("1000")),
    ("large/ssn", Some("1000")),
];
const MILLION: &str = "large/lands3";

fn core_file(name: &str) -> PathBuf {
    workspace::data().join("smps").join(name).with_extension("cor")
}

pub fn run(bench: &Bench) -> Result<()> {
    compare(bench)?;
    if core_file(MILLION).exists() && bench.options.selects(MILLION) {
        let run = ours::solve(bench, &core_file(MILLION), &[])?;
        let (time, memory) = (figure(run.solve_seconds), figure(run.megabytes));
        let objective = run.objective.map_or(ABSENT.to_owned(), |objective| format!("{objective:.4}"));
        println!(
            "\nAll million scenarios of LandS: {} at {objective}, in {} calls, {time} s and {memory} MB.",
            run.status, run.oracle_calls
        );
    }
    Ok(())
}

fn compare(bench: &Bench) -> Result<()> {
    let title =
        |name: &str, samples: Option<&str>| samples.map_or(name.to_owned(), |count| format!("{name} × {count}"));
    let cases = CASES
        .iter()
        .filter(|(name, samples)| core_file(name).exists() && bench.options.selects(&title(name, *samples)));
    let cases: Vec<_> = cases.collect();
    if cases.is_empty() {
        return Ok(());
    }
    println!("\n### A thousand scenarios or more");
    let mut peers = if bench.options.with_peers { install_highs() } else { Vec::new() };
    let mut table =
        Table::new(&["instance", "time", "error", "HiGHS's best", "its time", "speed-up", "calls", "Kelley's"]);
    let (mut speedups, mut call_ratios) = (Vec::new(), Vec::new());
    for &&(name, samples) in &cases {
        let (file, flags): (_, Vec<_>) =
            (core_file(name), samples.iter().flat_map(|count| ["--samples", count]).collect());
        let run = ours::solve(bench, &file, &flags)?;
        let by_kelley = || ours::solve_once(bench, &file, &[&flags[..], &["--method", "kelley"]].concat());
        let kelley = bench.options.with_peers.then(by_kelley).transpose()?;
        let (mut reference, mut rival) = (None, None);
        if !peers.is_empty() {
            let mps = extensive_form(&file, samples)?;
            race::RaceResult { reference, rival } = race::run(&mut peers, &mps, None, run.optimum(), &bench.options)?;
            fs::remove_file(mps)?;
        }
        let is_right = run.optimum().is_some() && run.error(reference).is_none_or(|error| error <= TOLERANCE);
        let speedup = rival.as_ref().filter(|_| is_right).map(|rival| rival.seconds() / run.solve_seconds);
        speedups.extend(speedup);
        let kelley = kelley.filter(|kelley| kelley.oracle_calls > 0);
        call_ratios.extend(
            kelley.iter().filter(|_| is_right).map(|kelley| run.oracle_calls as f64 / kelley.oracle_calls as f64),
        );

        let at_least = |is_bound: bool, text: String| if is_bound { format!("≥ {text}") } else { text };
        let is_capped = matches!(rival, Some(Rival::SlowerThan(_)));
        let timed = |value: Option<f64>| value.map_or(ABSENT.to_owned(), |value| at_least(is_capped, figure(value)));
        table.push([
            title(name, samples),
            figure(run.solve_seconds),
            run.error_cell(reference),
            if let Some(Rival::Finished { name, .. }) = &rival { name.clone() } else { ABSENT.to_owned() },
            timed(rival.as_ref().map(Rival::seconds)),
            timed(speedup),
            run.oracle_calls.to_string(),
            kelley.map_or(ABSENT.to_owned(), |kelley| {
                at_least(kelley.optimum().is_none(), kelley.oracle_calls.to_string())
            }),
        ]);
    }
    println!(
        "\nHiGHS solves the extensive form of the same scenarios. A solver that reaches the cap counts at the cap."
    );
    print!("\n{table}");
    for (what, values) in [("Speed-up over HiGHS", speedups), ("Our calls over Kelley's", call_ratios)] {
        if let Some(mean) = geometric_mean(values.iter().copied()) {
            println!("\n{what}: {} in the geometric mean over {} of {}.", figure(mean), values.len(), cases.len());
        }
    }
    Ok(())
}

fn install_highs() -> Vec<Box<dyn Peer>> {
    let installed = Python::prepare().and_then(|python| highs::install(&python));
    let (peers, note) = installed.unwrap_or_else(|error| (Vec::new(), format!("**HiGHS is unavailable**: {error:#}.")));
    println!("\n{note}");
    peers
}

fn extensive_form(core: &Path, samples: Option<&str>) -> Result<PathBuf> {
    let mps = workspace::scratch("instances")?.join("extensive.mps");
    let mut command = workspace::cargo("run --quiet --package cutplane-formats --example extensive_form --");
    let status = command.arg(core).args(samples).stdout(File::create(&mps)?).status()?;
    ensure!(status.success(), "the extensive form of {} could not be written", core.display());
    Ok(mps)
}
