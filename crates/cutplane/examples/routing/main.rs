//! Vehicle routing with time windows, by branch and price.
//!
//! A column is a route, and each customer is on exactly one. A route joins each of its customers to the next, so the
//! search branches on legs, which the pricer then keeps or drops.
//!
//! `cargo run --release --example routing [FILE [SECONDS]]` reads one of Solomon's instances in VRPLIB's layout, or
//! else solves a small one of its own.

mod instance;
mod labelling;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};
use std::{env, fs};

use cutplane::ColumnSolution;
use cutplane::integer::branch_and_price;
use cutplane::prelude::*;
use instance::Instance;

/// Every distance is a multiple of this.
const STEP: f64 = 0.1;

fn plan(instance: &Instance, options: &Options) -> Result<ColumnSolution<Vec<usize>>, SolveError> {
    let once = vec![1.0; instance.stops.len() - 1];
    let [lower, upper] = [f64::NEG_INFINITY, instance.vehicles.into()].map(|fleet| [&once[..], &[fleet]].concat());
    let mut pricer = |request: &PricingRequest<'_>| Ok(labelling::price(instance, request));
    branch_and_price(&LinearProgram::from_rows(lower, upper)?, &mut pricer, Some(STEP), options)
}

#[expect(clippy::print_stdout, reason = "an example shows its result")]
fn main() -> Result<(), OracleError> {
    let instance = match env::args().nth(1) {
        Some(file) => Instance::parse(&fs::read_to_string(file)?)?,
        None => Instance::small(30),
    };
    let options = match env::args().nth(2) {
        Some(seconds) => Options::default().with_time_limit(Duration::try_from_secs_f64(seconds.parse()?)?),
        None => Options::default(),
    };
    let started = Instant::now();
    let ColumnSolution { solution, columns, .. } = plan(&instance, &options)?;
    let report = serde_json::json!({
        "status": solution.status,
        "objective": solution.objective,
        "bound": solution.bound,
        "nodes": solution.work.iterations,
        "oracle_calls": solution.work.oracle_calls,
        "solve_seconds": started.elapsed().as_secs_f64(),
        "routes": Vec::from_iter(columns.iter().map(|route| &route.tag)),
    });
    println!("{report}");
    Ok(())
}
