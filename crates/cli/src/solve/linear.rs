//! `cutplane solve` on a linear program.

use std::time::Instant;

use cutplane::formats::write_lp_solution;
use cutplane::{LinearProgram, Options, lp_vertex, solve_lp};

use super::{Solved, Vertex};
use crate::failure::Failure;
use crate::report::{Reading, Report, counts, figures};

pub(super) fn solve<'a>(
    model: &'a LinearProgram,
    vertex: Vertex<'_>,
    file_name: &'a str,
    reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let started = Instant::now();
    let solution = solve_lp(model, options)?;
    let solution = vertex.reach(solution, started, options, |inner, options| lp_vertex(model, inner, options))?;
    Ok(Solved {
        status: solution.status,
        name: if model.name().is_empty() { file_name } else { model.name() },
        report: Report::new(Reading { model: Some(describe(model)), ..reading }, figures!(solution), started.elapsed()),
        write_solution: Box::new(move |out| write_lp_solution(out, model, &solution)),
    })
}

pub(super) fn describe(model: &LinearProgram) -> String {
    let size = counts([(model.rows(), "row"), (model.columns(), "column"), (model.matrix().entries(), "nonzero")]);
    if model.name().is_empty() { size } else { format!("{}: {size}", model.name()) }
}
