//! Writing fractional tours, cutting patterns and job patterns. Cities, agents and jobs are counted from one.

use std::io::{self, Write};

use cutplane_core::{CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, TourEdge};
use serde::Serialize;
use serde_json::{Value, json};

use super::write::{Fields, write_solution};

/// Writes a Held–Karp bound, with its multipliers and `edges`, as a solution file for the model called `name`.
pub fn write_tour_solution(
    writer: impl Write,
    name: &str,
    solution: &LagrangianSolution<Vec<TourEdge>>,
) -> io::Result<()> {
    let edge = |edge: &TourEdge| json!({ "ends": edge.ends.map(|city| city + 1), "value": edge.value });
    write_relaxation(writer, name, solution, |file| file.list("edges", each(&solution.primal, edge)))
}

/// Writes an assignment's bound, with its multipliers and `patterns`, as a solution file for the model called `name`.
pub fn write_assignment_solution(
    writer: impl Write,
    name: &str,
    solution: &LagrangianSolution<Vec<JobPattern>>,
) -> io::Result<()> {
    let pattern = |pattern: &JobPattern| {
        let jobs: Vec<usize> = pattern.jobs.iter().map(|job| job + 1).collect();
        json!({ "agent": pattern.agent + 1, "jobs": jobs, "share": pattern.share })
    };
    write_relaxation(writer, name, solution, |file| file.list("patterns", each(&solution.primal, pattern)))
}

/// Writes the bound of `model`, with its multipliers, `patterns` and `plan`, as a solution file under `name`.
pub fn write_cutting_solution(
    writer: impl Write,
    name: &str,
    model: &CuttingStock,
    solution: &CuttingSolution,
) -> io::Result<()> {
    fn pattern<R: Serialize>(pattern: &CuttingPattern<R>) -> Value {
        json!({ "pieces": pattern.pieces, "rolls": pattern.rolls })
    }
    write_relaxation(writer, name, &solution.relaxation, |file| {
        file.field("sizes", model.sizes())?;
        file.list("patterns", each(&solution.relaxation.primal, pattern))?;
        file.field("rolls", solution.rolls())?;
        file.list("plan", each(&solution.plan, pattern))
    })
}

fn write_relaxation<W: Write, P>(
    writer: W,
    name: &str,
    solution: &LagrangianSolution<P>,
    more: impl FnOnce(&mut Fields<'_, W>) -> io::Result<()>,
) -> io::Result<()> {
    write_solution(writer, name, solution.status, solution.objective, solution.bound, |file| {
        file.field("violation", solution.violation)?;
        file.list("multipliers", solution.multipliers.as_ref())?;
        file.list("farkas_multipliers", solution.farkas_ray.as_ref())?;
        more(file)
    })
}

fn each<T>(list: &Option<Vec<T>>, show: fn(&T) -> Value) -> Option<impl Iterator<Item = Value> + Clone> {
    list.as_ref().map(|list| list.iter().map(show))
}
