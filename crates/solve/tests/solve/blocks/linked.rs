//! Benders decomposition of any linear program, against the whole model.

use std::collections::HashSet;

use cutplane_core::{Change, LinearProgram, SparseMatrix, Status};
use cutplane_solve::{Decomposition, Options, Split, solve_lp};
use cutplane_verify::check_solution;

use super::random::{INFINITY, Random};

/// Three linking columns with a row of their own, then blocks of four rows and three columns.
pub fn linked(random: &mut Random, blocks: usize) -> (LinearProgram, Split) {
    let allowed = |row: usize, column: usize| column < 3 || (row > 0 && (row - 1) / 4 == column / 3 - 1);
    let model = random.program(1 + 4 * blocks, 3 + 3 * blocks, 0.5, allowed);
    let split = Split::by_columns(&model, &[0, 1, 2]).unwrap();
    (model, split)
}

/// Six kinds of plant, whose capacities come first, run over `periods` of twelve hours that ramping limits hold
/// together. The last row caps the emissions of all periods.
pub fn expansion(random: &mut Random, periods: usize) -> LinearProgram {
    const KINDS: usize = 6;
    const HOURS: usize = 12;
    let (mut columns, mut rows) = (vec![Vec::new(); KINDS], Vec::new());
    let mut costs = Vec::from_iter((0..KINDS).map(|kind| (periods * HOURS * (3 + 2 * kind)) as f64));
    let mut emitters = Vec::new();
    for hour in 0..periods * HOURS {
        let (demand, first) = (100.0 + random.whole(40), columns.len());
        let balance = rows.len();
        rows.push((demand, demand));
        for kind in 0..KINDS {
            let availability = if kind < 4 { 1.0 } else { 0.5 + random.whole(5) / 10.0 };
            columns[kind].push((rows.len(), -availability));
            columns.push(vec![(balance, 1.0), (rows.len(), 1.0)]);
            rows.push((-INFINITY, 0.0));
            costs.push([40.0, 28.0, 20.0, 14.0, 0.0, 1.0][kind]);
        }
        emitters.extend([(first, 0.5), (first + 2, 1.0), (first + 3, 0.8)]);
        if hour % HOURS > 0 {
            columns[first + 3].push((rows.len(), 1.0));
            columns[first + 2 - KINDS].push((rows.len(), -1.0));
            columns[3].push((rows.len(), -0.3));
            rows.push((-INFINITY, 0.0));
        }
        columns.push(vec![(balance, 1.0)]);
        costs.push(1000.0);
    }
    let (lower, upper): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let matrix = SparseMatrix::from_columns(lower.len(), columns).unwrap();
    let mut model = LinearProgram::new(matrix, costs, lower, upper).unwrap();
    model.add_row(&emitters, -INFINITY, (15 * periods * HOURS) as f64).unwrap();
    model
}

#[test]
fn every_verdict_is_that_of_the_whole_model() {
    let (mut verdicts, mut solved_whole, options) = (HashSet::new(), Vec::new(), Options::default());
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let (mut model, split) = linked(&mut random, 3);
        let (row, side) = (random.below(model.rows()), 15.0 * random.whole(4));
        if seed.is_multiple_of(3) {
            model.change(&[Change::RowBounds(row, side, side)]).unwrap();
        }
        let resolved = Decomposition::benders(model.clone(), &split, &options).unwrap().resolve(&options).unwrap();
        assert_eq!(resolved.solution.status, solve_lp(&model, &options).unwrap().status, "seed {seed}");
        check_solution(&model, &resolved.solution, 1e-6).unwrap();
        if resolved.was_solved_whole {
            solved_whole.push((seed, resolved.solution.status));
        } else {
            verdicts.insert(resolved.solution.status);
        }
    }
    // A ray of the linking columns is left to the whole solve.
    solved_whole.retain(|(_, status)| *status != Status::Unbounded);
    assert!(verdicts.len() == 3 && solved_whole.len() <= 3, "{solved_whole:?}");
}

#[test]
fn the_capacities_and_the_cap_are_found_and_the_cap_gets_its_price() {
    let (model, options) = (expansion(&mut Random::new(1), 8), Options::default());
    let split = Split::detect(&model).unwrap();
    assert_eq!(Vec::from_iter(split.linking_columns()), [0, 1, 2, 3, 4, 5]);
    assert_eq!((split.blocks(), split.spanning_rows()), (8, 1));
    assert_eq!(Split::by_columns(&model, &[0, 1, 2, 3, 4, 5]).unwrap(), split);

    let resolved = Decomposition::benders(model.clone(), &split, &options).unwrap().resolve(&options).unwrap();
    assert_eq!((resolved.solution.status, resolved.was_solved_whole), (Status::Optimal, false));
    check_solution(&model, &resolved.solution, 1e-6).unwrap();
    let [price, true_price] =
        [resolved.solution, solve_lp(&model, &options).unwrap()].map(|it| it.duals.unwrap()[model.rows() - 1]);
    assert!(true_price < -1.0 && (price / true_price - 1.0).abs() < 0.01, "{price}, not {true_price}");
}

#[test]
fn a_model_that_no_columns_split_has_no_split() {
    assert_eq!(Split::detect(&Random::new(3).program(40, 60, 0.2, |_, _| true)), None);
    assert_eq!(Split::detect(&LinearProgram::from_rows(vec![0.0], vec![1.0]).unwrap()), None);
}

#[test]
fn a_cutoff_and_a_limit_leave_a_true_bound_and_a_feasible_plan() {
    let model = expansion(&mut Random::new(2), 6);
    let optimum = solve_lp(&model, &Options::default()).unwrap().objective.unwrap();
    let stops = [
        (Options::default().with_cutoff(0.9 * optimum), Status::Cutoff),
        (Options::default().with_max_iterations(8), Status::IterationLimit),
    ];
    for (options, status) in stops {
        let mut decomposition =
            Decomposition::benders(model.clone(), &Split::detect(&model).unwrap(), &options).unwrap();
        let solution = decomposition.resolve(&options).unwrap().solution;
        assert_eq!(solution.status, status);
        assert!(solution.bound.unwrap() <= optimum && optimum <= solution.objective.unwrap());
    }
}
