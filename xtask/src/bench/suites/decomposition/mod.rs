//! Decompositions: against known optima, Kelley's method on the same oracle, and HiGHS on the whole model.

mod calls;
mod generated;
mod speedup;
mod stochastic;

use anyhow::Result;

use crate::bench::Bench;

/// The relative error up to which our optimum counts as right.
const TOLERANCE: f64 = 1e-5;

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## Decomposition");
    println!("\nTimes are wall seconds without reading; memory is the peak of the whole process, in MB.");
    calls::run(bench)?;
    stochastic::run(bench)?;
    generated::run(bench)?;
    speedup::run(bench)
}
