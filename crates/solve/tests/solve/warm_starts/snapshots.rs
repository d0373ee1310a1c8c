//! A restored method goes on to the same answer, and trusts no more than it must.

use cutplane_core::{Cut, HeldCut, Oracle, Outcome, Problem, Query, Reply, Sense, Snapshot, Status};
use cutplane_drivers::{CuttingPlane, CuttingPlaneSettings, Driver, Method, SelfDual, SelfDualSettings, Step};
use cutplane_oracles::{ListedColumns, examples};

use super::{assert_near, covering};

fn rules() -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().filter(|method| !method.is_self_dual())
}

fn cutting_plane(problem: &Problem, method: Method) -> Box<dyn Driver> {
    let mut settings = CuttingPlaneSettings::default();
    settings.method = method;
    Box::new(CuttingPlane::new(problem, settings).unwrap())
}

/// Runs to the end, and moves to a fresh driver through a snapshot after every `interval` calls and at the end.
fn relay(fresh: &dyn Fn() -> Box<dyn Driver>, oracle: &mut dyn Oracle, interval: usize) -> Outcome {
    let mut driver = fresh();
    for call in 1..5000 {
        let step = driver.ask();
        if call % interval == 0 || matches!(step, Step::Done(_)) {
            let snapshot = driver.snapshot().unwrap();
            driver = fresh();
            driver.restore(&snapshot).unwrap();
            assert_eq!(driver.ask(), step, "{} at call {call}", snapshot.method);
        }
        match step {
            Step::Ask(query) => driver.tell(oracle.query(&query).unwrap()).unwrap(),
            Step::Done(status) => return driver.outcome(status),
        }
    }
    driver.outcome(Status::IterationLimit)
}

#[test]
fn every_rule_reaches_the_optimum_through_snapshots_with_few_more_calls() {
    for (name, method) in ["maxquad", "shor"].into_iter().flat_map(|name| rules().map(move |rule| (name, rule))) {
        let mut example = examples::build(name, None, 0).unwrap();
        let fresh = || cutting_plane(&example.problem, method);
        let [plain, relayed, again] =
            [usize::MAX, 17, 17].map(|interval| relay(&fresh, example.oracle.as_mut(), interval));
        assert_eq!(relayed.status, Status::Optimal, "{name} {method:?}");
        assert_near(relayed.objective, example.optimum, 2e-6);
        assert_eq!(relayed, again);
        assert!(relayed.work.oracle_calls <= 3 * plain.work.oracle_calls / 2, "{name}: {plain:?} {relayed:?}");
    }
}

#[test]
fn the_self_dual_method_loses_nothing_to_a_snapshot_after_every_call() {
    let model = covering(30, 600, 1);
    let problem = Problem::new(30).with_components(0).with_sense(Sense::Maximize).with_linear(vec![1.0; 30], 0.0);
    let problem = problem.unwrap().with_bounds(vec![0.0; 30], vec![f64::INFINITY; 30]).unwrap();
    for published in [false, true] {
        let mut settings = SelfDualSettings::default();
        settings.published = published;
        let fresh = || Box::new(SelfDual::new(&problem, settings).unwrap()) as Box<dyn Driver>;
        let [plain, relayed] = [usize::MAX, 1]
            .map(|interval| relay(&fresh, &mut ListedColumns::new(model.matrix(), model.costs()).unwrap(), interval));
        assert_eq!((relayed.status, relayed.work), (Status::Optimal, plain.work));
        assert_near(relayed.objective, plain.objective, 1e-10);
    }
}

