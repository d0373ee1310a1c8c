//! The tan problem against HiGHS, which is given the full grid as a linear program.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::peers::{Attempt, highs};
use crate::bench::suites::tan;
use crate::bench::table::{ABSENT, Table, error, figure};
use crate::setup::python::Python;
use crate::workspace;

const STEPS: usize = 100_000;

pub fn run(bench: &Bench) -> Result<()> {
    let mut sizes = vec![10, 20, 30];
    sizes.retain(|&terms| bench.options.selects(&tan::name(terms, Some(STEPS))));
    if sizes.is_empty() {
        return Ok(());
    }
    let (peers, note) = match bench.options.with_peers.then(|| highs::install(&Python::prepare()?)) {
        Some(installed) => {
            installed.unwrap_or_else(|cause| (Vec::new(), format!("**HiGHS is unavailable**: {cause:#}.")))
        }
        None => Default::default(),
    };
    let mut table = Table::new(&["instance", "solver", "status", "seconds", "times ours", "objective less ours"]);
    let file = workspace::scratch("instances")?.join("tan.mps");
    for terms in sizes {
        let (name, (report, _)) = (tan::name(terms, Some(STEPS)), tan::solve(bench, terms, Some(STEPS))?);
        let ours = report["solve_seconds"].as_f64().unwrap_or(f64::NAN);
        let mut push = |solver: &str, status: &str, seconds: f64, objective: Option<f64>| {
            let excess = objective.zip(report["objective"].as_f64()).map(|(theirs, ours)| theirs - ours);
            let cells = [figure(seconds), figure(seconds / ours), error(excess)];
            table.push([[name.as_str(), solver, status].map(str::to_owned), cells].concat());
        };
        push("cutplane", report["status"].as_str().unwrap_or(ABSENT), ours, None);
        if !peers.is_empty() {
            write_grid(&file, terms)?;
        }
        for peer in &peers {
            match peer.solve(&file, bench.options.cap)? {
                Attempt::Solved(answer) => push(&peer.name(), "solved", answer.seconds, Some(answer.objective)),
                Attempt::CutOff(seconds) => push(&peer.name(), "cut off", seconds, None),
                Attempt::Failed(cause) => push(&peer.name(), &cause, f64::NAN, None),
            }
        }
    }
    println!("\n### The tan problem on a grid\n\nOurs is `--method log-barrier --tolerance 1e-10`. {note}\n\n{table}");
    Ok(())
}

/// Free MPS with a row for each point of the grid.
fn write_grid(file: &Path, terms: usize) -> Result<()> {
    let mut out = BufWriter::new(File::create(file)?);
    let mut points = (0..=STEPS).map(|k| (k, k as f64 / STEPS as f64));
    writeln!(out, "NAME tan\nROWS\n N cost")?;
    (0..=STEPS).try_for_each(|k| writeln!(out, " G r{k}"))?;
    writeln!(out, "COLUMNS")?;
    for i in 0..terms {
        writeln!(out, " x{i} cost {:e}", 1.0 / (i + 1) as f64)?;
        points.clone().try_for_each(|(k, s)| writeln!(out, " x{i} r{k} {:e}", s.powi(i as i32)))?;
    }
    writeln!(out, "RHS")?;
    points.try_for_each(|(k, s)| writeln!(out, " rhs r{k} {:e}", s.tan()))?;
    writeln!(out, "BOUNDS")?;
    (0..terms).try_for_each(|i| writeln!(out, " FR free x{i}"))?;
    writeln!(out, "ENDATA")?;
    Ok(out.flush()?)
}
