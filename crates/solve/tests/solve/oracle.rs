//! `solve` on functions whose optima are known in closed form.

use cutplane_core::{
    Constraints, Cut, Normal, OracleError, Outcome, Problem, Query, Reply, Sense, SparseMatrix, Status, WeightRange,
    relative_gap,
};
use cutplane_oracles::examples;
use cutplane_solve::{Backend, Method, Options, SolveError, maximize, minimize, solve};
use ndarray::{Array1, ArrayView1, array};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub const MODEL_METHODS: [Method; 9] = [
    Method::LogBarrier,
    Method::Accpm,
    Method::ProximalAccpm,
    Method::HomogeneousAccpm,
    Method::Auto,
    Method::Kelley,
    Method::Chebyshev,
    Method::Level,
    Method::Bundle,
];
const INFINITY: f64 = f64::INFINITY;

pub fn run(
    problem: &Problem,
    options: &Options,
    mut reply: impl FnMut(&Query) -> Reply + Send,
) -> Result<Outcome, SolveError> {
    solve(problem, &mut |query: &Query| Ok::<_, OracleError>(reply(query)), options)
}

#[track_caller]
pub fn assert_optimal(outcome: &Outcome, optimum: f64, sense: Sense, case: &str) {
    let case = format!(
        "{case} by {}: {} {:?} {:?} against {optimum}",
        outcome.method, outcome.status, outcome.objective, outcome.bound
    );
    assert_eq!(outcome.status, Status::Optimal, "{case}");
    assert!(outcome.gap().unwrap() <= 1e-6 && relative_gap(optimum, outcome.objective()) <= 1.01e-6, "{case}");
    assert!(sense.sign() * (outcome.bound.unwrap() - optimum) <= 1e-12 * optimum.abs().max(1.0), "{case}");
}

/// Solves by every method that keeps a model, and hands each outcome to `check`.
pub fn check_all(problem: &Problem, optimum: f64, reply: impl Fn(&Query) -> Reply + Sync, check: impl Fn(&Outcome)) {
    for method in MODEL_METHODS {
        let outcome = run(problem, &Options::default().with_method(method).with_max_iterations(3000), &reply).unwrap();
        assert_optimal(&outcome, optimum, problem.sense(), "");
        check(&outcome);
    }
}

/// |y₀ − 1| + |y₁ + 2|
pub fn corner(y: ArrayView1<'_, f64>) -> Reply {
    Reply::subgradient((y[0] - 1.0).abs() + (y[1] + 2.0).abs(), [(y[0] - 1.0).signum(), (y[1] + 2.0).signum()])
}

/// The tangent that separates `y` from the ball around `centre`, if it is outside.
fn outside_ball(y: &Array1<f64>, centre: &Array1<f64>, radius: f64) -> Option<Cut> {
    let distance = (y - centre).mapv(|d| d * d).sum().sqrt();
    let normal = (y - centre) / distance;
    (distance > radius).then(|| Cut::feasibility(normal.clone(), normal.dot(centre) + radius))
}

#[test]
fn a_closure_is_all_that_is_needed() {
    let outcome = minimize(2, corner).unwrap();
    assert_optimal(&outcome, 0.0, Sense::Minimize, "corner");
    assert!((outcome.point()[0] - 1.0).abs() < 1e-6 && (outcome.point()[1] + 2.0).abs() < 1e-6);
    let hill = maximize(1, |y| Reply::subgradient(5.0 - (y[0] - 3.0).powi(2), [6.0 - 2.0 * y[0]])).unwrap();
    assert_optimal(&hill, 5.0, Sense::Maximize, "hill");
}

#[test]
fn auto_proves_every_example_and_no_bound_on_the_way_is_wrong() {
    for entry in examples::catalogue() {
        let mut example = examples::build(entry.name, None, 1).unwrap();
        let (optimum, sense) = (example.optimum, example.problem.sense());
        let options = Options::default().with_observer(move |progress| {
            if let Some((bound, optimum)) = progress.bound.zip(optimum) {
                assert!(
                    sense.sign() * (bound - optimum) <= 1e-12 * optimum.abs().max(1.0),
                    "{bound} against {optimum}"
                );
            }
        });
        let outcome = solve(&example.problem, example.oracle.as_mut(), &options).unwrap();
        assert_optimal(&outcome, optimum.unwrap_or(outcome.objective()), sense, entry.name);
        assert!(entry.name != "maxquad" || outcome.work.oracle_calls <= 100);
    }
}

