//! Oracles that invite a false bound or an abort: far starts, gentle slopes, singular ends and noise.

use cutplane_core::{Cut, CutKind, OracleError, Outcome, Problem, Query, Reply, Sense, Status};
use cutplane_drivers::{Control, CuttingPlane, CuttingPlaneSettings, Driver};
use cutplane_oracles::examples;
use cutplane_solve::{Method, Options};
use ndarray::{Array1, array};

use crate::oracle::{MODEL_METHODS, assert_optimal, check_all, corner, run};

/// Runs `method`, and holds every bound on the way to the `optimum`.
fn watched(problem: &Problem, method: Method, optimum: f64, reply: impl FnMut(&Query) -> Reply + Send) -> Outcome {
    let options = Options::default().with_method(method).with_max_iterations(600).with_observer(move |progress| {
        assert!(progress.bound.is_none_or(|bound| bound <= optimum + 1e-9), "{method}: {progress:?}");
    });
    run(problem, &options, reply).unwrap()
}

#[test]
fn a_warm_start_from_a_diverging_run_comes_back_to_the_optimum() {
    for (method, tilt) in MODEL_METHODS.into_iter().flat_map(|method| [(method, [2.0, 2.0]), (method, [2.0, 0.0])]) {
        let (options, reply) = (Options::default().with_method(method), |query: &Query| corner(query.point.view()));
        let first = run(&Problem::new(2).with_linear(tilt.to_vec(), 0.0).unwrap(), &options, reply).unwrap();
        assert_eq!(first.status, Status::Diverging);
        for start in [first.warm_start(), first.warm_start().without_cuts()] {
            let case = format!("{tilt:?} with {} cuts", start.cuts().len());
            let second = run(&Problem::new(2), &options.clone().with_warm_start(start), reply).unwrap();
            assert_optimal(&second, 0.0, Sense::Minimize, &case);
        }
    }
}

/// `wall(y₀ − y₁) + slope·|y₀ + y₁ − 100/slope|`, which is 100 at the origin and 0 far along the diagonal.
fn valley(y: &Array1<f64>, slope: f64, is_smooth: bool) -> (f64, [f64; 2]) {
    let (across, along) = (y[0] - y[1], y[0] + y[1] - 100.0 / slope);
    let (wall, a) = if is_smooth { (across * across, 2.0 * across) } else { (across.abs(), across.signum()) };
    let b = slope.copysign(along);
    (wall + slope * along.abs(), [a + b, b - a])
}

#[test]
fn a_gentle_valley_gives_no_false_bound() {
    for (slope, is_smooth) in [(1e-9, false), (1e-10, false), (1e-12, false), (1e-10, true)] {
        for method in MODEL_METHODS {
            let outcome = watched(&Problem::new(2), method, 0.0, |query| {
                let (value, slope) = valley(&query.point, slope, is_smooth);
                Reply::subgradient(value, slope)
            });
            assert!(method != Method::Auto || slope < 1e-10 || outcome.objective() < 1.0, "{slope}: {outcome:?}");
        }
        let third = |i: usize, y: f64| if i == 2 { [y * y, 2.0 * y, 2.0] } else { [0.0; 3] };
        watched(&Problem::new(3).with_smooth_term(third), Method::Auto, 0.0, |query| {
            let (value, [a, b]) = valley(&query.point, slope, is_smooth);
            Reply::subgradient(value, [a, b, 0.0])
        });
    }
}

#[test]
fn a_wedge_that_opens_far_away_is_not_infeasible() {
    // y₀ − y₁ ≥ 1 − 1e-10·(y₀ + y₁) and y₀ − y₁ ≤ 0
    let sides = [([-1.0 - 1e-10, 1.0 - 1e-10], -1.0), ([1.0, -1.0], 0.0)];
    let outcome = run(&Problem::new(2).with_components(0), &Options::default(), |query| {
        let broken = sides.into_iter().filter(|(a, rhs)| a[0] * query.point[0] + a[1] * query.point[1] > *rhs);
        Reply::cuts(broken.map(|(normal, rhs)| Cut::feasibility(normal, rhs)))
    });
    assert_ne!(outcome.unwrap().status, Status::Infeasible);
}

#[test]
fn slopes_that_are_noisy_along_a_flat_direction_still_give_a_verdict() {
    for noise in [1e-12, 1e-10] {
        let reply = |query: &Query| {
            let across = query.point[0] - query.point[1] - 1.0;
            Reply::subgradient(5.0 + across.abs(), [across.signum() + noise, noise - across.signum()])
        };
        let outcome = watched(&Problem::new(2), Method::Auto, 5.0, reply);
        assert_optimal(&outcome, 5.0, Sense::Minimize, &format!("noise of {noise}"));
    }
}

#[test]
fn bounds_far_from_the_optimum_do_no_harm() {
    let pieces = [([1.0, 2.0], 1.0), ([-3.0, 1.0], 2.0), ([1.0, -4.0], 3.0)];
    let reply = |query: &Query| {
        let heights = pieces.map(|(slope, offset)| (array![slope[0], slope[1]].dot(&query.point) + offset, slope));
        let (value, slope) = heights.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        Reply::subgradient(value, slope)
    };
    for far in [1e6, 1e20] {
        check_all(&Problem::new(2).with_bounds(vec![-far; 2], vec![far; 2]).unwrap(), 11.0 / 6.0, reply, |_| {});
    }
}

