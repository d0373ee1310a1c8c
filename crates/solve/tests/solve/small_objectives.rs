//! An objective in small units gets the same digits, and an absolute tolerance takes the place of that rule.

use cutplane_core::{
    Constraints, Cut, GeometricProgram, Lmi, Monomial, Problem, Query, Reply, SparseMatrix, Status, SymmetricMatrix,
    WeightRange,
};
use cutplane_oracles::{IndexSet, SemiInfiniteProgram, examples};
use cutplane_solve::{Method, Options, solve, solve_gp, solve_lmi};
use ndarray::{Array1, array};

use crate::oracle::{MODEL_METHODS, run};

const FACTORS: [f64; 4] = [1.0, 1e-3, 1e-6, 1e-12];

#[track_caller]
fn assert_digits(status: Status, figures: [Option<f64>; 2], optimum: f64, case: &str) {
    let is_near = |figure: &Option<f64>| figure.is_some_and(|it| (it - optimum).abs() <= 2e-6 * optimum.abs());
    assert!(status == Status::Optimal && figures.iter().all(is_near), "{case}: {status} {figures:?} for {optimum:e}");
}

fn scaled_example(name: &str, factor: f64, options: &Options) -> (cutplane_core::Outcome, f64) {
    let mut example = examples::build(name, None, 1).unwrap();
    let outcome = run(&example.problem, options, |query| {
        let (reply, mut slope) = (example.oracle.query(query).unwrap(), Array1::zeros(query.point.len()));
        reply.cuts[0].normal.entries().for_each(|(i, value)| slope[i] = factor * value);
        Reply::subgradient(factor * reply.value.unwrap(), slope)
    });
    (outcome.unwrap(), factor * example.optimum.unwrap())
}

#[test]
fn every_method_gives_a_scaled_function_its_digits() {
    for (method, factor) in MODEL_METHODS.into_iter().flat_map(|method| FACTORS.map(|factor| (method, factor))) {
        for name in ["cb2", "shor", "lq"] {
            let (outcome, optimum) = scaled_example(name, factor, &Options::default().with_method(method));
            assert_digits(outcome.status, [outcome.objective, outcome.bound], optimum, &format!("{name} by {method}"));
        }
    }
}

#[test]
fn an_optimum_far_below_the_start_keeps_its_digits_and_zero_needs_none() {
    let bowl = |floor: f64| {
        let reply = |query: &Query| {
            let offset = &query.point - &array![1.0, -2.0, 0.5];
            Reply::subgradient(floor + offset.dot(&offset), 2.0 * offset)
        };
        run(&Problem::new(3), &Options::default(), reply).unwrap()
    };
    let (small, zero) = (bowl(0.005), bowl(0.0));
    assert_digits(small.status, [small.objective, small.bound], 0.005, "a bowl");
    // The two runs differ only in the last calls, which complete the proof.
    assert!(zero.status == Status::Optimal && zero.work.oracle_calls <= small.work.oracle_calls + 3);
}

/// `factor·Σ yᵢ·(log yᵢ + i + 1)` on the simplex, whose least value is `−factor·log Σ exp(−i − 1)`.
fn entropy(factor: f64, options: &Options) -> (cutplane_core::Outcome, f64) {
    let costs = array![1.0, 2.0, 3.0];
    let ones = SparseMatrix::from_columns(3, [[(0, 1.0), (1, 1.0), (2, 1.0)]]).unwrap();
    let problem = Problem::new(3)
        .with_smooth_term(move |_, y: f64| [y * y.ln(), y.ln() + 1.0, y.recip()].map(|value| factor * value))
        .with_constraints(Constraints::new(ones, vec![1.0], vec![WeightRange::Free]).unwrap())
        .and_then(|problem| problem.with_bounds(vec![1e-12; 3], vec![f64::INFINITY; 3]));
    let reply = |query: &Query| Reply::subgradient(factor * costs.dot(&query.point), factor * &costs);
    (run(&problem.unwrap(), options, reply).unwrap(), -factor * costs.mapv(|cost| (-cost).exp()).sum().ln())
}

#[test]
fn a_small_smooth_term_gets_its_digits() {
    for factor in FACTORS {
        let (outcome, optimum) = entropy(factor, &Options::default());
        assert_digits(outcome.status, [outcome.objective, outcome.bound], optimum, "an entropy");
    }
}

/// The least `cost·x` with `[x  b; b  x] ⪰ 0`, which is `cost·b`.
fn two_by_two(cost: f64, b: f64) -> Lmi {
    let constant = SymmetricMatrix::sparse(2, [(0, 1, -b)]).unwrap();
    let identity = SymmetricMatrix::diagonal([1.0, 1.0]).unwrap();
    Lmi::minimize(vec![cost]).unwrap().subject_to([(0, identity)], constant).unwrap()
}

