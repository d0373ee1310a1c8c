//! A user's own oracle beside a smooth term.

use cutplane_core::{
    Constraints, Cut, OracleError, Outcome, Problem, Query, Reply, Sense, SmoothTerm, SparseMatrix, Status, WeightRange,
};
use cutplane_solve::{Method, Options, SolveError, solve};
use ndarray::{Array1, Array2};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::assert_close;

fn run(
    problem: &Problem,
    options: Options,
    reply: impl Fn(&Array1<f64>) -> Reply + Sync,
) -> Result<Outcome, SolveError> {
    solve(problem, &mut |query: &Query| Ok::<_, OracleError>(reply(&query.point)), &options.with_max_iterations(2000))
}

#[track_caller]
fn assert_optimum(problem: &Problem, reply: impl Fn(&Array1<f64>) -> Reply + Sync, optimum: f64) -> Outcome {
    let outcome = run(problem, Options::default(), reply).unwrap();
    assert_eq!(outcome.status, Status::Optimal, "{outcome:?}");
    assert_close(outcome.objective, optimum);
    assert_close(outcome.bound, optimum);
    outcome
}

fn squares(dimension: usize) -> Problem {
    Problem::new(dimension).with_smooth_term(|_, y: f64| [0.5 * y * y, y, 1.0])
}

fn on_the_sum(problem: Problem, rhs: f64, range: WeightRange) -> Problem {
    let normals = SparseMatrix::from_columns(problem.dimension(), [(0..problem.dimension()).map(|i| (i, 1.0))]);
    problem.with_constraints(Constraints::new(normals.unwrap(), vec![rhs], vec![range]).unwrap()).unwrap()
}

#[test]
fn soft_thresholding_in_thousands_of_variables_takes_a_few_calls() {
    let targets = Array1::from_shape_fn(3000, |i| 3.0 * (i as f64).sin());
    let huber = targets.mapv(|t| if t.abs() > 1.0 { t.abs() - 0.5 } else { 0.5 * t * t }).sum();
    let reply = |y: &Array1<f64>| {
        let errors = y - &targets;
        let cut =
            |(i, e): (usize, &f64)| Cut::optimality(i, e.abs(), cutplane_core::Normal::Sparse(vec![(i, e.signum())]));
        Reply::cuts(errors.iter().enumerate().map(cut)).with_value(errors.abs().sum())
    };
    assert!(assert_optimum(&squares(3000).with_components(3000), reply, huber).work.oracle_calls < 10);
}

#[test]
fn it_agrees_with_cuts_on_the_whole_function() {
    for seed in 0..40 {
        let (mut random, n) = (ChaCha8Rng::seed_from_u64(seed), 3 + seed as usize % 7 * 4);
        let pieces = Array2::from_shape_fn((4 * n, n), |_| random.random_range(-1.0..1.0));
        let heights = Array1::from_shape_fn(4 * n, |_| random.random_range(-1.0..1.0));
        // Every third variable has no curvature.
        let weight = move |i: usize| (i % 3) as f64 * 10f64.powi(seed as i32 % 5 - 3);
        let term = move |i, y: f64| {
            [y.cosh(), y.sinh(), y.cosh()].map(|value| if weight(i) > 0.0 { weight(i) * value } else { 0.0 })
        };
        let maximum = |y: &Array1<f64>| {
            let values = pieces.dot(y) + &heights;
            let top = (0..4 * n).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap();
            (values[top], pieces.row(top).to_owned())
        };
        let plain = match seed % 4 {
            0 => Problem::new(n),
            1 => Problem::new(n).with_bounds(vec![-0.1; n], vec![0.2; n]).unwrap(),
            2 => on_the_sum(Problem::new(n), -1.0, WeightRange::Nonnegative),
            _ => on_the_sum(Problem::new(n), 1.0, WeightRange::Free),
        };
        let reference = run(&plain, Options::default(), |y| {
            let ((value, slope), part) = (maximum(y), |k: usize| Array1::from_shape_fn(n, |i| term(i, y[i])[k]));
            Reply::subgradient(value + part(0).sum(), slope + part(1))
        });
        assert_optimum(
            &plain.with_smooth_term(term),
            |y| Reply::subgradient(maximum(y).0, maximum(y).1),
            reference.unwrap().objective(),
        );
    }
}