#[test]
fn a_slope_that_is_infinite_on_a_bound_is_no_fault() {
    let costs = array![0.0, 1.5, 3.0, 4.5, 6.0];
    let reply = |query: &Query| {
        let entropy = query.point.mapv(|y| if y > 0.0 { y * y.ln() } else { 0.0 }).sum();
        Reply::subgradient(entropy + costs.dot(&query.point), query.point.mapv(f64::ln) + 1.0 + &costs)
    };
    let problem = Problem::new(5).with_bounds(vec![0.0; 5], vec![1.0; 5]).unwrap();
    for start in [0.5, 0.0] {
        let optimum = -costs.mapv(|cost| (-1.0 - cost).exp()).sum();
        check_all(&problem.clone().with_start(vec![start; 5]).unwrap(), optimum, reply, |_| {});
    }
}

#[test]
fn a_feasibility_cut_that_the_point_satisfies_is_still_a_cut() {
    let problem = Problem::new(1).with_components(0).with_linear(vec![-1.0], 0.0).unwrap();
    check_all(&problem, -3.0, |_| Reply::cuts([Cut::feasibility([1.0], 3.0)]), |_| {});
}

/// `10 + corner`, whose values and cuts are off by up to `noise`, each in its own way.
fn noisy_corner(noise: f64) -> impl FnMut(&Query) -> Result<Reply, OracleError> + Send {
    let mut calls = 0.0_f64;
    move |query| {
        calls += 1.0;
        let exact = corner(query.point.view());
        let value = 10.0 + exact.value.unwrap();
        let cut = Cut::optimality(0, value + noise * (7.0 * calls).sin(), exact.cuts[0].normal.clone());
        Ok(Reply::cuts([cut]).with_value(value + noise * (3.0 * calls).cos()))
    }
}

#[test]
fn noise_within_the_tolerance_ends_no_run() {
    for method in MODEL_METHODS {
        let options = Options::default().with_method(method);
        let outcome = cutplane_solve::solve(&Problem::new(2), &mut noisy_corner(4e-6), &options).unwrap();
        assert!(outcome.status == Status::Optimal && (outcome.objective() - 10.0).abs() < 2e-5, "{outcome:?}");
    }
}

#[test]
fn a_trusted_oracle_is_never_blamed_and_its_cuts_give_way() {
    let mut settings = CuttingPlaneSettings::default();
    for trusts_oracle in [false, true] {
        settings.trusts_oracle = trusts_oracle;
        let mut driver = CuttingPlane::new(&Problem::new(2), settings).unwrap();
        let result = cutplane_drivers::run(&mut driver, &mut noisy_corner(1e-2), &Control::new());
        assert_eq!(result.is_ok(), trusts_oracle);
        if let Ok(outcome) = result {
            assert!(proven(&driver, 2).0 <= outcome.objective() + 1e-9 && (outcome.objective() - 10.0).abs() < 0.03);
        }
    }
}

/// The height at the outcome's point, and the slope, of the weighted sum of the proof's cuts.
fn proven(driver: &CuttingPlane, dimension: usize) -> (f64, Array1<f64>) {
    let (mut height, mut slope) = (0.0, Array1::zeros(dimension));
    for held in driver.proof() {
        let CutKind::Optimality { value, .. } = held.cut.kind else { unreachable!() };
        height += held.weight * value;
        held.cut.normal.entries().for_each(|(i, entry)| slope[i] += held.weight * entry);
    }
    (height, slope)
}

#[test]
fn the_cuts_of_a_proof_give_its_bound_even_after_some_are_deleted() {
    let (mut settings, mut control) = (CuttingPlaneSettings::default(), Control::new());
    settings.method = Method::Subgradient;
    let mut example = examples::build("shor", None, 1).unwrap();
    let (mut driver, mut bounds) = (CuttingPlane::new(&example.problem, settings).unwrap(), 0);
    for limit in 1..400 {
        control.max_iterations = Some(limit);
        let outcome = cutplane_drivers::run(&mut driver, example.oracle.as_mut(), &control).unwrap();
        if let Some(bound) = outcome.bound {
            let (height, slope) = proven(&driver, example.problem.dimension());
            assert!((height - bound).abs() < 1e-8 && slope.iter().all(|entry| entry.abs() < 1e-9), "{limit}");
            bounds += 1;
        }
    }
    assert!(bounds > 0);
}

#[test]
fn a_logistic_loss_on_separable_data_ends_at_its_infimum() {
    let samples =
        [array![[1.0, 2.0], [2.0, -1.0], [1.0, 0.3]], array![[0.3, 1.0, -2.0], [-1.0, 4.0, 0.0], [2.0, 2.0, 1.0]]];
    for data in samples {
        let outcome = watched(&Problem::new(data.ncols()), Method::Auto, 0.0, |query| {
            let margins = data.dot(&query.point);
            let loss = margins.iter().map(|m| (-m).max(0.0) + (-m.abs()).exp().ln_1p()).sum();
            Reply::subgradient(loss, data.t().dot(&margins.mapv(|m| -1.0 / (1.0 + m.exp()))))
        });
        assert_optimal(&outcome, 0.0, Sense::Minimize, &format!("{data}"));
    }
}
