//! Which depots to open before demand is known: branch and cut on the first stage, with Benders cuts.
//!
//! The search starts from the cut pool of the relaxation, and separates at each whole-numbered candidate. With a MIP
//! solver, the pool is its first rows, and the separation is its lazy-constraint callback.

#![allow(clippy::print_stdout)]

use std::error::Error;

use cutplane::Benders;
use cutplane::ndarray::{Array1, s};
use cutplane::prelude::*;

const INFINITY: f64 = f64::INFINITY;
/// Each depot's place on a road, its capacity, and the cost of opening it.
const DEPOTS: [(f64, f64, f64); 5] =
    [(0.0, 30.0, 70.0), (2.0, 20.0, 55.0), (5.0, 45.0, 130.0), (7.0, 25.0, 60.0), (10.0, 35.0, 85.0)];
/// Each town's place, and its usual demand.
const TOWNS: [(f64, f64); 4] = [(1.0, 14.0), (4.0, 10.0), (6.0, 18.0), (9.0, 12.0)];
const TOLERANCE: f64 = 1e-6;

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
    let mut model = TwoStageProgram::new(core.with_column_bounds(vec![0.0; most.len()], most)?, 0..DEPOTS.len())?;
    for (row, (_, usual)) in (DEPOTS.len()..).zip(TOWNS) {
        model = model.with_discrete(Element::Rhs(row), [(0.3, 0.5 * usual), (0.5, usual), (0.2, 1.5 * usual)])?;
    }
    Ok(model)
}

/// The first stage within `bounds`, and a column `θ` for each group, under the pool: `slope·x − θ ≤ −constant`.
fn master(benders: &Benders<'_>, bounds: &[(f64, f64)]) -> Fallible<LinearProgram> {
    let (first, pool, groups) = (benders.first_stage(), benders.pool(), benders.groups());
    let theta = |group| (first.columns() + group, -1.0);
    let rows = pool.iter().map(|cut| cut.slope.iter().copied().chain(cut.group.map(theta)));
    let matrix = SparseMatrix::from_columns(first.columns() + groups, rows)?.transpose()?;
    let costs: Vec<_> = first.costs().iter().copied().chain(vec![1.0; groups]).collect();
    let rhs: Vec<_> = pool.iter().map(|cut| -cut.constant).collect();
    let (lower, upper): (Vec<_>, Vec<_>) = bounds.iter().copied().chain(vec![(-INFINITY, INFINITY); groups]).unzip();
    Ok(LinearProgram::new(matrix, costs, vec![-INFINITY; rhs.len()], rhs)?.with_column_bounds(lower, upper)?)
}

/// The least expected cost, and the depots that it opens.
fn branch_and_cut(benders: &mut Benders<'_>) -> Fallible<(f64, Array1<f64>)> {
    let mut best = (INFINITY, Array1::zeros(DEPOTS.len()));
    let mut nodes = vec![[(0.0, 1.0); DEPOTS.len()]];
    while let Some(bounds) = nodes.pop() {
        let node = solve_lp(&master(benders, &bounds)?, &Options::default())?;
        let (bound, values) = match (node.status, node.objective, node.values) {
            (Status::Optimal, Some(bound), Some(values)) => (bound, values),
            (Status::Infeasible, ..) => continue,
            (status, ..) => return Err(format!("a node ended as {status}").into()),
        };
        if bound >= best.0 * (1.0 - TOLERANCE) {
            continue;
        }
        let x = values.slice(s![..DEPOTS.len()]);
        if let Some(fractional) = x.iter().position(|value| (value - value.round()).abs() > TOLERANCE) {
            nodes.extend([0.0, 1.0].map(|value| {
                let mut child = bounds;
                child[fractional] = (value, value);
                child
            }));
            continue;
        }
        let candidate = x.mapv(|value| value.round().abs());
        if let Some(cost) = benders.separate(candidate.view())?.objective.filter(|&cost| cost < best.0) {
            best = (cost, candidate);
        }
        // The new cuts either close this node or move its solution.
        nodes.push(bounds);
    }
    Ok(best)
}

fn main() -> Fallible<()> {
    let model = depots()?;
    let mut benders = Benders::new(&model, &Options::default())?;
    let relaxed = benders.solve()?.objective.ok_or("the relaxation has no solution")?;
    println!("the relaxation costs {relaxed:.3}, and leaves {} cuts", benders.pool().len());
    let (cost, open) = branch_and_cut(&mut benders)?;
    println!("opening {open} costs {cost:.3}");
    Ok(())
}

#[test]
fn the_search_finds_the_best_of_all_sets_of_depots() -> Fallible<()> {
    let model = depots()?;
    let mut benders = Benders::new(&model, &Options::default())?;
    let relaxed = benders.solve()?.objective.unwrap();
    let from_pool = solve_lp(&master(&benders, &[(0.0, 1.0); DEPOTS.len()])?, &Options::default())?;
    assert!((from_pool.objective.unwrap() / relaxed - 1.0).abs() < 2.0 * TOLERANCE);

    let (whole, mut least) = (model.extensive_form()?, INFINITY);
    for set in 0..1 << DEPOTS.len() {
        let (mut lower, mut upper) = (whole.column_lower().to_owned(), whole.column_upper().to_owned());
        (0..DEPOTS.len()).for_each(|depot| [lower[depot], upper[depot]] = [f64::from(set >> depot & 1); 2]);
        let fixed = solve_lp(&whole.clone().with_column_bounds(lower, upper)?, &Options::default())?;
        least = least.min(fixed.objective.unwrap_or(INFINITY));
    }
    assert!((branch_and_cut(&mut benders)?.0 / least - 1.0).abs() < TOLERANCE && least > 1.01 * relaxed);
    Ok(())
}