#[test]
fn shifting_and_scaling_change_no_verdict() {
    // (shift, factor on the function, factor on the first variable)
    let changes = [(1e6, 1.0, 1.0), (0.0, 1e6, 1.0), (0.0, 1e-6, 1.0), (0.0, 1.0, 1e6), (0.0, 1.0, 1e-6)];
    let names = ["cb2", "cb3", "dem", "ql", "lq", "mifflin1", "rosen-suzuki", "shor", "maxquad", "maxl"];
    for (name, (shift, factor, stretch)) in names.into_iter().flat_map(|name| changes.map(|change| (name, change))) {
        let mut example = examples::build(name, None, 1).unwrap();
        let mut stretches = Array1::ones(example.problem.dimension());
        stretches[0] = stretch;
        // The start moves only with the scale, so a shifted optimum is a long way off. Where the function
        // overflows at that distance, the start moves too.
        let start = &example.problem.start() / &stretches + if name.starts_with("cb") { shift } else { 0.0 };
        let problem = Problem::new(stretches.len()).with_start(start).unwrap();
        let outcome = run(&problem, &Options::default().with_max_iterations(2000), |query| {
            let reply = example.oracle.query(&Query::at((&query.point - shift) * &stretches)).unwrap();
            let mut slope = Array1::zeros(stretches.len());
            reply.cuts[0].normal.entries().for_each(|(i, value)| slope[i] = factor * value * stretches[i]);
            Reply::subgradient(factor * reply.value.unwrap(), slope)
        });
        let case = format!("{name} shifted {shift}, times {factor}, stretched {stretch}");
        assert_optimal(&outcome.expect(&case), factor * example.optimum.unwrap(), Sense::Minimize, &case);
    }
}

#[test]
fn feasibility_cuts_lead_to_a_far_ball_and_across_it() {
    let centre = array![300.0, -400.0, 50.0];
    let problem = Problem::new(3).with_components(0).with_linear(vec![1.0, 2.0, 2.0], 1.0).unwrap();
    let reply = |query: &Query| Reply::cuts(outside_ball(&query.point, &centre, 2.0));
    check_all(&problem, 1.0 - 400.0 - 6.0, reply, |outcome| {
        assert!(outside_ball(&outcome.point, &centre, 2.0 + 1e-7).is_none())
    });
}

#[test]
fn contradictory_cuts_prove_infeasibility() {
    let centres = [array![0.0, 0.0], array![30.0, 40.0]];
    let problem = Problem::new(2).with_components(0);
    let outcome = run(&problem, &Options::default(), |query| {
        Reply::cuts(
            centres.iter().find_map(|centre| outside_ball(&query.point, centre, 24.0)).map(|cut| cut.tagged("ball")),
        )
    });
    let outcome = outcome.unwrap();
    assert_eq!((outcome.status, outcome.objective), (Status::Infeasible, None));
    assert!(outcome.cut_weights.len() >= 2);
}

#[test]
fn bounds_and_known_constraints_hold_and_get_their_multipliers() {
    // min ‖y‖² with Σy = 6, y₀ − y₁ ≤ −1, y₂ ≤ 0.5 and y₃ = 1 has y = (1.75, 2.75, 0.5, 1).
    let normals =
        SparseMatrix::from_columns(4, [vec![(0, 1.0), (1, 1.0), (2, 1.0), (3, 1.0)], vec![(0, 1.0), (1, -1.0)]])
            .unwrap();
    let constraints =
        Constraints::new(normals, vec![6.0, -1.0], vec![WeightRange::Free, WeightRange::Nonnegative]).unwrap();
    let problem = Problem::new(4).with_constraints(constraints).unwrap();
    let problem =
        problem.with_bounds(vec![-INFINITY, -INFINITY, -INFINITY, 1.0], vec![INFINITY, INFINITY, 0.5, 1.0]).unwrap();
    let reply = |query: &Query| Reply::subgradient(query.point.dot(&query.point), 2.0 * &query.point);
    check_all(&problem, 11.875, reply, |outcome| {
        assert!((outcome.point.sum() - 6.0).abs() < 1e-8 && outcome.point[2] <= 0.5 && outcome.point[3] == 1.0);
        assert!(
            (outcome.constraint_weights[0] + 4.5).abs() < 0.02 && (outcome.constraint_weights[1] - 1.0).abs() < 0.02
        );
    });
    let impossible = problem.with_bounds(vec![0.0; 4], vec![1.0; 4]).unwrap();
    let outcome = run(&impossible, &Options::default(), reply).unwrap();
    assert_eq!((outcome.status, outcome.work.oracle_calls), (Status::Infeasible, 0));
}

