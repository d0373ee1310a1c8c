//! Semi-infinite programs whose optima are known exactly.

use std::f64::consts::{FRAC_PI_4, PI, SQRT_2, TAU};

use cutplane_core::{Oracle, Outcome, Query, Status};
use cutplane_oracles::{Band, Findings, IndexSet, SemiInfiniteProgram, examples};
use cutplane_solve::{Method, Options, solve};

fn run(program: SemiInfiniteProgram<'_>, method: Method, tolerance: f64) -> (Outcome, Findings) {
    let (problem, mut oracle) = program.build().unwrap();
    let options = Options::default().with_method(method).with_tolerance(tolerance).with_max_iterations(5000);
    let outcome = solve(&problem, &mut oracle, &options).unwrap();
    let findings = oracle.findings(&outcome).unwrap();
    (outcome, findings)
}

#[track_caller]
fn assert_optimal(outcome: &Outcome, optimum: f64, tolerance: f64) {
    assert_eq!(outcome.status, Status::Optimal, "{}", outcome.method);
    assert!(
        (outcome.objective() - optimum).abs() <= tolerance,
        "{}: {} is not {optimum}",
        outcome.method,
        outcome.objective()
    );
}

fn tan_violation(outcome: &Outcome, steps: usize) -> f64 {
    let violation = |s: f64| s.tan() - outcome.point.iter().rev().fold(0.0, |sum, x| sum * s + x);
    (0..=steps).map(|k| violation(k as f64 / steps as f64)).fold(f64::MIN, f64::max)
}

#[test]
fn tan_reaches_its_quadrature_in_fewer_factorisations_than_published() {
    // The counts are the least for each size in Table 6 of den Hertog, Kaliski, Roos and Terlaky.
    for (terms, optimum, published) in
        [(10, 0.615_628_058_225_214_5, 63), (20, 0.615_626_470_387_301_8, 52), (30, 0.615_626_470_386_014_3, 48)]
    {
        let (outcome, _) = run(SemiInfiniteProgram::tan(terms, None), Method::LogBarrier, 1e-10);
        assert_optimal(&outcome, optimum, 1e-10);
        assert!(outcome.bound.unwrap() <= optimum + 1e-14 && tan_violation(&outcome, 99_991) < 1e-13);
        assert!(outcome.work.factorizations < published, "{terms}: {:?}", outcome.work);
    }
}

#[test]
fn a_grid_is_met_at_every_point_and_costs_no_more_than_the_interval() {
    for steps in [100, 20_000] {
        let (outcome, findings) = run(SemiInfiniteProgram::tan(10, Some(steps)), Method::LogBarrier, 1e-10);
        assert_eq!((outcome.status, findings.caveat), (Status::Optimal, None));
        assert!(tan_violation(&outcome, steps) < 1e-13 && outcome.objective() < 0.615_628_058_225_214_5 + 1e-10);
        // The weights are a quadrature on the grid, whose value for tan is the dual objective.
        let dual: f64 =
            outcome.cut_weights.iter().map(|(tag, w)| w * tag.decode::<(usize, [f64; 1])>().unwrap().1[0].tan()).sum();
        assert!((dual - outcome.objective()).abs() < 1e-10);
    }
}

#[test]
fn the_active_points_of_tan_are_radaus_rule() {
    let (_, findings) = run(SemiInfiniteProgram::tan(3, None), Method::LogBarrier, 1e-9);
    assert!(findings.active_points.len() == 2 && findings.violation.abs() < 1e-8 && findings.caveat.is_some());
    for (point, (node, weight)) in findings.active_points.iter().zip([(1.0 / 3.0, 0.75), (1.0, 0.25)]) {
        assert!((point.index[0] - node).abs() < 1e-4 && (point.weight - weight).abs() < 1e-4, "{point:?}");
    }
}

#[test]
fn every_method_solves_the_ready_made_programs() {
    for (name, size) in [("tan", 3), ("chebyshev", 3), ("fir", 3)] {
        let mut optimum = None;
        for &method in Method::ALL {
            let mut example = examples::build(name, Some(size), 0).unwrap();
            let options = Options::default().with_method(method).with_max_iterations(20_000);
            let outcome = solve(&example.problem, example.oracle.as_mut(), &options).unwrap();
            assert_optimal(&outcome, *optimum.get_or_insert(example.optimum.unwrap_or(outcome.objective())), 2e-6);
        }
    }
}

#[test]
fn the_error_against_a_power_is_a_chebyshev_polynomial() {
    let (outcome, findings) =
        run(SemiInfiniteProgram::chebyshev(|s| s.powi(5), -1.0, 1.0, 4), Method::LogBarrier, 1e-9);
    assert_optimal(&outcome, 1.0 / 16.0, 1e-9);
    assert_eq!(findings.active_points.len(), 6);
    assert!(findings.active_points.iter().all(|point| ((5.0 * point.index[0].acos()).cos().abs() - 1.0).abs() < 1e-6));
}

