//! Geometric programs against Clarabel's exponential cones.

use anyhow::Result;
use serde_json::Value;

use crate::bench::instance::{self, Instance};
use crate::bench::table::{self, ABSENT, Table, figure};
use crate::bench::{Bench, ours, repeat};
use crate::setup::python::Python;

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n### Geometric programs");
    let Some(instances) = instance::public("gp", &bench.options)?.filter(|all| !all.is_empty()) else { return Ok(()) };
    let python = bench.options.with_peers.then(Python::prepare).transpose()?;
    python.iter().try_for_each(|python| python.install(&["clarabel", "scipy"]))?;
    let mut table =
        Table::new(&["instance", "factorisations", "seconds", "error", "Clarabel: seconds", "error", "status"]);
    for instance in &instances {
        let run = ours::solve(bench, &instance.file, &[])?;
        let peer = python.as_ref().map(|python| clarabel(bench, python, instance)).transpose()?.unwrap_or_default();
        let error = |objective: Option<f64>| {
            table::error(objective.zip(instance.objective).map(|(found, right)| (found / right - 1.0).abs()))
        };
        table.push([
            instance.name.clone(),
            run.factorizations.to_string(),
            figure(run.solve_seconds),
            run.optimum().map_or_else(|| run.status.clone(), |optimum| error(Some(optimum))),
            peer["seconds"].as_f64().map_or_else(|| ABSENT.to_owned(), figure),
            error(peer["objective"].as_f64()),
            peer["status"].as_str().unwrap_or(ABSENT).to_owned(),
        ]);
    }
    println!("\nBoth at their defaults, without reading. Errors are relative.\n\n{table}");
    Ok(())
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
