//! The default method on one function of many variables, against optima that are known in closed form.

use cutplane_core::{Cut, Outcome, Problem, Reply, Status, WarmStart};
use cutplane_drivers::{CuttingPlane, CuttingPlaneSettings, Driver, Step};

const N: usize = 200;

fn centre(i: usize) -> f64 {
    (i as f64).sin()
}

/// `Σ|yᵢ − centreᵢ|`, and its slope.
fn distance(point: &[f64]) -> (f64, Vec<f64>) {
    let offsets = point.iter().enumerate().map(|(i, y)| y - centre(i));
    (offsets.clone().map(f64::abs).sum(), offsets.map(f64::signum).collect())
}

fn plain(point: &[f64]) -> Reply {
    let (value, slope) = distance(point);
    Reply::subgradient(value, slope)
}

/// `Σ(1 + i mod 50)·(yᵢ − centreᵢ)²`.
fn bowl(point: &[f64]) -> Reply {
    let slope: Vec<f64> = point.iter().enumerate().map(|(i, y)| (2 + 2 * (i % 50)) as f64 * (y - centre(i))).collect();
    Reply::subgradient(slope.iter().enumerate().map(|(i, g)| 0.5 * g * (point[i] - centre(i))).sum(), slope)
}

fn start(problem: &Problem) -> CuttingPlane {
    CuttingPlane::new(problem, CuttingPlaneSettings::default()).unwrap()
}

fn drive(driver: &mut CuttingPlane, calls: usize, oracle: impl Fn(&[f64]) -> Reply) -> Outcome {
    for _ in 0..calls {
        match driver.ask() {
            Step::Ask(query) => driver.tell(oracle(&query.point.to_vec())).unwrap(),
            Step::Done(status) => return driver.outcome(status),
        }
    }
    driver.outcome(Status::IterationLimit)
}

#[track_caller]
fn assert_optimal(outcome: &Outcome, optimum: f64) {
    let size = optimum.abs().max(1.0);
    assert_eq!(outcome.status, Status::Optimal, "{:?} {:?}", outcome.objective, outcome.bound);
    assert!(outcome.bound.unwrap() <= optimum + 1e-12 * size && outcome.objective() <= optimum + 1e-6 * size);
}

#[test]
fn bounds_of_every_kind_give_the_clamped_centre() {
    let (free, kinds) = (f64::INFINITY, 6);
    let ranges = [(0.0, free), (-free, 0.0), (-0.5, 0.5), (0.25, 0.25), (-1e20, 1e20), (-free, free)];
    let (lower, upper): (Vec<f64>, Vec<f64>) = (0..N).map(|i| ranges[i % kinds]).unzip();
    let nearest: Vec<f64> = (0..N).map(|i| centre(i).clamp(lower[i], upper[i])).collect();
    let problem = Problem::new(N).with_bounds(lower, upper).unwrap();
    assert_optimal(&drive(&mut start(&problem), 3000, plain), distance(&nearest).0);
}

#[test]
fn aggregated_cuts_are_fewer_and_lie_below_the_function() {
    let (dimension, calls) = (5000, 90);
    let mut driver = start(&Problem::new(dimension));
    let outcome = drive(&mut driver, calls, bowl);
    assert!(outcome.objective() < 1e-4 * bowl(&vec![0.0; dimension]).value.unwrap());
    assert!(driver.cuts().len() < outcome.work.cuts);
    let step: Vec<f64> = outcome.point.iter().enumerate().map(|(i, y)| centre(i) - y).collect();
    for held in driver.cuts() {
        let cutplane_core::CutKind::Optimality { value, .. } = held.cut.kind else { panic!("{held:?}") };
        assert!(value <= outcome.objective() + 1e-9 && value + held.cut.normal.dot(step.as_slice().into()) <= 1e-9);
    }
}

#[test]
fn the_weights_of_tagged_cuts_recover_a_slope_of_zero() {
    let tagged = |point: &[f64]| {
        let (value, slope) = distance(point);
        let tag = cutplane_core::Tag::encode(&slope).unwrap();
        Reply::cuts([Cut::optimality(0, value, slope).tagged(tag)]).with_value(value)
    };
    let outcome = drive(&mut start(&Problem::new(N)), 3000, tagged);
    assert_optimal(&outcome, 0.0);
    let mut mixed = vec![0.0; N];
    for (tag, weight) in &outcome.cut_weights {
        mixed.iter_mut().zip(tag.decode::<Vec<f64>>().unwrap()).for_each(|(sum, entry)| *sum += weight * entry);
    }
    assert!((outcome.cut_weights.iter().map(|(_, weight)| weight).sum::<f64>() - 1.0).abs() < 1e-12);
    assert!(mixed.iter().all(|entry| entry.abs() < 1e-9));
}

#[test]
fn a_run_goes_on_from_a_snapshot_or_from_its_cuts() {
    let problem = Problem::new(N);
    let mut first = start(&problem);
    let halfway = drive(&mut first, 180, plain);
    let (mut resumed, mut warm) = (start(&problem), start(&problem));
    resumed.restore(&first.snapshot().unwrap()).unwrap();
    warm.warm_start(&WarmStart::at(halfway.point.to_vec()).with_cuts(first.cuts())).unwrap();
    assert_optimal(&drive(&mut resumed, 3000, plain), 0.0);
    assert_optimal(&drive(&mut warm, 3000, plain), 0.0);
}

#[test]
fn a_late_feasibility_cut_is_heeded() {
    // The first variable's centre is zero, and it must be at least one.
    let walled = |point: &[f64]| {
        let mut normal = vec![0.0; N];
        normal[0] = -1.0;
        if point[0] < 1.0 - 1e-9 { Reply::cuts([Cut::feasibility(normal, -1.0)]) } else { plain(point) }
    };
    let outcome = drive(&mut start(&Problem::new(N).with_start(vec![3.0; N]).unwrap()), 60, walled);
    assert!(outcome.point[0] >= 1.0 - 1e-9 && outcome.objective() < 0.1 * distance(&[3.0; N]).0);
}

#[test]
fn a_function_that_falls_for_ever_gets_no_bound() {
    let sloping = |point: &[f64]| {
        let (value, mut slope) = distance(&point[..N - 1]);
        slope.push(-1.0);
        Reply::subgradient(value - point[N - 1], slope)
    };
    let outcome = drive(&mut start(&Problem::new(N)), 3000, sloping);
    assert_eq!((outcome.status, outcome.bound), (Status::Diverging, None));
}
