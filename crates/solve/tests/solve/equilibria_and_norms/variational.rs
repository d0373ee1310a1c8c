use cutplane_core::{Constraints, Problem, SparseMatrix, Status, WeightRange};
use cutplane_solve::{Method, Options, SolveError, VariationalInequality, VariationalSolution, solve_variational};
use ndarray::{Array1, ArrayView1, Axis, array, concatenate, s};

use super::{Numbers, distance};

fn solved(inequality: VariationalInequality<'_>) -> VariationalSolution {
    let solution = solve_variational(inequality, &Options::default()).unwrap();
    assert_eq!(solution.status, Status::Optimal, "{solution:?}");
    solution
}

fn boxed(dimension: usize, lower: f64, upper: f64) -> Problem {
    Problem::new(dimension).with_bounds(vec![lower; dimension], vec![upper; dimension]).unwrap()
}

/// F(x) = M·(x − x*) + growth·(x − x*)³ + F* on x ≥ 0, where x* and F* are complementary, and M is skew but for
/// `symmetry` times a positive definite matrix. Also x*.
fn planted(
    seed: u64,
    n: usize,
    symmetry: f64,
    growth: f64,
    upper: f64,
) -> (VariationalInequality<'static>, Array1<f64>) {
    let mut numbers = Numbers::new(seed);
    let (a, b, signed) = (numbers.matrix(n, n), numbers.matrix(n, n), numbers.vector(n) + 0.4);
    let matrix = &a - &a.t() + symmetry * b.t().dot(&b);
    let (solution, value) = (signed.mapv(|v| v.max(0.0)), signed.mapv(|v| (-v).max(0.0)));
    let at = solution.clone();
    let operator = move |x: ArrayView1<'_, f64>| matrix.dot(&(&x - &at)) + growth * (&x - &at).powi(3) + &value;
    (VariationalInequality::over(boxed(n, 0.0, upper), operator), solution)
}

/// A zero-sum game, with both players' mixed strategies as the variables.
fn game(payoffs: ndarray::Array2<f64>) -> VariationalInequality<'static> {
    let (rows, columns) = payoffs.dim();
    let sums = [0..rows, rows..rows + columns].map(|player| player.map(|j| (j, 1.0)));
    let sums = SparseMatrix::from_columns(rows + columns, sums).unwrap();
    let simplices = Constraints::new(sums, vec![1.0; 2], vec![WeightRange::Free; 2]).unwrap();
    VariationalInequality::over(boxed(rows + columns, 0.0, 1.0).with_constraints(simplices).unwrap(), move |z| {
        concatenate![Axis(0), payoffs.dot(&z.slice(s![rows..])), -payoffs.t().dot(&z.slice(s![..rows]))]
    })
}

#[test]
fn planted_complementarity_problems_are_solved_with_and_without_a_box() {
    for (seed, upper) in (0..6).zip([2.0, f64::INFINITY].into_iter().cycle()) {
        let (inequality, expected) = planted(seed, 10, 0.3, seed as f64 / 3.0, upper);
        assert!(distance(&solved(inequality).point, &expected) < 1e-3, "seed {seed}");
    }
}

#[test]
fn every_method_for_functions_finds_the_solution() {
    for method in [Method::Kelley, Method::Level, Method::Bundle, Method::Accpm, Method::Chebyshev] {
        let (inequality, expected) = planted(7, 4, 0.3, 1.0, 2.0);
        let solution = solve_variational(inequality, &Options::default().with_method(method)).unwrap();
        assert!(solution.status == Status::Optimal && distance(&solution.point, &expected) < 1e-3, "{solution:?}");
    }
}

#[test]
fn the_gap_of_a_game_bounds_what_its_players_could_gain() {
    let payoffs = Numbers::new(1).matrix(7, 9);
    let solution = solved(game(payoffs.clone()));
    let (x, y) = (solution.point.slice(s![..7]), solution.point.slice(s![7..]));
    let most = payoffs.t().dot(&x).fold(f64::NEG_INFINITY, |most, &v| most.max(v));
    let least = payoffs.dot(&y).fold(f64::INFINITY, |least, &v| least.min(v));
    assert!(most - least <= solution.gap.unwrap() + 1e-12 && solution.gap.unwrap() <= 1e-6, "{solution:?}");
    // The multipliers of the two simplices are the game's value, with opposite signs.
    assert!(distance(&solution.multipliers, &array![-least, most]) < 1e-5, "{solution:?}");
}

