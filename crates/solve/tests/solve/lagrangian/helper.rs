//! The user's own relaxations.

use cutplane_core::{LinearProgram, Sense, SparseMatrix, Status};
use cutplane_solve::{BlockResponse, Method, Options, Relaxation, RelaxedRow, solve_lagrangian, solve_lp};
use rand::Rng;

use super::{INF, assert_close, assert_verdict, random};

/// A block in which each variable lies between zero and its `upper` bound.
fn add_box(relaxation: &mut Relaxation<'_>, sense: Sense, costs: &[f64], matrix: SparseMatrix, upper: &[f64]) {
    let upper = upper.to_vec();
    let solver = move |objective: ndarray::ArrayView1<'_, f64>| {
        let pays = |j: usize| sense.sign() * objective[j] < -1e-10;
        Ok(vec![match (0..upper.len()).find(|&j| pays(j) && upper[j] == INF) {
            Some(open) => BlockResponse::ray((0..upper.len()).map(|j| f64::from(j == open))),
            None => BlockResponse::point((0..upper.len()).map(|j| if pays(j) { upper[j] } else { 0.0 })),
        }])
    };
    relaxation.add_block(costs.to_vec(), matrix, solver).unwrap();
}

/// max 6·x₀ + 4·x₁ over the unit square with 3·x₀ + 4·x₁ ≤ 5: the optimum is 8, at the multiplier 1.
fn knapsack() -> Relaxation<'static> {
    let mut relaxation = Relaxation::new(Sense::Maximize, [RelaxedRow::AtMost(5.0)]).unwrap();
    let matrix = SparseMatrix::from_columns(1, [[(0, 3.0)], [(0, 4.0)]]).unwrap();
    add_box(&mut relaxation, Sense::Maximize, &[6.0, 4.0], matrix, &[1.0, 1.0]);
    relaxation
}

#[test]
fn relaxing_the_rows_of_a_linear_program_gives_its_verdict() {
    let mut seen = Vec::new();
    for seed in 0..120 {
        let (mut random, sense) = (random(seed), [Sense::Minimize, Sense::Maximize][seed as usize % 2]);
        let mut draw = |count: usize| (0..count).map(|_| random.random_range(-3.0..3.0)).collect::<Vec<f64>>();
        let (rhs, costs) = (draw(3), draw(6));
        let upper: Vec<f64> = draw(6).iter().map(|&u| if u < -1.0 { INF } else { u + 1.5 }).collect();
        let columns: Vec<Vec<_>> = (0..6).map(|_| draw(3).into_iter().enumerate().collect()).collect();
        let matrix = |columns: &[Vec<(usize, f64)>]| SparseMatrix::from_columns(3, columns.to_vec()).unwrap();

        let rows = [RelaxedRow::AtMost(rhs[0]), RelaxedRow::AtLeast(rhs[1]), RelaxedRow::Exactly(rhs[2])];
        let mut relaxation = Relaxation::new(sense, rows).unwrap();
        for block in [0..2, 2..6] {
            add_box(&mut relaxation, sense, &costs[block.clone()], matrix(&columns[block.clone()]), &upper[block]);
        }
        let solution = solve_lagrangian(&relaxation, &Options::default()).unwrap();

        let whole = LinearProgram::new(matrix(&columns), costs, vec![-INF, rhs[1], rhs[2]], vec![rhs[0], INF, rhs[2]]);
        let whole = whole.unwrap().with_column_bounds(vec![0.0; 6], upper).unwrap().with_sense(sense);
        let expected = solve_lp(&whole, &Options::default()).unwrap();
        assert_eq!(solution.status, expected.status, "seed {seed}");
        let joined = |blocks: &Vec<ndarray::Array1<f64>>| ndarray::Array1::from_iter(blocks.iter().flatten().copied());
        if solution.status != Status::Infeasible {
            cutplane_verify::check_point(&whole, joined(solution.primal.as_ref().unwrap()).view(), 1e-6).unwrap();
        }
        match solution.status {
            Status::Optimal => assert_verdict(&solution, expected.objective),
            Status::Infeasible => assert!(solution.farkas_ray.is_some()),
            _ => assert!(sense.sign() * whole.costs().dot(&joined(&solution.improving_ray.unwrap())) < 0.0),
        }
        seen.push(solution.status);
    }
    assert!([Status::Optimal, Status::Infeasible, Status::Unbounded].iter().all(|status| seen.contains(status)));
}

#[test]
fn every_cutting_plane_method_finds_the_multiplier() {
    for method in [Method::Auto, Method::Kelley, Method::Accpm, Method::Level, Method::Bundle, Method::LogBarrier] {
        let solution = solve_lagrangian(&knapsack(), &Options::default().with_method(method)).unwrap();
        assert_verdict(&solution, Some(8.0));
        assert!((solution.multipliers.unwrap()[0] - 1.0).abs() < 1e-4);
    }
}

#[test]
fn a_cutoff_ends_the_run_once_the_bound_is_no_better() {
    let solution = solve_lagrangian(&knapsack(), &Options::default().with_cutoff(10.5)).unwrap();
    assert_eq!((solution.status, solution.bound, solution.work.oracle_calls), (Status::Cutoff, Some(10.0), 1));
    assert_verdict(&solve_lagrangian(&knapsack(), &Options::default().with_cutoff(7.0)).unwrap(), Some(8.0));
}

#[test]
fn the_first_call_is_at_the_start() {
    let relaxation = knapsack().with_start(vec![1.0]).unwrap();
    let solution = solve_lagrangian(&relaxation, &Options::default().with_max_iterations(1)).unwrap();
    assert_close(solution.bound.unwrap(), 8.0);
}

fn with_response(responses: Vec<BlockResponse>) -> Relaxation<'static> {
    let (mut relaxation, matrix) = (knapsack(), SparseMatrix::from_columns(1, [[(0, 1.0)]]).unwrap());
    relaxation.add_block(vec![0.0], matrix, move |_| Ok(responses.clone())).unwrap();
    relaxation
}

#[test]
fn an_empty_block_makes_the_problem_infeasible() {
    assert_verdict(&solve_lagrangian(&with_response(Vec::new()), &Options::default()).unwrap(), None);
}

#[test]
fn a_gap_that_stays_open_weakens_the_bound_and_is_not_optimal() {
    let relaxation = with_response(vec![BlockResponse::point([0.0]).within(0.5)]);
    let solution = solve_lagrangian(&relaxation, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Stalled);
    assert_close(solution.bound.unwrap(), 8.5);
}

#[test]
fn a_malformed_response_is_an_error_that_names_its_block() {
    for response in
        [BlockResponse::point([0.0, 1.0]), BlockResponse::point([f64::NAN]), BlockResponse::point([]).within(-1.0)]
    {
        let error = solve_lagrangian(&with_response(vec![response]), &Options::default()).unwrap_err();
        assert!(error.to_string().contains("block 1"), "{error}");
    }
}
