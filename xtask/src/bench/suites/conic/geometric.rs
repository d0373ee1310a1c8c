//! Geometric programs against Clarabel's exponential cones.

use anyhow::Result;
use serde_json::Value;

use crate::bench::bounded::Bounded;
use crate::bench::instance::{self, Instance};
use crate::bench::report::{Part, Profile, Table, Verdict, error, figure, or_absent};
use crate::bench::{Bench, ours, peers, repeat};
use crate::setup::python::Python;
use crate::shell;

/// The relative error up to which our optimum counts as right, and Clarabel's at its default tolerance.
const TOLERANCE: f64 = 1e-7;
const PEER_TOLERANCE: f64 = 1e-6;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let instances = instance::public("gp", bench, part)?;
    if instances.is_empty() {
        return Ok(());
    }
    let python = peers::engage("Clarabel", bench, part, install);
    let mut table =
        Table::new(&["instance", "cutplane, s", "error", "factorisations", "Clarabel, s", "error", "ratio"]);
    let (mut our_times, mut their_times, mut ratios) = (Vec::new(), Vec::new(), Vec::new());
    for instance in &instances {
        let run = ours::solve(bench, &instance.file, &[])?;
        let peer = python.as_ref().map(|python| clarabel(bench, python, instance)).transpose()?.unwrap_or_default();
        let error_of =
            |found: Option<f64>| found.zip(instance.objective).map(|(found, right)| (found / right - 1.0).abs());
        let (our_error, their_error) = (error_of(run.optimum()), error_of(peer["objective"].as_f64()));
        let is_right = run.status == instance.status && our_error.is_none_or(|error| error <= TOLERANCE);
        let is_peer_right = match instance.status.as_str() {
            "infeasible" => peer["status"] == "PrimalInfeasible",
            _ => their_error.is_some_and(|error| error <= PEER_TOLERANCE),
        };
        let (ours, theirs) =
            (is_right.then_some(run.solve_seconds), peer["seconds"].as_f64().filter(|_| is_peer_right));
        let ratio = theirs.map(|theirs| Bounded::exactly(theirs).over(ours));
        table.push([
            instance.name.clone(),
            figure(run.solve_seconds),
            our_error.map_or(run.status, |_| error(our_error)),
            run.factorizations.to_string(),
            or_absent(peer["seconds"].as_f64().map(figure)),
            their_error.map_or(or_absent(peer["status"].as_str()), |_| error(their_error)),
            or_absent(ratio),
        ]);
        our_times.push(ours);
        their_times.push(theirs);
        ratios.extend(ratio.map(|ratio| (instance.name.clone(), ratio)));
    }
    let right = our_times.iter().flatten().count();
    let claim = format!("Every public geometric program right to {TOLERANCE:e}");
    part.goal(claim, format!("{right} of {}", instances.len()), Verdict::of(right == instances.len()));
    part.heading("Geometric programs");
    if let Some(mean) = Bounded::mean(ratios.iter().map(|row| row.1)) {
        part.text(&format!("Clarabel's time over cutplane's is {mean} in the geometric mean of {}.", ratios.len()));
        let times = vec![("cutplane".to_owned(), our_times), ("Clarabel".to_owned(), their_times)];
        part.profile("geometric-programs", "Time on the geometric programs", &Profile::new(times));
    }
    part.folded("Every instance", &table);
    part.compare("Geometric programs against Clarabel", "Clarabel's time to cutplane's", &ratios);
    Ok(())
}

fn install() -> Result<(Python, String)> {
    let python = Python::prepare()?;
    python.install(&["clarabel", "scipy"])?;
    let version = shell::read(python.script("run_clarabel.py").arg("--version"))?;
    Ok((python, format!("Clarabel {version}")))
}

/// The report of the fastest of a few solves; null if there is none.
fn clarabel(bench: &Bench, python: &Python, instance: &Instance) -> Result<Value> {
    let once = || {
        let mut command = python.script("run_clarabel.py");
        command.arg(&instance.file);
        Ok(ours::report_of(command, bench.options.cap, &format!("{} by Clarabel", instance.name))?.0)
    };
    repeat::fastest(bench.options.repeats, once, |report: &Value| report["seconds"].as_f64())
}
