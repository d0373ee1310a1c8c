//! Every method and restart on the built-in nonsmooth examples.

mod grid;
mod scaling;
mod summary;
mod trial;

use std::time::Duration;

use anyhow::Result;

use crate::bench::Bench;
use crate::bench::report::Part;
use grid::Grid;
pub(super) use trial::Listing;
use trial::{Limits, TOLERANCE};

const METHODS: [&str; 10] = [
    "auto",
    "bundle",
    "level",
    "proximal-accpm",
    "accpm",
    "kelley",
    "homogeneous-accpm",
    "chebyshev",
    "subgradient",
    "ellipsoid",
];

/// Several times what a good method needs, and little enough to keep the suite to minutes.
const LIMITS: Limits = Limits { calls: 2_000, time: Duration::from_secs(2) };

pub fn run(bench: &Bench, part: &mut Part) -> Result<()> {
    let Listing { mut examples, restarts } = Listing::read(bench)?;
    examples.retain(|(name, _)| bench.options.selects(name));
    if examples.is_empty() {
        return Ok(());
    }
    part.text(&format!(
        "A run on one of the {} examples ends at a proven gap of {TOLERANCE:e}, at {} calls or at {} s.",
        examples.len(),
        LIMITS.calls,
        LIMITS.time.min(bench.options.cap).as_secs_f64()
    ));
    let methods = Grid::measure(bench, &examples, &["--method"], METHODS.map(str::to_owned).into(), LIMITS)?;
    part.table(&methods.means("method"));
    part.profile("nonsmooth", "Oracle calls on the nonsmooth functions", &methods.profile_of_calls());
    part.folded("Oracle calls on every example", &methods.calls());
    summary::report(&methods, part);

    part.heading("Restarts of accpm");
    part.table(
        &Grid::measure(bench, &examples, &["--method", "accpm", "--restart"], restarts, LIMITS)?.means("restart"),
    );
    if bench.options.with_large { scaling::run(bench, part) } else { Ok(()) }
}
