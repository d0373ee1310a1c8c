//! Every method and restart on the built-in nonsmooth examples.

mod grid;
mod scaling;
mod summary;
mod trial;

use std::time::Duration;

use anyhow::Result;

use crate::bench::Bench;
use grid::Grid;
pub(super) use trial::Listing;
use trial::{Limits, TOLERANCE};

const METHODS: [&str; 10] = [
    "auto",
    "accpm",
    "proximal-accpm",
    "homogeneous-accpm",
    "level",
    "bundle",
    "kelley",
    "chebyshev",
    "subgradient",
    "ellipsoid",
];

/// Several times what a good method needs, and little enough to keep the suite to minutes.
const LIMITS: Limits = Limits { calls: 2_000, time: Duration::from_secs(2) };

pub fn run(bench: &Bench) -> Result<()> {
    println!("\n## Nonsmooth functions");
    let Listing { mut examples, restarts } = Listing::read(bench)?;
    examples.retain(|(name, _)| bench.options.selects(name));
    if examples.is_empty() {
        println!("\nNo instance is selected.");
        return Ok(());
    }
    println!(
        "\nA run ends at a proven gap of {TOLERANCE:e}, at {} calls or at {} s. `>` marks one that proved no such gap, \
         and `!` a bound beyond the known optimum.",
        LIMITS.calls,
        LIMITS.time.min(bench.options.cap).as_secs_f64()
    );
    let methods = Grid::measure(bench, &examples, &["--method"], METHODS.map(str::to_owned).into(), LIMITS)?;
    methods.print("by method");
    Grid::measure(bench, &examples, &["--method", "accpm", "--restart"], restarts, LIMITS)?
        .print("of accpm by restart");

    println!("\n### The default method, auto\n");
    summary::lines(&methods).iter().for_each(|line| println!("- {line}"));
    if bench.options.with_large {
        scaling::lines(bench)?.iter().for_each(|line| println!("- {line}"));
    }
    Ok(())
}
