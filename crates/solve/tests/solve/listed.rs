//! `solve_lp` against optima that are known by construction, and against the certificate checker.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use cutplane_core::{LinearProgram, LpSolution, SparseMatrix, Status, relative_gap};
use cutplane_solve::{Method, Options, SolveError, solve_lp};
use cutplane_verify::check_solution;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::known_programs::{covering, program_with_optimum};

/// Empty, square, wide and tall.
const SHAPES: [(usize, usize); 8] = [(0, 0), (0, 3), (3, 0), (1, 1), (6, 6), (20, 30), (6, 300), (300, 6)];

fn checked(model: &LinearProgram, options: &Options) -> LpSolution {
    let solution = solve_lp(model, options).unwrap();
    assert_eq!(check_solution(model, &solution, 1e-8), Ok(()));
    solution
}

fn check_optimum(seed: u64, (rows, columns): (usize, usize), spread: i32, options: &Options) {
    let (model, optimum) = program_with_optimum(seed, rows, columns, spread);
    let solution = checked(&model, options);
    let case =
        format!("seed {seed}, {rows} × {columns}: {} {:?} against {optimum}", solution.status, solution.objective);
    assert!(solution.status == Status::Optimal && relative_gap(optimum, solution.objective.unwrap()) < 1e-7, "{case}");
}

#[test]
fn every_shape_and_kind_of_bound_reaches_the_known_optimum() {
    for (seed, shape) in (0..800).zip(SHAPES.into_iter().cycle()) {
        check_optimum(seed, shape, 0, &Options::default());
    }
}

#[test]
fn scaling_rows_and_columns_by_thousands_keeps_the_optimum() {
    for (seed, shape) in (1000..1400).zip(SHAPES.into_iter().cycle()) {
        check_optimum(seed, shape, 12, &Options::default());
    }
}

#[test]
fn huge_bounds_in_place_of_none_keep_the_optimum_and_hold_when_they_bind() {
    for (seed, (rows, columns)) in (800..960).zip(SHAPES.into_iter().cycle()) {
        let (model, optimum) = program_with_optimum(seed, rows, columns, 0);
        let [lower, upper] =
            [model.column_lower(), model.column_upper()].map(|side| side.mapv(|bound| bound.clamp(-1e10, 1e10)));
        let solution = checked(&model.with_column_bounds(lower, upper).unwrap(), &Options::default());
        assert!(
            solution.status == Status::Optimal && relative_gap(optimum, solution.objective.unwrap()) < 1e-7,
            "seed {seed}"
        );
    }
    let matrix = SparseMatrix::from_columns(1, [[(0, 1.0)], [(0, -2.0)]]).unwrap();
    let model = LinearProgram::new(matrix, vec![-1.0, -1.0], vec![0.0], vec![0.0]).unwrap();
    let solution = checked(&model.with_column_bounds(vec![0.0; 2], vec![1e10; 2]).unwrap(), &Options::default());
    assert!(solution.status == Status::Optimal && relative_gap(-1.5e10, solution.objective.unwrap()) < 1e-8);
}

/// Four rows on 6,000 columns in a box, of which about a third end on each bound.
fn boxed_columns(seed: u64, cost: impl Fn(usize, f64) -> f64, sides: (f64, f64)) -> LinearProgram {
    let (mut random, count) = (ChaCha8Rng::seed_from_u64(seed), 6000);
    let columns = (0..count).map(|_| [0, 1, 2, 3].map(|row| (row, random.random_range(1.0..9.0))));
    let matrix = SparseMatrix::from_columns(4, columns).unwrap();
    let costs = Vec::from_iter((0..count).map(|column| cost(column, random.random_range(-9.0..1.0))));
    let [lower, upper] = [sides.0, sides.1].map(|side| vec![side * count as f64; 4]);
    let bounds = [0.0, 1.0].map(|shift| Vec::from_iter((0..count).map(|column| shift - (column % 3) as f64 / 4.0)));
    let [least, most] = bounds;
    LinearProgram::new(matrix, costs, lower, upper).unwrap().with_column_bounds(least, most).unwrap()
}

#[test]
fn a_sample_settles_most_boxed_columns_and_pricing_brings_the_rest() {
    let mut cuts = 0;
    for (seed, lower) in (0..6).zip([f64::NEG_INFINITY, 1.0].into_iter().cycle()) {
        let solution = checked(&boxed_columns(seed, |_, cost| cost, (lower, 1.0)), &Options::default());
        assert!(solution.status == Status::Optimal && solution.work.cuts < 1000, "{:?}", solution.work);
        cuts += solution.work.cuts;
    }
    assert!(cuts > 0, "no column was priced in");
}

