//! What a user knows beside the cuts: bounds on the components, and feasible points.

use cutplane_core::{Cut, OracleError, Problem, Query, Reply, Status, Units};
use cutplane_drivers::{CuttingPlane, CuttingPlaneSettings, Driver, Step};
use cutplane_solve::{Options, solve};
use ndarray::array;

/// `5 + |y − 3|`.
fn raised(query: &Query) -> Reply {
    Reply::subgradient(5.0 + (query.point[0] - 3.0).abs(), [(query.point[0] - 3.0).signum()])
}

#[test]
fn a_restored_method_keeps_each_floor_at_its_height() {
    let problem = Problem::new(1).with_component_bounds(vec![4.0]).unwrap();
    let fresh = || CuttingPlane::new(&problem, CuttingPlaneSettings::default()).unwrap();
    let mut driver = fresh();
    assert!((driver.progress().bound.unwrap() - 4.0).abs() < 1e-12);
    while let Step::Ask(query) = driver.ask() {
        driver.tell(raised(&query)).unwrap();
        let snapshot = driver.snapshot().unwrap();
        driver = fresh();
        driver.restore(&snapshot).unwrap();
        assert!(driver.progress().bound.unwrap() <= 5.0 && snapshot.work.oracle_calls < 100);
    }
    assert_eq!(driver.ask(), Step::Done(Status::Optimal));
    assert!((driver.progress().objective.unwrap() - 5.0).abs() < 1e-5);
}

#[test]
fn floors_and_feasible_points_follow_a_change_of_units() {
    let units = Units { variables: array![2.0], rows: array![], objective: 4.0 };
    let problem = Problem::new(1).with_components(2).with_component_bounds(vec![f64::NEG_INFINITY, 8.0]).unwrap();
    assert_eq!(Vec::from_iter(units.problem(&problem).unwrap().component_bounds()), [(1, 2.0)]);
    let reply = |point: f64, value| Reply::cuts([]).with_feasible_point(vec![point], Some(value));
    assert_eq!(units.reply(reply(6.0, 8.0)), reply(3.0, 2.0));
}

#[test]
fn a_feasible_point_far_outside_the_box_becomes_the_incumbent() {
    // The least y ≥ 10⁶.
    let problem = Problem::new(1).with_components(0).with_linear(vec![1.0], 0.0).unwrap();
    let mut oracle = |query: &Query| {
        let cut = (query.point[0] < 1e6).then(|| Cut::feasibility([-1.0], -1e6));
        Ok::<_, OracleError>(Reply::cuts(cut).with_feasible_point(vec![1e6], None))
    };
    let outcome = solve(&problem, &mut oracle, &Options::default()).unwrap();
    assert_eq!((outcome.status, outcome.objective, outcome.work.oracle_calls), (Status::Optimal, Some(1e6), 1));
}
