//! Decompositions: against known optima, Kelley's method on the same oracle, and HiGHS on the whole model.

mod calls;
mod network;
mod whole_model;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::report::Part;

/// The relative error up to which our optimum counts as right.
const TOLERANCE: f64 = 1e-5;

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    calls::run(bench, part)?;
    whole_model::run(bench, part)?;
    network::run(bench, part)
}
