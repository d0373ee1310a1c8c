//! Geometric and smooth convex programs, against optima that are known in closed form or by construction.

use cutplane_core::{GeometricBuilder, GeometricProgram, GpSolution, Monomial, Problem, Sense, Status};
use cutplane_oracles::{GeometricCuts, SmoothProgram, Tangent};
use cutplane_solve::{Method, Options, solve, solve_gp, solve_gp_with};
use cutplane_verify::{check_gp_contradiction, check_gp_solution};
use ndarray::array;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const CUTS: [GeometricCuts; 3] = [
    GeometricCuts::Terms,
    GeometricCuts::Posynomials(Tangent::AtQuery),
    GeometricCuts::Posynomials(Tangent::AtBoundary),
];

/// `c·xᵃ·yᵇ`.
fn term(c: f64, a: f64, b: f64) -> Monomial {
    Monomial::new(c, [(0, a), (1, b)])
}

fn number(value: f64) -> Monomial {
    Monomial::constant(value)
}

/// x + y with x·y ≥ 9, whose optimum is 6.
fn perimeter() -> GeometricBuilder {
    GeometricProgram::minimize(2, [term(1.0, 1.0, 0.0), term(1.0, 0.0, 1.0)])
        .at_most([number(9.0)], term(1.0, 1.0, 1.0))
}

#[track_caller]
fn check(builder: GeometricBuilder, status: Status, optimum: Option<f64>) -> GpSolution {
    let model = builder.build().unwrap();
    let solution = solve_gp(&model, &Options::default()).unwrap();
    assert_eq!(solution.status, status, "{solution:?}");
    assert_eq!(check_gp_solution(&model, &solution, 1e-8), Ok(()));
    assert!(optimum.is_none_or(|optimum| (solution.objective().unwrap() / optimum - 1.0).abs() < 2e-8), "{solution:?}");
    solution
}

#[test]
fn every_method_solves_with_every_kind_of_cut() {
    // 1/(x·y) with x + 2·y ≤ 4 is least at (2, 1), and 1/(x·y) + x·y/100 falls until x·y = 10.
    let model = GeometricProgram::minimize(2, [term(1.0, -1.0, -1.0), term(0.01, 1.0, 1.0)]);
    let model = model.at_most([term(1.0, 1.0, 0.0), term(2.0, 0.0, 1.0)], number(4.0)).build().unwrap();
    for (&method, cuts) in Method::ALL.iter().flat_map(|method| CUTS.map(|cuts| (method, cuts))) {
        let solution =
            solve_gp_with(&model, cuts, &Options::default().with_method(method).with_tolerance(1e-5)).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{method} {cuts:?}");
        assert!((solution.objective().unwrap() / 0.52 - 1.0).abs() < 2e-5, "{method} {cuts:?}");
    }
}

#[test]
fn sensitivities_are_the_slopes_of_the_optimum_in_logarithms() {
    // With 9/(x·y) ≤ u and x/(4·y) = v, the optimum is (4·v + 1)·1.5/√(u·v).
    let model =
        perimeter().equal(term(1.0, 1.0, 0.0), term(4.0, 0.0, 1.0)).at_most([term(1.0, 1.0, 0.0)], number(99.0));
    let found = check(model, Status::Optimal, Some(7.5)).sensitivities.unwrap();
    assert!((&found - array![-0.5, 0.3, 0.0]).iter().all(|error| error.abs() < 1e-4), "{found}");
}

#[test]
fn contradictions_are_found_however_slight() {
    for limit in [1.0, 5.0, 5.9999] {
        check(perimeter().at_most([term(1.0, 1.0, 0.0), term(1.0, 0.0, 1.0)], number(limit)), Status::Infeasible, None);
    }
    check(perimeter().at_most([term(1.0, 1.0, 0.0), number(1.0)], number(1.0)), Status::Infeasible, None);
    let x = || term(1.0, 1.0, 0.0);
    check(perimeter().equal(x(), number(2.0)).equal(x(), number(3.0)), Status::Infeasible, None);
    // The objective could fall to zero, but no point is feasible.
    let falling = GeometricProgram::minimize(2, [term(1.0, 0.0, 1.0)]);
    check(falling.at_most([x(), x().pow(-1.0)], number(1.9)), Status::Infeasible, None);
}