#[test]
fn boxed_columns_get_their_verdict_whatever_a_sample_says() {
    let status = |model: LinearProgram| checked(&model, &Options::default()).status;
    assert_eq!(status(boxed_columns(0, |_, _| 0.0, (1.0, 1.0))), Status::Optimal);
    assert_eq!(
        status(boxed_columns(1, |column, cost| if column == 17 { -1e6 } else { cost.round() }, (0.5, 1.0))),
        Status::Optimal
    );
    // The rows reach about 3.75 for each column.
    let ends =
        [3.6, 3.7, 3.72, 3.74, 3.76, 3.9].map(|side| status(boxed_columns(2, |_, cost| cost, (side, f64::INFINITY))));
    assert!(
        ends[0] == Status::Optimal && ends[5] == Status::Infeasible && ends.iter().all(|end| end.is_verdict()),
        "{ends:?}"
    );
}

#[test]
fn the_published_algorithm_agrees_with_more_factorisations() {
    for (seed, upper) in [(1, 1.0), (2, f64::INFINITY)] {
        let model = covering(seed, 40, 3000, upper);
        let tuned = checked(&model, &Options::default());
        let published = checked(&model, &Options::default().with_method(Method::SelfDualPublished));
        assert_eq!((tuned.status, published.status), (Status::Optimal, Status::Optimal));
        assert!(relative_gap(tuned.objective.unwrap(), published.objective.unwrap()) < 2e-8);
        assert!(tuned.work.factorizations < published.work.factorizations);
        assert!(tuned.work.cuts < model.columns() / 4, "most columns stay out");
    }
}

#[test]
fn disturbed_programs_get_a_certified_verdict_of_each_kind() {
    let mut verdicts = Vec::new();
    for (seed, (rows, columns)) in (2000..2800).zip(SHAPES.into_iter().cycle()) {
        let (model, random) = (program_with_optimum(seed, rows, columns, 0).0, &mut ChaCha8Rng::seed_from_u64(seed));
        let mut noise =
            |count| (0..count).map(|_| f64::from(random.random_range(-2..=2))).collect::<ndarray::Array1<_>>();
        let (shift, costs) = (noise(columns) * (seed / 8 % 2) as f64, noise(columns));
        let (lower, upper) = (&model.column_lower() + &shift, &model.column_upper() + &shift);
        let model = model.with_column_bounds(lower, upper).unwrap().with_costs(costs).unwrap();
        let status = checked(&model, &Options::default()).status;
        assert!(status.is_verdict(), "seed {seed}: {status}");
        verdicts.push(status);
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(verdicts.iter().filter(|verdict| **verdict == status).count() > 50, "{status}");
    }
}

#[test]
fn a_program_that_is_both_primal_and_dual_infeasible_is_infeasible() {
    let matrix = SparseMatrix::from_columns(2, [[(0, 1.0), (1, -1.0)], [(0, -1.0), (1, 1.0)]]).unwrap();
    let model = LinearProgram::new(matrix, vec![-1.0, -1.0], vec![1.0, 1.0], vec![f64::INFINITY; 2]).unwrap();
    assert_eq!(checked(&model, &Options::default()).status, Status::Infeasible);
}

#[test]
fn a_limit_leaves_a_feasible_point_and_a_true_bound() {
    let model = covering(3, 60, 5000, f64::INFINITY);
    let optimum = checked(&model, &Options::default()).objective.unwrap();
    let solution = checked(&model, &Options::default().with_max_iterations(6));
    assert_eq!((solution.status, solution.work.iterations), (Status::IterationLimit, 6));
    assert!(0.5 * optimum < solution.bound.unwrap() && solution.bound.unwrap() < optimum);
    assert!(optimum < solution.objective.unwrap() && solution.objective.unwrap() < 2.0 * optimum);
    assert_eq!(checked(&model, &Options::default().with_time_limit(Duration::ZERO)).status, Status::TimeLimit);
}

#[test]
fn an_interrupt_stops_the_run_at_the_next_iteration() {
    let flag = Arc::new(AtomicBool::new(false));
    let options = Options::default().with_interrupt(flag.clone());
    let options = options.with_observer(move |progress| flag.store(progress.work.iterations == 3, Ordering::Relaxed));
    let solution = checked(&covering(4, 30, 1000, 1.0), &options);
    assert_eq!((solution.status, solution.work.iterations), (Status::Interrupted, 3));
}

#[test]
fn threads_change_no_bit_of_a_wide_solve() {
    let model = covering(5, 50, 60_000, 1.0);
    let [one, three] = [1, 3].map(|threads| checked(&model, &Options::default().with_threads(threads)));
    assert_eq!(one.status, Status::Optimal);
    assert!(one == three);
}

#[test]
fn senseless_options_are_refused() {
    let default = Options::default;
    for options in [default().with_tolerance(0.0), default().with_tolerance(f64::NAN), default().with_threads(0)] {
        assert!(matches!(solve_lp(&covering(6, 10, 20, 1.0), &options), Err(SolveError::BadOption(_))));
    }
}
