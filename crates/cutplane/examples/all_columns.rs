//! Gives the self-dual method every column of a set partitioning or covering LP at once, and prints its work as JSON.
//!
//! `cargo run --release --example all_columns -- FILE`

#![allow(clippy::print_stdout)]

use std::time::Instant;

use cutplane::prelude::*;
use cutplane::{Constraints, WeightRange, formats};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = formats::read_lp(std::env::args().nth(1).ok_or("name a file")?.as_ref(), None)?.model;
    let started = Instant::now();

    // The dual: the most of b·y with Aᵀy ≤ c, and y ≥ 0 on covering rows
    let columns = Constraints::new(
        model.matrix().clone(),
        model.costs().to_owned(),
        vec![WeightRange::Nonnegative; model.columns()],
    )?;
    let floors = model.row_upper().mapv(|upper| if upper.is_finite() { f64::NEG_INFINITY } else { 0.0 });
    let dual = Problem::new(model.rows())
        .with_components(0)
        .with_sense(Sense::Maximize)
        .with_linear(model.row_lower().to_owned(), 0.0)?
        .with_bounds(floors, vec![f64::INFINITY; model.rows()])?
        .with_constraints(columns)?;
    let mut no_more = |_: &Query| Ok::<_, OracleError>(Reply::cuts([]));
    let outcome = solve(&dual, &mut no_more, &Options::default().with_method(Method::SelfDual).with_tolerance(1e-8))?;

    let (status, objective, steps) = (outcome.status, outcome.objective(), outcome.work.factorizations);
    let seconds = started.elapsed().as_secs_f64();
    println!(
        r#"{{"status": "{status}", "objective": {objective}, "factorizations": {steps}, "solve_seconds": {seconds}}}"#
    );
    Ok(())
}