#[test]
fn the_weights_of_tagged_cuts_solve_the_relaxed_program() {
    // The Lagrangian dual of min 3a + 5b + 9c with 2a + 4b + 5c ≥ 5 over {0, 1}³, whose LP has b = 1, a = ½.
    let (costs, sizes) = ([3.0, 5.0, 9.0], [2.0, 4.0, 5.0]);
    let problem = Problem::new(1).with_sense(Sense::Maximize).with_components(3).with_linear(vec![5.0], 0.0).unwrap();
    let reply = |query: &Query| {
        let parts = (0..3).map(|k| (k, f64::min(costs[k] - query.point[0] * sizes[k], 0.0)));
        let cut = |(k, value): (usize, f64)| match value < 0.0 {
            true => Cut::optimality(k, value, [-sizes[k]]).tagged(k),
            false => Cut::optimality(k, 0.0, [0.0]),
        };
        Reply::cuts(parts.clone().map(cut)).with_value(parts.map(|part| part.1).sum())
    };
    check_all(&problem.with_bounds(vec![0.0], vec![INFINITY]).unwrap(), 6.5, reply, |outcome| {
        let mut shares = [0.0; 3];
        outcome.cut_weights.iter().for_each(|(tag, weight)| shares[tag.index().unwrap()] += weight);
        assert!(shares.iter().zip([0.5, 1.0, 0.0]).all(|(share, exact)| (share - exact).abs() < 1e-4), "{shares:?}");
    });
}

#[test]
fn an_inexact_oracle_gives_an_incumbent_only_where_it_vouches() {
    let value = |y: &Array1<f64>| 3.0 + (y - 2.0).mapv(|d| d * d + d.abs()).sum();
    for vouches in [true, false] {
        let reply = |query: &Query| {
            let slope = (&query.point - 2.0).mapv(|d| 2.0 * d + d.signum());
            let reply = Reply::cuts([Cut::optimality(0, value(&query.point) - 0.5 * query.accuracy, slope)]);
            if vouches || query.accuracy == 0.0 {
                reply.with_value(value(&query.point) + 0.5 * query.accuracy)
            } else {
                reply
            }
        };
        check_all(&Problem::new(3), 3.0, reply, |outcome| assert!(value(&outcome.point) <= outcome.objective()));
    }
}

#[test]
fn an_unbounded_function_diverges_under_every_method() {
    for method in MODEL_METHODS {
        let outcome =
            run(&Problem::new(2), &Options::default().with_method(method).with_max_iterations(2000), |query| {
                Reply::subgradient(query.point[0].abs() - 0.01 * query.point[1], [query.point[0].signum(), -0.01])
            });
        let outcome = outcome.unwrap();
        assert_eq!((outcome.status, outcome.bound), (Status::Diverging, None), "{method}");
    }
}

#[test]
fn a_gentle_slope_towards_a_far_optimum_is_not_taken_for_flat() {
    let reply = |query: &Query| {
        let (a, b) = (query.point[0], query.point[1] - 1e9);
        Reply::subgradient(a.abs() + 1e-9 * b.abs(), [a.signum(), 1e-9 * b.signum()])
    };
    check_all(&Problem::new(2), 0.0, reply, |outcome| assert!(outcome.point[1] > 0.99e9));
}

#[test]
fn a_cutoff_ends_the_run_early_with_a_true_bound() {
    let outcome = |options: Options| {
        let mut example = examples::build("shor", None, 1).unwrap();
        solve(&example.problem, example.oracle.as_mut(), &options).unwrap()
    };
    let (whole, cut) = (outcome(Options::default().with_cutoff(23.0)), outcome(Options::default().with_cutoff(20.0)));
    assert_eq!((whole.status, cut.status), (Status::Optimal, Status::Cutoff));
    assert!((20.0..22.6002).contains(&cut.bound.unwrap()) && cut.work.oracle_calls < whole.work.oracle_calls);
}

