//! Decompositions: against known optima, Kelley's method on the same oracle, and HiGHS on the whole model.

mod calls;
mod network;
mod whole_model;

use std::path::Path;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::options::Patience;
use crate::bench::ours::{self, Run};
use crate::bench::report::Part;

/// The relative error up to which our optimum counts as right.
const TOLERANCE: f64 = 1e-5;
const KELLEY_PATIENCE: Patience = Patience { least: 6.0, most: 12.0 };

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    calls::run(bench, part)?;
    whole_model::run(bench, part)?;
    network::run(bench, part)
}

/// Kelley's method on the problem of `our` run, if peers are wanted and it made a call.
fn kelley(bench: &Bench, file: &Path, flags: &[String], our: &Run) -> Result<Option<Run>> {
    let (flags, limit) =
        (ours::with(flags, &["--method=kelley"]), bench.options.peer_limit(KELLEY_PATIENCE, our.solve_seconds));
    let run = bench.options.with_peers.then(|| ours::solve_by(bench.cutplane(), file, &flags, limit));
    Ok(run.transpose()?.filter(|run| run.oracle_calls > 0))
}

/// A run's oracle calls, marked if it stopped short.
fn calls_cell(run: &Run) -> String {
    format!("{}{}", if run.optimum().is_none() { "≥ " } else { "" }, run.oracle_calls)
}
