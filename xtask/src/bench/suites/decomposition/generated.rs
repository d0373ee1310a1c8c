//! A generated road network of the size in Goffin and Vial's survey, and generated block-angular linear programs.

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use super::TOLERANCE;
use crate::bench::peers::highs;
use crate::bench::race::{self, Rival};
use crate::bench::table::{ABSENT, Table, figure};
use crate::bench::{Bench, ours};
use crate::setup::python::Python;
use crate::{shell, workspace};

/// The operands of `cargo xtask generate`: links and commodities, or blocks and linking rows.
const ROADS: [&str; 3] = ["roads", "5000", "10000"];
const PLANTS: [[&str; 3]; 2] = [["blocks", "500", "20"], ["blocks", "4000", "50"]];
const LINK_COSTS: [&str; 3] = ["bpr", "kleinrock", "linear"];

pub fn run(bench: &Bench) -> Result<()> {
    roads(bench)?;
    plants(bench)
}

/// Writes an instance, and returns the path to which its files add their endings.
fn generate(operands: [&str; 3]) -> Result<String> {
    let stem = workspace::scratch("instances")?.join(operands.join("-"));
    shell::prepare(Command::new(env::current_exe()?).arg("generate").args(operands).arg(&stem))?;
    Ok(stem.display().to_string())
}

fn roads(bench: &Bench) -> Result<()> {
    if !bench.options.selects(&ROADS.join("-")) {
        return Ok(());
    }
    let file = generate(ROADS)? + "_net.tntp";
    let mut table = Table::new(&["link cost", "status", "time", "memory", "calls"]);
    for cost in LINK_COSTS {
        let run = ours::solve(bench, Path::new(&file), &["--link-cost", cost])?;
        let (time, memory) = (figure(run.solve_seconds), figure(run.megabytes));
        table.push([cost.to_owned(), run.status, time, memory, run.oracle_calls.to_string()]);
    }
    println!("\n### A network of {} links and {} commodities, to a gap of 1e-6", ROADS[1], ROADS[2]);
    print!("\n{table}");
    Ok(())
}

fn plants(bench: &Bench) -> Result<()> {
    let shapes: Vec<_> = PLANTS.into_iter().filter(|shape| bench.options.selects(&shape.join("-"))).collect();
    if shapes.is_empty() {
        return Ok(());
    }
    println!("\n### Block-angular linear programs, against HiGHS on the whole model");
    let mut peers = Vec::new();
    if bench.options.with_peers {
        match Python::prepare().and_then(|python| highs::install(&python)) {
            Ok(installed) => peers = installed.0,
            Err(error) => println!("\n**HiGHS is unavailable**: {error:#}."),
        }
    }
    let titles = ["blocks × linking rows", "time", "error", "calls", "HiGHS's best", "its time", "speed-up"];
    let mut table = Table::new(&titles);
    for shape in shapes {
        let stem = generate(shape)?;
        let (model, blocks) = (format!("{stem}.mps"), format!("{stem}.dec"));
        let run = ours::solve(bench, Path::new(&model), &["--blocks", &blocks])?;
        let result = race::run(&mut peers, Path::new(&model), None, run.optimum(), &bench.options)?;
        let is_right = run.optimum().is_some() && run.error(result.reference).is_none_or(|error| error <= TOLERANCE);
        let (name, at_least) = match &result.rival {
            Some(Rival::Finished { name, .. }) => (name.as_str(), ""),
            _ => (ABSENT, "≥ "),
        };
        let cell = |value: Option<f64>| value.map_or(ABSENT.to_owned(), |value| format!("{at_least}{}", figure(value)));
        let seconds = result.rival.as_ref().map(Rival::seconds);
        table.push([
            format!("{} × {}", shape[1], shape[2]),
            figure(run.solve_seconds),
            run.error_cell(result.reference),
            run.oracle_calls.to_string(),
            name.to_owned(),
            cell(seconds),
            cell(seconds.filter(|_| is_right).map(|seconds| seconds / run.solve_seconds)),
        ]);
    }
    print!("\n{table}");
    Ok(())
}