#[test]
fn a_matrix_inequality_gets_its_digits_from_small_costs_or_small_constants() {
    for (cost, b) in [(1.0, 1.0), (1e-3, 1.0), (1e-12, 1.0), (1.0, 1e-3), (1e-6, 1e-4)] {
        for method in [Method::Auto, Method::Accpm, Method::LogBarrier] {
            let solution = solve_lmi(&two_by_two(cost, b), &Options::default().with_method(method)).unwrap();
            assert_digits(solution.status, [solution.objective, solution.bound], cost * b, method.name());
        }
    }
}

#[test]
fn a_semi_infinite_program_gets_its_digits() {
    // The lowest line above b·exp(s) on [0, 1] is its chord.
    for (cost, b) in [(1.0, 1.0), (1e-9, 1.0), (1.0, 1e-3)] {
        for method in [Method::Auto, Method::LogBarrier] {
            let program = SemiInfiniteProgram::minimize(vec![cost, 0.5 * cost]);
            let program = program.linear(IndexSet::interval(0.0, 1.0), move |s, mut a| {
                (a[0], a[1]) = (1.0, s[0]);
                b * s[0].exp()
            });
            let (problem, mut oracle) = program.build().unwrap();
            let outcome = solve(&problem, &mut oracle, &Options::default().with_method(method)).unwrap();
            let optimum = cost * b * 0.5 * (1.0 + 1f64.exp());
            assert_digits(outcome.status, [outcome.objective, outcome.bound], optimum, method.name());
        }
    }
}

#[test]
fn an_absolute_tolerance_ends_a_run_sooner_with_a_true_bound() {
    let (usual, loose) = (Options::default(), Options::default().with_absolute_tolerance(0.05));
    let disc = |options: &Options| {
        let problem = Problem::new(2).with_components(0).with_linear(vec![3.0, 4.0], 0.0).unwrap();
        let reply = |query: &Query| {
            let length = query.point.dot(&query.point).sqrt();
            Reply::cuts((length > 1.0).then(|| Cut::feasibility(&query.point / length, 1.0)))
        };
        (run(&problem, options, reply).unwrap(), -5.0)
    };
    let kinked = |options: &Options| {
        let problem = Problem::new(4).with_smooth_term(|_, y: f64| [0.5 * y * y, y, 1.0]);
        let reply = |query: &Query| {
            let offset = &query.point - &array![1.0, 2.0, 3.0, 4.0];
            Reply::subgradient(offset.mapv(|d| d * d).sum(), 2.0 * offset)
        };
        (run(&problem, options, reply).unwrap(), 10.0)
    };
    let shor = |options: &Options| scaled_example("shor", 1.0, options);
    for solve in [&shor as &dyn Fn(&Options) -> _, &disc, &kinked] {
        let ((exact, optimum), (rough, _)) = (solve(&usual), solve(&loose));
        assert!(rough.status == Status::Optimal && rough.work.oracle_calls < exact.work.oracle_calls, "{rough:?}");
        assert!(rough.bound.unwrap() <= optimum && rough.objective() <= rough.bound.unwrap() + 0.05);
    }

    let (x, y) = (Monomial::variable(0), Monomial::variable(1));
    let model = GeometricProgram::minimize(2, [x.clone(), y.clone()]).at_most([Monomial::constant(9.0)], x * y);
    let (model, barrier) =
        (model.build().unwrap(), |options: &Options| options.clone().with_method(Method::LogBarrier));
    let [exact, rough] = [&usual, &loose].map(|options| solve_gp(&model, &barrier(options)).unwrap());
    assert!(rough.status == Status::Optimal && rough.work.oracle_calls < exact.work.oracle_calls);
    assert!(rough.log_bound.unwrap().exp() <= 6.0 + 1e-12 && rough.objective().unwrap() <= 6.05);
}

#[test]
fn a_tight_absolute_tolerance_acts_on_an_optimum_of_zero() {
    let options = Options::default().with_absolute_tolerance(1e-11);
    let outcome = run(&Problem::new(2), &options, |query| {
        let offset = &query.point - 1.0;
        Reply::subgradient(offset.dot(&offset), 2.0 * offset)
    });
    let outcome = outcome.unwrap();
    assert!(outcome.status == Status::Optimal && outcome.objective() - outcome.bound.unwrap() <= 1e-11);
    let solution = solve_lmi(&two_by_two(1.0, 0.0), &options).unwrap();
    assert!(solution.status == Status::Optimal && solution.objective.unwrap().abs() <= 1e-11, "{solution:?}");
}
