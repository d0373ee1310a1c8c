//! Solves a model, changes it a little, and solves it again both cold and warm.
//!
//! Each argument is a file with a linear program or the name of a built-in example. For each change it prints the
//! name, the change, and for the cold and then the warm solve: status, objective, oracle calls and factorisations.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::path::Path;

use cutplane::formats::{Model, read_model};
use cutplane::ndarray::{Array1, ArrayView1};
use cutplane::prelude::*;
use cutplane::{Change, Outcome, Work, examples};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Each cost changes by up to this share.
const CHANGE: f64 = 0.01;
/// A value this near an integer is not fractional.
const INTEGRAL: f64 = 1e-3;
const MAX_CALLS: usize = 3000;

fn main() -> Result<()> {
    for name in std::env::args().skip(1) {
        if Path::new(&name).exists() { linear_program(&name) } else { oracle(&name) }?;
    }
    Ok(())
}

/// Numbers spread evenly over (−1, 1), by the golden ratio.
fn wobble(index: usize) -> f64 {
    2.0 * ((index + 1) as f64 * 0.618_033_988_749_894_9).fract() - 1.0
}

/// The two branches on the most fractional value, or one unit to either side of the largest if none is fractional.
fn branches(values: ArrayView1<'_, f64>, bounds: [ArrayView1<'_, f64>; 2]) -> Vec<(&'static str, usize, f64, f64)> {
    let fraction = |j: usize| Some((values[j] - values[j].round()).abs()).filter(|part| *part > INTEGRAL);
    let score = |j: usize| fraction(j).unwrap_or(-1.0 / (1.0 + values[j].abs()));
    let free = (0..values.len()).filter(|&j| bounds[0][j] < bounds[1][j]);
    let Some(j) = free.max_by(|&a, &b| score(a).total_cmp(&score(b))) else { return Vec::new() };
    let (below, above) = ((values[j] - INTEGRAL).floor(), (values[j] + INTEGRAL).ceil());
    let sides = [("down", j, bounds[0][j], below), ("up", j, above, bounds[1][j])];
    sides.into_iter().filter(|(.., lower, upper)| lower <= upper).collect()
}

fn show(name: &str, change: &str, runs: [(Status, Option<f64>, Work); 2]) {
    let [cold, warm] = runs.map(|(status, objective, work)| {
        format!("{status}\t{}\t{}\t{}", objective.unwrap_or(f64::NAN), work.oracle_calls, work.factorizations)
    });
    println!("{name}\t{change}\t{cold}\t{warm}");
}

fn linear_program(file: &str) -> Result<()> {
    let Model::Linear(model) = read_model(Path::new(file), None)?.model else { return Err("not an LP".into()) };
    let cold = Options::default().with_threads(1);
    let first = solve_lp(&model, &cold)?;
    let warm = cold.clone().with_warm_start(first.warm_start());
    let costs =
        model.costs().into_iter().enumerate().map(|(j, cost)| Change::Cost(j, cost * (1.0 + CHANGE * wobble(j))));
    let mut changes = vec![("costs", costs.collect::<Vec<_>>())];
    let values = first.values.ok_or("the model has no solution")?;
    for (side, column, lower, upper) in branches(values.view(), [model.column_lower(), model.column_upper()]) {
        changes.push((side, vec![Change::ColumnBounds(column, lower, upper)]));
    }
    for (change, edits) in changes {
        let mut changed = model.clone();
        changed.change(&edits)?;
        let runs = [solve_lp(&changed, &cold)?, solve_lp(&changed, &warm)?];
        show(file, change, runs.map(|run| (run.status, run.objective, run.work)));
    }
    Ok(())
}

/// Most examples have no costs, so they are tilted by a share of the slopes that meet at the optimum.
fn tilted(problem: &Problem, optimum: &Outcome) -> Result<Problem> {
    let mut slopes = problem.linear().mapv(f64::abs);
    for held in optimum.cuts.iter().filter(|held| matches!(held.cut.kind, cutplane::CutKind::Optimality { .. })) {
        held.cut.normal.entries().for_each(|(i, slope)| slopes[i] += held.weight * slope.abs());
    }
    let linear = Array1::from_shape_fn(slopes.len(), |i| problem.linear()[i] + CHANGE * wobble(i) * slopes[i]);
    Ok(problem.clone().with_linear(linear, problem.constant())?)
}

fn oracle(name: &str) -> Result<()> {
    let run = |problem: &Problem, options: &Options| -> Result<Outcome> {
        Ok(solve(problem, examples::build(name, None, 0)?.oracle.as_mut(), options)?)
    };
    let (problem, cold) = (examples::build(name, None, 0)?.problem, Options::default().with_max_iterations(MAX_CALLS));
    let cold = cold.with_threads(1);
    let first = run(&problem, &cold)?;
    let mut changes = vec![("costs", tilted(&problem, &first)?)];
    for (side, variable, least, most) in branches(first.point(), [problem.lower(), problem.upper()]) {
        let (mut lower, mut upper) = (problem.lower().to_owned(), problem.upper().to_owned());
        (lower[variable], upper[variable]) = (least, most);
        changes.push((side, problem.clone().with_bounds(lower, upper)?));
    }
    let warm = cold.clone().with_warm_start(first.warm_start());
    for (change, changed) in changes {
        let runs = [run(&changed, &cold)?, run(&changed, &warm)?];
        show(name, change, runs.map(|run| (run.status, run.objective, run.work)));
    }
    Ok(())
}