#[test]
fn only_an_infimum_at_infinity_is_warned_of() {
    let (x, y) = (term(1.0, 1.0, 0.0), term(1.0, 0.0, 1.0));
    let warnings = |model, optimum| check(model, Status::Optimal, Some(optimum)).warnings.concat();
    assert!(warnings(GeometricProgram::minimize(2, [number(4.0), term(1.0, 0.3, -0.7)]), 4.0).contains("not attained"));
    let shared = GeometricProgram::maximize(2, x.clone()).at_most([x.clone(), y.clone()], number(3.0));
    assert!(warnings(shared, 3.0).contains("supremum is not attained"));
    let slack = GeometricProgram::minimize(2, [x.clone(), x.pow(-1.0)]).at_most([x, y], number(3.0));
    assert_eq!(warnings(slack, 2.0), "");
    assert_eq!(warnings(GeometricProgram::minimize(0, [number(2.0), number(3.0)]), 5.0), "");
}

#[test]
fn an_infimum_of_zero_is_unbounded() {
    check(GeometricProgram::minimize(2, [term(1.0, 1e-9, 0.0)]), Status::Unbounded, None);
    let curve = GeometricProgram::maximize(2, term(1.0, 1.0, 0.0)).equal(term(1.0, 0.3, 0.7), number(5.0));
    check(curve.at_most([term(7.0, 0.0, 1.0), number(0.5)], number(1.0)), Status::Unbounded, None);
}

#[test]
fn an_optimum_may_lie_beyond_the_range_of_a_double() {
    let solution = check(
        GeometricProgram::minimize(1, [Monomial::new(1e-200, [(0, 0.5)]), Monomial::new(1e200, [(0, -0.5)])]),
        Status::Optimal,
        Some(2.0),
    );
    assert!((solution.log_values.unwrap()[0] - 400.0 * 10f64.ln()).abs() < 0.01);
}

/// Terms come in pairs with opposite exponents that are equal at a random point, where every gradient is therefore zero.
#[test]
fn planted_optima_are_found() {
    for seed in 0..20 {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let centre: Vec<f64> = (0..5).map(|_| random.random_range(-20.0..20.0)).collect();
        let mut pairs = |count: usize, value: f64| -> Vec<Monomial> {
            let pair = |_| {
                let exponents: Vec<f64> = centre.iter().map(|_| random.random_range(-2.0..2.0)).collect();
                let at_centre: f64 = exponents.iter().zip(&centre).map(|(a, y)| a * y).sum();
                let unit = Monomial::from_logarithm(-at_centre, exponents.into_iter().enumerate());
                [value * unit.pow(-1.0), value * unit]
            };
            (0..count).flat_map(pair).collect()
        };
        let model = GeometricProgram::minimize(5, pairs(3, 1.0)).at_most(pairs(4, 0.1), number(1.0));
        check(model, Status::Optimal, Some(6.0));
    }
}

#[test]
fn the_check_rejects_false_verdicts() {
    let (model, right) = (perimeter().build().unwrap(), check(perimeter(), Status::Optimal, Some(6.0)));
    let changes: [fn(&mut GpSolution); 5] = [
        |solution| solution.log_values = Some(array![1.0, 1.0]),
        |solution| (solution.log_values, solution.log_objective) = (Some(array![0.0, 9f64.ln()]), Some(10f64.ln())),
        |solution| solution.term_weights = Some(array![0.5, 0.5, 0.6]),
        |solution| solution.status = Status::Infeasible,
        |solution| (solution.status, solution.ray) = (Status::Unbounded, Some(array![-1.0, -1.0])),
    ];
    for change in changes {
        let mut wrong = right.clone();
        change(&mut wrong);
        assert!(check_gp_solution(&model, &wrong, 1e-8).is_err(), "{wrong:?}");
    }
    assert!(check_gp_contradiction(&model, array![0.0, 0.0, 1.0].view(), 1e-8).is_err());
}

