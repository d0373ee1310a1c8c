//! Writing fractional tours, cutting patterns and job patterns. Cities, agents and jobs are counted from one.

use std::io::{self, BufWriter, Write};

use cutplane_core::{CuttingPattern, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, TourEdge};
use serde::Serialize;
use serde_json::{Value, json};

use super::write::{begin, end, write_field, write_list};

/// Writes a Held–Karp bound, with its multipliers and `edges`, as a solution file for the model called `name`.
pub fn write_tour_solution(
    writer: impl Write,
    name: &str,
    solution: &LagrangianSolution<Vec<TourEdge>>,
) -> io::Result<()> {
    let mut out = begin_relaxation(writer, name, solution)?;
    let edge = |edge: &TourEdge| json!({ "ends": edge.ends.map(|city| city + 1), "value": edge.value });
    write_each(&mut out, "edges", &solution.primal, edge)?;
    end(out)
}

/// Writes an assignment's bound, with its multipliers and `patterns`, as a solution file for the model called `name`.
pub fn write_assignment_solution(
    writer: impl Write,
    name: &str,
    solution: &LagrangianSolution<Vec<JobPattern>>,
) -> io::Result<()> {
    let mut out = begin_relaxation(writer, name, solution)?;
    write_each(&mut out, "patterns", &solution.primal, |pattern| {
        let jobs: Vec<usize> = pattern.jobs.iter().map(|job| job + 1).collect();
        json!({ "agent": pattern.agent + 1, "jobs": jobs, "share": pattern.share })
    })?;
    end(out)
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
    let mut out = begin_relaxation(writer, name, &solution.relaxation)?;
    write_field(&mut out, "sizes", model.sizes())?;
    write_each(&mut out, "patterns", &solution.relaxation.primal, pattern)?;
    write_field(&mut out, "rolls", solution.rolls())?;
    write_each(&mut out, "plan", &solution.plan, pattern)?;
    end(out)
}

fn begin_relaxation<W: Write, P>(writer: W, name: &str, solution: &LagrangianSolution<P>) -> io::Result<BufWriter<W>> {
    let mut out = begin(writer, name, solution.status, solution.objective, solution.bound)?;
    write_field(&mut out, "violation", solution.violation)?;
    for (field, vector) in [("multipliers", &solution.multipliers), ("farkas_multipliers", &solution.farkas_ray)] {
        vector.iter().try_for_each(|vector| write_field(&mut out, field, vector.to_vec()))?;
    }
    Ok(out)
}

/// Writes a list, if there is one, with an item on each line.
fn write_each<T>(
    out: &mut impl Write,
    field: &str,
    list: &Option<Vec<T>>,
    show: impl Fn(&T) -> Value,
) -> io::Result<()> {
    list.iter().try_for_each(|list| write_list(out, field, list.iter().map(&show)))
}
