//! `cutplane solve` on a geometric program.

use std::time::Instant;

use cutplane::formats::write_gp_solution;
use cutplane::{GeometricCuts, GeometricProgram, Options, Tangent, solve_gp, solve_gp_with};

use super::{Solved, warn};
use crate::failure::Failure;
use crate::report::{Reading, Report, counts};

/// The values of `--cuts`.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Cuts {
    /// Each term, by a variable of its own
    Terms,
    /// Each posynomial, by its tangent at the query
    Query,
    /// Each posynomial, by its tangent where a line search meets the boundary
    Boundary,
}

pub(super) fn solve<'a>(
    model: &'a GeometricProgram,
    cuts: Option<Cuts>,
    name: &'a str,
    mut reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let started = Instant::now();
    let solution = match cuts {
        None => solve_gp(model, options),
        Some(Cuts::Terms) => solve_gp_with(model, GeometricCuts::Terms, options),
        Some(Cuts::Query) => solve_gp_with(model, GeometricCuts::Posynomials(Tangent::AtQuery), options),
        Some(Cuts::Boundary) => solve_gp_with(model, GeometricCuts::Posynomials(Tangent::AtBoundary), options),
    }?;
    warn(&solution.warnings);
    reading.warnings.extend_from_slice(&solution.warnings);
    reading.model =
        Some(counts([(model.variables(), "variable"), (model.constraints(), "constraint"), (model.terms(), "term")]));
    Ok(Solved {
        status: solution.status,
        name,
        report: Report::of_gp(reading, &solution, started.elapsed()),
        write_solution: Box::new(move |out| write_gp_solution(out, name, model, &solution)),
    })
}