#[test]
fn each_fault_of_an_oracle_is_named_with_its_call_and_the_work_so_far() {
    type Fault = fn(ArrayView1<'_, f64>) -> Reply;
    let faults: [(Fault, &str); 8] = [
        (|_| Reply::subgradient(f64::NAN, [1.0, 1.0]), "value is NaN"),
        (|_| Reply::subgradient(1.0, [f64::NAN, 1.0]), "coefficient NaN"),
        (|_| Reply::subgradient(1.0, [1.0]), "has 1 coefficients, but the point has 2"),
        (|y| Reply::cuts([Cut::feasibility([1.0, 0.0], y[0] + 1.0)]), "does not cut"),
        (|_| Reply::subgradient(-1e6, [0.0, 0.0]), "above the value it gave at call 3"),
        (|_| Reply::subgradient(1e6, [0.0, 0.0]), "cut at call 3 lies"),
        (|_| Reply::cuts([]), "neither a value nor a cut"),
        (|_| panic!("lost"), "panicked: lost"),
    ];
    for (fault, expected) in faults {
        let mut calls = 0;
        let error = minimize(2, |y| {
            calls += 1;
            if calls == 3 { fault(y) } else { corner(y) }
        });
        let Err(SolveError::Run(error)) = error else { panic!("{expected}: {error:?}") };
        assert!(error.call == 3 && error.to_string().contains(expected), "{error}");
        assert!(error.outcome.unwrap().objective() <= 3.0);
    }
}

#[test]
fn a_subgradient_of_the_wrong_sign_is_caught() {
    let error = minimize(1, |y| Reply::subgradient((y[0] - 1.0).powi(2), [2.0 - 2.0 * y[0]])).unwrap_err();
    assert!(error.to_string().contains("sign"), "{error}");
}

/// The two sides of a slab cancel under any equal weights, which must not pass for a bound.
#[test]
fn descent_along_a_slab_is_never_called_optimal() {
    use rand::{Rng, SeedableRng};
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(3);
    for _ in 0..12 {
        let mut draw = || Array1::from_shape_fn(3, |_| f64::from(random.random_range(1..4)));
        let (normal, slope) = (draw() * array![1.0, -1.0, 1.0], draw());
        let sides = [1.0, -1.0].map(|sign| (&normal * sign).into_iter().enumerate().collect::<Vec<_>>());
        let normals = SparseMatrix::from_columns(3, sides).unwrap();
        let slab = Constraints::new(normals, vec![2.0, 1.0], vec![WeightRange::Nonnegative; 2]).unwrap();
        let problem = Problem::new(3).with_constraints(slab).unwrap();
        for method in MODEL_METHODS {
            let descent = |query: &Query| Reply::subgradient(slope.dot(&query.point), slope.view());
            let options = Options::default().with_method(method).with_max_iterations(150);
            let outcome = run(&problem, &options, descent).unwrap();
            assert!(!outcome.status.is_verdict() && outcome.bound.is_none(), "{method} {normal} {slope}: {outcome:?}");
        }
    }
}

#[test]
fn a_sharpened_run_goes_on_to_a_smaller_gap_until_it_can_do_no_better() {
    use cutplane_drivers::{Control, CuttingPlane, CuttingPlaneSettings, Driver};
    let mut example = examples::build("cb2", None, 1).unwrap();
    let mut driver = CuttingPlane::new(&example.problem, CuttingPlaneSettings::default()).unwrap();
    let mut gaps = Vec::new();
    while gaps.is_empty() || driver.sharpen() {
        let outcome = cutplane_drivers::run(&mut driver, example.oracle.as_mut(), &Control::new()).unwrap();
        gaps.push(outcome.gap().unwrap());
    }
    assert!(gaps.len() < 9 && gaps[1] < gaps[0] && gaps.last().unwrap() < &1e-9, "{gaps:?}");
}

#[test]
fn an_oracle_that_heeds_the_deadline_ends_the_run_with_the_best_so_far() {
    use std::sync::atomic::{AtomicBool, Ordering};
    let (flag, mut calls) = (std::sync::Arc::new(AtomicBool::new(false)), 0);
    let options = Options::default().with_interrupt(flag.clone()).with_threads(2);
    let mut oracle = |query: &Query| {
        calls += 1;
        flag.store(calls == 3, Ordering::Relaxed);
        cutplane_core::Deadline::reached().map_or(Ok(corner(query.point.view())), |_| Err("stopped".into()))
    };
    let outcome = solve(&Problem::new(2), &mut oracle, &options).unwrap();
    assert_eq!((outcome.status, outcome.work.oracle_calls), (Status::Interrupted, 2));
    assert!(outcome.objective() <= 3.0);
}

/// Capacity in megawatts and a budget in tonnes, from zero, where each period pays dearly for what it lacks.
#[test]
fn capacity_expansion_takes_fewer_calls_than_kelley_with_or_without_floors() {
    const PLANTS: usize = 12;
    let calls = |method: Method, has_floors: bool| {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        let units: Vec<f64> = (0..PLANTS).map(|i| if i % 3 == 0 { 1e-3 } else { 1.0 }).collect();
        let mut hour = |_| {
            (Array1::from_iter(units.iter().map(|unit| unit * random.random::<f64>())), random.random_range(5e3..2e4))
        };
        let periods: Vec<Vec<(Array1<f64>, f64)>> = (0..4).map(|_| (0..50).map(&mut hour).collect()).collect();
        let problem = Problem::new(PLANTS).with_components(periods.len());
        let problem = problem.with_bounds(vec![0.0; PLANTS], vec![f64::INFINITY; PLANTS]).unwrap();
        let problem = problem.with_linear(Array1::from(units.clone()) * 1e5, 0.0).unwrap();
        let problem =
            problem.with_component_bounds(vec![if has_floors { 0.0 } else { f64::INFINITY }; periods.len()]).unwrap();
        let reply = |query: &Query| {
            let (mut cuts, mut total) = (Vec::new(), 0.0);
            for (period, hours) in periods.iter().enumerate() {
                let (mut cost, mut slope) = (0.0, Array1::zeros(PLANTS));
                for (output, demand) in hours.iter().filter(|(output, demand)| output.dot(&query.point) < *demand) {
                    cost += 1e4 * (demand - output.dot(&query.point));
                    slope -= &(1e4 * output);
                }
                cuts.push(Cut::optimality(period, cost, slope));
                total += cost;
            }
            Reply::cuts(cuts).with_value(total)
        };
        let outcome = run(&problem, &Options::default().with_method(method), reply).unwrap();
        assert_eq!(outcome.status, Status::Optimal, "{method}");
        (outcome.work.oracle_calls, outcome.objective())
    };
    let [(kelley, optimum), (plain, one), (with_floors, other)] =
        [calls(Method::Kelley, false), calls(Method::Auto, false), calls(Method::Auto, true)];
    assert!([one, other].iter().all(|found| (found / optimum - 1.0).abs() < 2e-6));
    assert!(plain < kelley && with_floors < kelley, "{plain} and {with_floors} against {kelley}");
}

#[test]
fn a_polyhedron_is_reached_from_outside_and_a_ball_from_inside() {
    let problem = Problem::new(8).with_components(0).with_linear(vec![1.0; 8], 0.0).unwrap();
    let problem = problem.with_bounds(vec![0.0; 8], vec![f64::INFINITY; 8]).unwrap();
    // Each two neighbours on a ring must sum to 1,000.
    let pairs = |query: &Query| {
        let short = (0..8).filter(|&i| query.point[i] + query.point[(i + 1) % 8] < 1e3 - 1e-6);
        Reply::cuts(short.map(|i| Cut::feasibility(Normal::Sparse(vec![(i, -1.0), ((i + 1) % 8, -1.0)]), -1e3)))
    };
    let outcome = run(&problem, &Options::default(), pairs).unwrap();
    assert_eq!((outcome.status, outcome.work.oracle_calls), (Status::Optimal, 2));
    assert!((outcome.objective() - 4e3).abs() < 4e-3);

    let ball = |query: &Query| {
        let offset = &query.point - 2.0;
        let normal = &offset / offset.dot(&offset).sqrt();
        Reply::cuts((offset.dot(&offset) > 1.0).then(|| Cut::feasibility(normal.clone(), 1.0 + 2.0 * normal.sum())))
    };
    let outcome = run(&problem, &Options::default(), ball).unwrap();
    assert_eq!(outcome.status, Status::Optimal);
    assert!((outcome.objective() - 16.0 + 8f64.sqrt()).abs() < 2e-5);
}

#[test]
fn a_back_end_reaches_every_thread_of_its_solve_and_no_other() {
    for &backend in Backend::ALL {
        let mut oracle = |query: &Query| {
            assert!(rayon::broadcast(|_| Backend::Auto.or_chosen()).iter().all(|&chosen| chosen == backend));
            Ok::<_, OracleError>(Reply::subgradient((query.point[0] - 3.0).abs(), [(query.point[0] - 3.0).signum()]))
        };
        let outcome = solve(&Problem::new(1), &mut oracle, &Options::default().with_backend(backend)).unwrap();
        assert_eq!((outcome.status, Backend::Auto.or_chosen()), (Status::Optimal, Backend::Auto));
    }
    if let Err(refusal) = "openblas".parse::<Backend>() {
        assert!(refusal.to_string().contains("--features openblas"));
    }
}