struct Entropy;

impl SmoothTerm for Entropy {
    fn at(&self, _: usize, y: f64) -> [f64; 3] {
        [if y > 0.0 { -y * y.ln() } else { 0.0 }, -1.0 - y.ln(), -y.recip()]
    }

    fn domain(&self, _: usize) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }
}

#[test]
fn the_maximum_of_entropy_and_gain_is_a_log_sum_exp() {
    let gains = [1.0, -30.0, 2.5, 0.0];
    let problem =
        on_the_sum(Problem::new(4).with_sense(Sense::Maximize).with_smooth_term(Entropy), 1.0, WeightRange::Free);
    let reply = |y: &Array1<f64>| Reply::subgradient(y.dot(&ndarray::aview1(&gains)), gains);
    assert_optimum(&problem, reply, gains.map(f64::exp).iter().sum::<f64>().ln());
}

#[test]
fn the_term_is_asked_only_within_the_bounds() {
    // min y·ln y + 3·y is at e⁻⁴, or at the bound if that is higher.
    for lower in [0.0, 0.5] {
        let term = move |_, y: f64| {
            assert!((lower..=9.0).contains(&y), "{y}");
            Entropy.at(0, y).map(|value| -value)
        };
        let problem = Problem::new(1).with_bounds(vec![lower], vec![9.0]).unwrap().with_smooth_term(term);
        let best = (-4f64).exp().max(lower);
        assert_optimum(&problem, |y| Reply::subgradient(3.0 * y[0], [3.0]), best * (best.ln() + 3.0));
    }
}

#[test]
fn feasibility_cuts_give_a_projection_or_a_contradiction() {
    let ball = |y: &Array1<f64>| {
        let (offset, distance) = (y - 2.0, (y - 2.0).pow2().sum().sqrt());
        Reply::cuts((distance > 1.0).then(|| Cut::feasibility(&offset / distance, 1.0 + 2.0 * offset.sum() / distance)))
    };
    let problem = squares(4).with_components(0);
    assert_optimum(&problem, ball, 4.5);
    let boxed = problem.clone().with_bounds(vec![-1.0; 4], vec![1.0; 4]).unwrap();
    for problem in [boxed, on_the_sum(problem, 3.0, WeightRange::Nonnegative)] {
        assert_eq!(run(&problem, Options::default(), ball).unwrap().status, Status::Infeasible);
    }
}

#[test]
fn descent_without_end_diverges_and_a_cutoff_stops_early() {
    let flat = Problem::new(2).with_smooth_term(|i, y: f64| if i == 0 { [y * y, 2.0 * y, 2.0] } else { [0.0; 3] });
    let slope = |y: &Array1<f64>| Reply::subgradient(y.sum(), [1.0, 1.0]);
    let outcome = run(&flat, Options::default(), slope).unwrap();
    assert_eq!((outcome.status, outcome.bound), (Status::Diverging, None));
    assert_eq!(run(&squares(2), Options::default().with_cutoff(-2.0), slope).unwrap().status, Status::Cutoff);
}

#[test]
fn other_methods_refuse_it_and_a_wrong_sign_is_caught() {
    let wrong = |y: &Array1<f64>| Reply::subgradient((y[0] - 5.0).abs(), [-(y[0] - 5.0).signum()]);
    for &method in Method::ALL {
        let error = run(&squares(1), Options::default().with_method(method), wrong).unwrap_err().to_string();
        let cause =
            if method == Method::Auto { "sign".into() } else { format!("{method} cannot handle a smooth term") };
        assert!(error.contains(&cause), "{error}");
    }
}