#[test]
fn a_minimax_filter_ripples_equally() {
    let bands = [Band::new(0.0, 0.2, 1.0), Band::new(0.3, 0.5, 0.0).with_weight(10.0)];
    let (outcome, findings) = run(SemiInfiniteProgram::minimax_fir(8, &bands), Method::LogBarrier, 1e-9);
    assert_eq!((outcome.status, findings.active_points.len()), (Status::Optimal, 10));
    for point in &findings.active_points {
        let gain: f64 = (0..9).map(|k| outcome.point[k] * (TAU * k as f64 * point.index[0]).cos()).sum();
        let error = if point.family < 2 { gain - 1.0 } else { 10.0 * gain };
        assert!((error.abs() - outcome.objective()).abs() < 1e-6, "{point:?}");
    }
}

#[test]
fn a_convex_family_finds_the_least_circle_around_an_ellipse() {
    for method in [Method::Auto, Method::LogBarrier, Method::SelfDual] {
        let program = SemiInfiniteProgram::minimize(vec![0.0, 0.0, 1.0]).convex(
            IndexSet::interval(-1.0, TAU - 1.0),
            |x, s, mut slope| {
                let (across, up) = (x[0] - 5.0 - 2.0 * s[0].cos(), x[1] + 3.0 - s[0].sin());
                let distance = across.hypot(up).max(f64::MIN_POSITIVE);
                (slope[0], slope[1], slope[2]) = (across / distance, up / distance, -1.0);
                distance - x[2]
            },
        );
        assert_optimal(&run(program, method, 1e-7).0, 2.0, 1e-6);
    }
}

#[test]
fn a_box_of_tangent_planes_is_a_ball() {
    let program = SemiInfiniteProgram::maximize(vec![1.0, 1.0, SQRT_2]).linear(
        IndexSet::between(vec![0.0, -PI], vec![PI, PI]),
        |s, mut a| {
            (a[0], a[1], a[2]) = (-s[0].sin() * s[1].cos(), -s[0].sin() * s[1].sin(), -s[0].cos());
            -1.0
        },
    );
    let (outcome, findings) = run(program, Method::LogBarrier, 1e-8);
    assert_optimal(&outcome, 2.0, 2e-8);
    let [point] = &findings.active_points[..] else { panic!("{findings:?}") };
    assert!(point.index.iter().all(|angle| (angle - FRAC_PI_4).abs() < 1e-3) && (point.weight - 2.0).abs() < 1e-3);
}

#[test]
fn contradictory_indices_are_named() {
    // s·x ≥ 1 cannot hold on both sides of zero.
    let program = SemiInfiniteProgram::minimize(vec![1.0]).linear(IndexSet::interval(-1.0, 2.0).grid(1), |s, mut a| {
        a[0] = s[0];
        1.0
    });
    let (outcome, findings) = run(program, Method::LogBarrier, 1e-6);
    assert_eq!(outcome.status, Status::Infeasible);
    assert!((findings.active_points[0].weight / findings.active_points[1].weight - 2.0).abs() < 1e-6);
}

#[test]
fn a_fine_grid_finds_a_spike_that_its_coarse_search_cannot() {
    let program =
        SemiInfiniteProgram::minimize(vec![1.0]).linear(IndexSet::interval(0.0, 1.0).grid(10_000), |s, mut a| {
            a[0] = 1.0;
            if (s[0] - 0.1234).abs() < 1e-9 { 7.0 } else { s[0] }
        });
    assert_optimal(&run(program, Method::LogBarrier, 1e-8).0, 7.0, 1e-7);
}

#[test]
fn bad_sets_and_values_are_errors() {
    let program = |set| SemiInfiniteProgram::minimize(vec![1.0]).linear(set, |s, _| s[0].ln());
    let (unit, square) = (IndexSet::interval(0.0, 1.0), IndexSet::between(vec![0.0; 2], vec![1.0; 2]));
    let corners = [(0, 0), (1, 2), (2, 1)].map(|(lower, upper)| IndexSet::between(vec![0.0; lower], vec![1.0; upper]));
    let sets = [
        IndexSet::interval(1.0, 0.0),
        IndexSet::interval(0.0, f64::NAN),
        unit.clone().grid(0),
        square.grid(usize::MAX),
    ];
    assert!(sets.into_iter().chain(corners).all(|set| program(set).build().is_err()));
    assert!(SemiInfiniteProgram::minimax_fir(3, &[Band::new(0.0, 0.7, 1.0)]).build().is_err());
    let error = program(unit).build().unwrap().1.query(&Query::at(vec![0.0])).unwrap_err();
    assert!(error.to_string().contains("not finite at s = [0.0]"), "{error}");
}