#[test]
fn an_operator_with_jumps_is_proved_by_a_mean_of_values() {
    let operator =
        |x: ArrayView1<'_, f64>| array![(x[0] - 0.3).signum() + 0.5 * x[1], (x[1] + 0.7).signum() - 0.5 * x[0]];
    let solution = solved(VariationalInequality::over(Problem::new(2), operator).multivalued());
    assert!(distance(&solution.point, &array![0.3, -0.7]) < 1e-5);
    let undeclared = solve_variational(VariationalInequality::over(Problem::new(2), operator), &Options::default());
    assert_eq!(undeclared.unwrap().status, Status::Stalled);
}

#[test]
fn a_linear_objective_joins_the_operator_and_every_call_is_counted() {
    let (known, mut calls) = (Problem::new(1).with_linear(vec![-3e4], 0.0).unwrap(), 0);
    let solution = solved(VariationalInequality::over(known, |x| {
        calls += 1;
        x.to_owned()
    }));
    assert!((solution.point[0] - 3e4).abs() < 1e-6);
    assert_eq!(solution.work.oracle_calls, calls);
}

#[test]
fn without_a_solution_there_is_no_claim_of_one() {
    let status = |known| {
        solve_variational(VariationalInequality::over(known, |_| vec![-1.0]), &Options::default()).unwrap().status
    };
    assert!(matches!(status(boxed(1, 0.0, f64::INFINITY)), Status::Diverging | Status::Stalled));
    let below_zero = SparseMatrix::from_columns(1, [[(0, 1.0)]]).unwrap();
    let below_zero = Constraints::new(below_zero, vec![-1.0], vec![WeightRange::Nonnegative]).unwrap();
    assert_eq!(status(boxed(1, 0.0, 1.0).with_constraints(below_zero).unwrap()), Status::Infeasible);
}

#[test]
fn a_limit_leaves_the_best_point_and_its_gap() {
    let solution = solve_variational(planted(3, 10, 0.3, 1.0, 2.0).0, &Options::default().with_max_iterations(9));
    let solution = solution.unwrap();
    assert_eq!((solution.status, solution.work.oracle_calls), (Status::IterationLimit, 9));
    assert!(solution.relative_gap.unwrap() > 1e-6);
}

#[test]
fn a_bad_operator_is_named() {
    let error = |inequality| solve_variational(inequality, &Options::default()).unwrap_err();
    let of = |value: Vec<f64>| error(VariationalInequality::over(Problem::new(2), move |_| value.clone())).to_string();
    assert!(of(vec![1.0]).contains("1 entries for 2 variables"));
    assert!(of(vec![1.0, f64::NAN]).contains("entry 1 of the operator's value is NaN"));
    let falling = VariationalInequality::over(boxed(1, -1.0, 1.0), |x| 0.5 - &x).multivalued();
    assert!(matches!(error(falling), SolveError::NotMonotone(..)));
}

#[test]
fn a_solution_far_from_the_start_is_found_in_unlike_units() {
    let expected = array![3e6, 0.02, -40.0];
    let matrix = array![[1e-6, 0.5, 0.0], [-0.5, 1e3, 2.0], [0.0, -2.0, 1.0]];
    let inequality = VariationalInequality::over(Problem::new(3), |x| matrix.dot(&(&x - &expected)));
    let solution = solve_variational(inequality, &Options::default().with_tolerance(1e-3)).unwrap();
    assert!(solution.status == Status::Optimal && distance(&solution.point, &expected) < 1e-3, "{solution:?}");
}

#[test]
fn a_warm_start_at_the_equilibrium_needs_one_call() {
    let square = Problem::new(2).with_bounds(vec![0.0; 2], vec![1.0; 2]).unwrap();
    let calls = |options: Options| {
        let rotation = VariationalInequality::over(square.clone(), |x| vec![x[1] - 0.25, 0.75 - x[0]]);
        let solution = solve_variational(rotation, &options).unwrap();
        assert!(solution.status == Status::Optimal && (solution.point[0] - 0.75).abs() < 1e-5);
        solution.work.oracle_calls
    };
    assert_eq!(calls(Options::default().with_warm_start(cutplane_core::WarmStart::at(vec![0.75, 0.25]))), 1);
    assert!(calls(Options::default()) > 1);
}
