//! `cutplane solve` on tours, cutting stock and assignment.

use std::time::Instant;

use cutplane::formats::{write_assignment_solution, write_cutting_solution, write_tour_solution};
use cutplane::{
    Assignment, Cities, CuttingStock, LagrangianSolution, Options, assignment_vertex, cutting_stock_vertex,
    solve_assignment, solve_cutting_stock, solve_held_karp,
};

use super::{Solved, Vertex};
use crate::failure::Failure;
use crate::report::{Reading, Report, counts, figures};

pub(super) fn held_karp<'a>(
    model: &'a Cities,
    name: &'a str,
    reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let started = Instant::now();
    let solution = solve_held_karp(model, options)?;
    Ok(Solved {
        status: solution.status,
        name,
        report: report(reading, format!("{} cities", model.count()), &solution, started),
        write_solution: Box::new(move |out| write_tour_solution(out, name, &solution)),
    })
}

pub(super) fn cutting_stock<'a>(
    model: &'a CuttingStock,
    vertex: Vertex<'_>,
    name: &'a str,
    reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let started = Instant::now();
    let solution = solve_cutting_stock(model, options)?;
    let solution =
        vertex.reach(solution, started, options, |inner, options| cutting_stock_vertex(model, inner, options))?;
    let mut phrase = counts([(model.sizes().len(), "size"), (model.demands().iter().sum::<u64>() as usize, "piece")]);
    if let Some(rolls) = solution.rolls() {
        phrase += &format!("; the rounded plan cuts {}", counts([(rolls as usize, "roll")]));
    }
    Ok(Solved {
        status: solution.relaxation.status,
        name,
        report: report(reading, phrase, &solution.relaxation, started),
        write_solution: Box::new(move |out| write_cutting_solution(out, name, model, &solution)),
    })
}

pub(super) fn assignment<'a>(
    model: &'a Assignment,
    vertex: Vertex<'_>,
    name: &'a str,
    reading: Reading,
    options: &Options,
) -> Result<Solved<'a>, Failure> {
    let started = Instant::now();
    let solution = solve_assignment(model, options)?;
    let solution =
        vertex.reach(solution, started, options, |inner, options| assignment_vertex(model, inner, options))?;
    Ok(Solved {
        status: solution.status,
        name,
        report: report(reading, counts([(model.agents(), "agent"), (model.jobs(), "job")]), &solution, started),
        write_solution: Box::new(move |out| write_assignment_solution(out, name, &solution)),
    })
}

fn report<P>(reading: Reading, model: String, solution: &LagrangianSolution<P>, started: Instant) -> Report {
    Report::new(Reading { model: Some(model), ..reading }, figures!(solution), started.elapsed())
}