#[test]
fn a_limit_counts_the_recession_program_too() {
    let solution = solve_gp(
        &perimeter().build().unwrap(),
        &Options::default().with_method(Method::SelfDual).with_max_iterations(3),
    )
    .unwrap();
    assert_eq!((solution.status, solution.work.iterations), (Status::IterationLimit, 3));
}

#[test]
fn every_method_maximises_a_smooth_function_over_a_disc() {
    for (&method, tangent) in
        Method::ALL.iter().flat_map(|method| [(method, Tangent::AtQuery), (method, Tangent::AtBoundary)])
    {
        let program = SmoothProgram::over(Problem::new(2).with_sense(Sense::Maximize))
            .with_objective(|y| -(y[0] - 3.0).powi(2) - (y[1] - 4.0).powi(2), |y| [6.0 - 2.0 * y[0], 8.0 - 2.0 * y[1]])
            .subject_to(|y| y.dot(&y) - 1.0, |y| 2.0 * &y)
            .with_tangent(tangent);
        let is_linear_only = matches!(method, Method::SelfDual | Method::SelfDualPublished);
        let (problem, mut oracle) = if is_linear_only { program.with_epigraph() } else { program }.build().unwrap();
        let outcome =
            solve(&problem, &mut oracle, &Options::default().with_method(method).with_tolerance(1e-5)).unwrap();
        assert_eq!(outcome.status, Status::Optimal, "{method} {tangent:?}");
        assert!((outcome.objective() + 16.0).abs() < 1e-3, "{method} {tangent:?}: {}", outcome.objective());
    }
}

#[test]
fn a_constraint_may_be_undefined_outside_its_set() {
    // The least y with log(1 + y) ≥ −3
    let known = Problem::new(1).with_linear(vec![1.0], 0.0).unwrap();
    let program = SmoothProgram::over(known).subject_to(|y| -3.0 - y[0].ln_1p(), |y| [-1.0 / (1.0 + y[0])]);
    let (problem, mut oracle) = program.build().unwrap();
    let outcome = solve(&problem, &mut oracle, &Options::default()).unwrap();
    assert!((outcome.objective() - (-3f64).exp_m1()).abs() < 2e-6, "{outcome:?}");
}

#[test]
fn a_gradient_of_the_wrong_length_is_an_error() {
    let (problem, mut oracle) = SmoothProgram::minimize(2, |y| y[0], |_| [1.0]).build().unwrap();
    assert!(solve(&problem, &mut oracle, &Options::default()).unwrap_err().to_string().contains("does not fit 2"));
}

#[test]
fn a_single_feasible_point_never_gets_the_oracle_blamed() {
    // Only x = 2 has x + 4/x ≤ 4, so the least x·y with y ≥ 3 is 6.
    let model = GeometricProgram::minimize(2, [term(1.0, 1.0, 1.0)])
        .at_most([term(1.0, 1.0, 0.0), term(4.0, -1.0, 0.0)], number(4.0))
        .at_most([number(3.0)], term(1.0, 0.0, 1.0));
    let model = model.build().unwrap();
    for method in [Method::Auto, Method::LogBarrier, Method::Accpm, Method::Kelley] {
        let solution = solve_gp(&model, &Options::default().with_method(method)).unwrap();
        assert!(matches!(solution.status, Status::Optimal | Status::Stalled), "{method}: {solution:?}");
        assert!(solution.log_bound.is_none_or(|bound| bound <= 6f64.ln() + 1e-9), "{method}: {solution:?}");
        assert!(solution.status == Status::Stalled || (solution.objective().unwrap() - 6.0).abs() < 0.02, "{method}");
    }
}