/// Maximises y₀ + y₁ on the unit disc, and stops after some calls.
fn on_the_disc(is_self_dual: bool, calls: usize) -> (Box<dyn Driver>, impl Fn(&Query) -> Reply) {
    let problem =
        Problem::new(2).with_components(0).with_sense(Sense::Maximize).with_linear(vec![1.0; 2], 0.0).unwrap();
    let oracle = |query: &Query| {
        let length = query.point.dot(&query.point).sqrt();
        Reply::cuts((length > query.cost_weight + 1e-9).then(|| Cut::feasibility(&query.point / length, 1.0)))
    };
    let mut settings = SelfDualSettings::default();
    settings.tolerance = 1e-6;
    let mut driver: Box<dyn Driver> = if is_self_dual {
        Box::new(SelfDual::new(&problem, settings).unwrap())
    } else {
        cutting_plane(&problem, Method::Auto)
    };
    finish(driver.as_mut(), &oracle, calls);
    (driver, oracle)
}

fn finish(driver: &mut dyn Driver, oracle: &dyn Fn(&Query) -> Reply, calls: usize) -> Outcome {
    for _ in 0..calls {
        match driver.ask() {
            Step::Ask(query) => driver.tell(oracle(&query)).unwrap(),
            Step::Done(status) => return driver.outcome(status),
        }
    }
    driver.outcome(Status::IterationLimit)
}

#[test]
fn a_snapshot_needs_none_of_its_named_numbers_and_its_verdict_is_not_believed() {
    for is_self_dual in [false, true] {
        let (mut driver, oracle) = on_the_disc(is_self_dual, 5);
        let mut snapshot = driver.snapshot().unwrap();
        (snapshot.scalars, snapshot.vectors) = Default::default();
        (snapshot.status, snapshot.bound, snapshot.query) = (Some(Status::Optimal), Some(0.0), None);
        driver.restore(&snapshot).unwrap();
        assert!(matches!(driver.ask(), Step::Ask(_)));
        let outcome = finish(driver.as_mut(), &oracle, 500);
        assert_eq!(outcome.status, Status::Optimal);
        assert_near(outcome.objective, Some(2f64.sqrt()), 1e-5);
    }
}

#[test]
fn a_malformed_snapshot_is_refused_and_changes_nothing() {
    let damages: [fn(&mut Snapshot); 5] = [
        |snapshot| snapshot.centre.push(0.0),
        |snapshot| snapshot.centre[0] = f64::NAN,
        |snapshot| snapshot.cuts.push(HeldCut::new(Cut::feasibility([1.0; 3], 1.0), 0.0)),
        |snapshot| snapshot.cuts.push(HeldCut::new(Cut::optimality(4, 0.0, [1.0; 2]), 0.0)),
        |snapshot| snapshot.work.oracle_calls = usize::MAX,
    ];
    for (is_self_dual, damage) in [false, true].into_iter().flat_map(|kind| damages.map(|damage| (kind, damage))) {
        let (mut driver, _) = on_the_disc(is_self_dual, 5);
        let whole = driver.snapshot().unwrap();
        let mut damaged = whole.clone();
        damage(&mut damaged);
        assert!(driver.restore(&damaged).is_err());
        assert_eq!(driver.snapshot().unwrap(), whole);
    }
}

#[test]
fn nonsense_in_any_named_number_gives_no_wrong_verdict() {
    for is_self_dual in [false, true] {
        let (mut driver, oracle) = on_the_disc(is_self_dual, 6);
        let whole = driver.snapshot().unwrap();
        for name in whole.scalars.keys().chain(whole.vectors.keys()) {
            for nonsense in [0.0, -1.0, 1e300, -1e300, f64::NAN] {
                let mut damaged = whole.clone();
                damaged.scalars.get_mut(name).into_iter().for_each(|value| *value = nonsense);
                damaged.vectors.get_mut(name).into_iter().for_each(|values| values.fill(nonsense));
                driver.restore(&damaged).unwrap();
                let outcome = finish(driver.as_mut(), &oracle, 100);
                let is_right = outcome.status == Status::Optimal && (outcome.objective() - 2f64.sqrt()).abs() < 1e-5;
                assert!(is_right || !outcome.status.is_verdict(), "{name} = {nonsense}: {outcome:?}");
            }
        }
    }
}
