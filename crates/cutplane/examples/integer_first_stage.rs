//! Which depots to open before demand is known: a two-stage program whose first stage is binary.
//!
//! The integer marks are all that it takes. The search is one tree over the first stage, with Benders cuts.

#![allow(clippy::print_stdout)]

use std::error::Error;

use cutplane::TwoStageSolution;
use cutplane::formats::Model;
use cutplane::model::{ModelOptions, solve_model};
use cutplane::prelude::*;

const INFINITY: f64 = f64::INFINITY;
/// Each depot's place on a road, its capacity, and the cost of opening it.
const DEPOTS: [(f64, f64, f64); 5] =
    [(0.0, 30.0, 70.0), (2.0, 20.0, 55.0), (5.0, 45.0, 130.0), (7.0, 25.0, 60.0), (10.0, 35.0, 85.0)];
/// Each town's place, and its usual demand.
const TOWNS: [(f64, f64); 4] = [(1.0, 14.0), (4.0, 10.0), (6.0, 18.0), (9.0, 12.0)];

type Fallible<T> = Result<T, Box<dyn Error>>;

/// A row for each depot's capacity, then one for each town's demand, which must be met in every scenario.
fn depots() -> Fallible<TwoStageProgram> {
    let mut columns: Vec<_> = DEPOTS.iter().enumerate().map(|(row, depot)| vec![(row, -depot.1)]).collect();
    let mut costs = DEPOTS.map(|depot| depot.2).to_vec();
    for (from, depot) in DEPOTS.iter().enumerate() {
        for (to, town) in TOWNS.iter().enumerate() {
            columns.push(vec![(from, 1.0), (DEPOTS.len() + to, 1.0)]);
            costs.push((depot.0 - town.0).abs());
        }
    }
    let rows = DEPOTS.iter().map(|_| (-INFINITY, 0.0)).chain(TOWNS.map(|town| (town.1, INFINITY)));
    let (lower, upper): (Vec<_>, Vec<_>) = rows.unzip();
    let most: Vec<_> = (0..costs.len()).map(|column| if column < DEPOTS.len() { 1.0 } else { INFINITY }).collect();
    let core = LinearProgram::new(SparseMatrix::from_columns(lower.len(), columns)?, costs, lower, upper)?;
    let core =
        core.with_column_bounds(vec![0.0; most.len()], most)?.with_integer_columns((0..DEPOTS.len()).collect())?;
    let mut model = TwoStageProgram::new(core, 0..DEPOTS.len())?;
    for (row, (_, usual)) in (DEPOTS.len()..).zip(TOWNS) {
        model = model.with_discrete(Element::Rhs(row), [(0.3, 0.5 * usual), (0.5, usual), (0.2, 1.5 * usual)])?;
    }
    Ok(model)
}

/// The least expected cost, and the depots that it opens.
fn best_plan(model: TwoStageProgram) -> Fallible<(f64, Vec<usize>)> {
    let model = Model::TwoStage(model.into());
    let answer = solve_model(&model, &ModelOptions::default(), &Options::default())?;
    match answer.solution() {
        Some(TwoStageSolution { status: Status::Optimal, objective: Some(cost), values: Some(plan), .. }) => {
            Ok((*cost, (0..DEPOTS.len()).filter(|&depot| plan[depot] == 1.0).collect()))
        }
        _ => Err(format!("the search ended as {}", answer.summary.status).into()),
    }
}

fn main() -> Fallible<()> {
    let model = depots()?;
    let relaxed = solve_two_stage(&model, &Options::default())?.objective.ok_or("the relaxation has no solution")?;
    let (cost, open) = best_plan(model)?;
    println!("opening the depots {open:?} costs {cost:.3}, and the relaxation {relaxed:.3}");
    Ok(())
}

#[test]
fn the_search_finds_the_best_of_all_sets_of_depots() -> Fallible<()> {
    let (whole, mut costs) = (depots()?.extensive_form()?, Vec::new());
    for set in 0..1 << DEPOTS.len() {
        let (mut lower, mut upper) = (whole.column_lower().to_owned(), whole.column_upper().to_owned());
        (0..DEPOTS.len()).for_each(|depot| [lower[depot], upper[depot]] = [f64::from(set >> depot & 1); 2]);
        let fixed = solve_lp(&whole.clone().with_column_bounds(lower, upper)?, &Options::default())?;
        costs.push(fixed.objective.unwrap_or(INFINITY));
    }
    let (least, (cost, open)) = (costs.iter().copied().fold(INFINITY, f64::min), best_plan(depots()?)?);
    assert_eq!(costs[open.iter().map(|depot| 1 << depot).sum::<usize>()], least);
    assert!((cost / least - 1.0).abs() < 1e-6);
    assert!(least > 1.01 * solve_lp(&whole, &Options::default())?.objective.unwrap());
    Ok(())
}
