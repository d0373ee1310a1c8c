//! The homogenized feasibility method on sets whose answer is known.

use cutplane_barrier::centre::{CentreError, Centring, Inequality, Region};
use cutplane_core::{Constraints, Cut, OracleError, Outcome, Problem, Query, Reply, SparseMatrix, Status, WeightRange};
use cutplane_drivers::{Control, Homogenized, RunError, run};
use cutplane_restart::{Restart, RestartStrategy};
use ndarray::{Array1, array};

fn search(
    problem: &Problem,
    radius: f64,
    strategy: Box<dyn RestartStrategy>,
    cuts: impl Fn(&Array1<f64>) -> Vec<Cut>,
) -> Result<Outcome, RunError> {
    let mut control = Control::new();
    control.max_iterations = Some(5000);
    let mut oracle = |query: &Query| Ok::<_, OracleError>(Reply::cuts(cuts(&query.point)));
    run(&mut Homogenized::new(problem, radius, strategy).unwrap(), &mut oracle, &control)
}

/// Searches with every restart, and expects one of `statuses`.
#[track_caller]
fn check(problem: &Problem, radius: f64, statuses: &[Status], cuts: impl Fn(&Array1<f64>) -> Vec<Cut>) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    for restart in Restart::ALL {
        let outcome = search(problem, radius, restart.strategy(), &cuts).unwrap();
        assert!(statuses.contains(&outcome.status), "{restart}: {} after {:?}", outcome.status, outcome.work);
        assert!(outcome.status != Status::Feasible || cuts(&outcome.point).is_empty());
        outcomes.push(outcome);
    }
    outcomes
}

/// Entries in (−1, 1) with no pattern that matters here.
fn scattered(length: usize, seed: usize) -> Array1<f64> {
    Array1::from_shape_fn(length, |j| ((1 + j + 31 * seed) as f64).powi(2).sin())
}

/// The cut that separates `y` from a ball: its tangent, or the parallel one through `y`.
fn ball_cut(y: &Array1<f64>, centre: &Array1<f64>, radius: f64, is_deep: bool) -> Option<Cut> {
    let distance = (y - centre).mapv(|d| d * d).sum().sqrt();
    let normal = (y - centre) / distance;
    let rhs = if is_deep { normal.dot(centre) + radius } else { normal.dot(y) };
    (distance > radius).then(|| Cut::feasibility(normal, rhs))
}

/// The rows that `y` violates, tagged with their places.
fn violated(rows: &[(Array1<f64>, f64)], y: &Array1<f64>) -> Vec<Cut> {
    let broken = rows.iter().enumerate().filter(|(_, (normal, rhs))| normal.dot(y) > *rhs);
    broken.map(|(index, (normal, rhs))| Cut::feasibility(normal.clone(), *rhs).tagged(index)).collect()
}

fn constrained(dimension: usize, rows: &[(&[f64], f64, WeightRange)]) -> Problem {
    let normals =
        SparseMatrix::from_columns(dimension, rows.iter().map(|row| row.0.iter().copied().enumerate())).unwrap();
    let (rhs, ranges): (Vec<f64>, _) = rows.iter().map(|row| (row.1, row.2)).unzip();
    Problem::new(dimension).with_constraints(Constraints::new(normals, rhs, ranges).unwrap()).unwrap()
}

/// Mitchell and Todd's restart, checking sections 3 and 4 of the paper at each cut.
#[derive(Debug)]
struct Audited(Box<dyn RestartStrategy>);

impl RestartStrategy for Audited {
    fn add_cuts(&mut self, region: &mut Region, cuts: &[Inequality]) -> Result<(), CentreError> {
        let theta = region.homogenized_proximity();
        assert!(theta <= 0.25);
        self.0.add_cuts(region, cuts)?;
        let (delta, potential) = (region.homogenized_proximity(), region.homogenized_potential());
        assert!(region.is_interior());
        assert!(delta * delta <= theta * theta + 0.5 * (3.0 / (1.0 - 2.0 * theta) - 1.0) && delta <= 1.601);
        let t = 2.0 * delta * (delta + delta.hypot(1.0));
        assert!(potential <= t - t.ln_1p() && potential <= 8.672);
        Ok(())
    }

    fn recentre(&mut self, region: &mut Region, centring: &Centring) -> Result<usize, CentreError> {
        // Each damped step gains a sixth, and two full steps take δ from 1/√2 to 1/4.
        let allowed = (6.0 * region.homogenized_potential()) as usize + 2;
        let steps = self.0.recentre(region, centring).unwrap();
        assert!(steps <= allowed && region.homogenized_proximity() <= 0.25);
        Ok(steps)
    }
}

#[test]
fn the_papers_bounds_hold_at_every_central_cut() {
    for (seed, n) in [2, 3, 5, 10, 20].into_iter().enumerate() {
        let (centre, strategy) = (scattered(n, seed) * 0.8, Box::new(Audited(Restart::MitchellTodd.strategy())));
        let cuts = |y: &Array1<f64>| ball_cut(y, &centre, 1e-4, false).into_iter().collect();
        let outcome = search(&Problem::new(n), 1e-5, strategy, cuts).unwrap();
        assert_eq!(outcome.status, Status::Feasible);
        assert!(outcome.work.oracle_calls > n);
    }
}

#[test]
fn a_ball_is_found_however_far_outside_the_first_box() {
    for (n, distance, is_deep) in [(1, 1e3, false), (6, 0.5, false), (6, 1e6, false), (6, 1e6, true), (15, 30.0, true)]
    {
        let centre = scattered(n, 1) * distance;
        check(&Problem::new(n), 1e-3, &[Status::Feasible], |y| {
            ball_cut(y, &centre, 2e-3, is_deep).into_iter().collect()
        });
    }
}

#[test]
fn a_thin_wedge_that_opens_far_away_is_not_taken_for_empty() {
    let rows = [(array![-1e-7, 1.0], -1.0), (array![0.0, -1.0], 0.0)];
    check(&Problem::new(2), 1e-3, &[Status::Feasible], |y| violated(&rows, y));
}

#[test]
fn many_cuts_at_once_find_a_small_polytope() {
    let centre = scattered(8, 0) * 40.0;
    let rows: Vec<_> = (1..60).map(|seed| scattered(8, seed)).map(|a| (a.clone(), a.dot(&centre) + 1e-3)).collect();
    check(&Problem::new(8), 1e-5, &[Status::Feasible], |y| violated(&rows, y));
}

#[test]
fn contradicting_cuts_come_with_weights_that_show_it() {
    for (n, scale) in [(2, 1.0), (5, 1e6), (9, 1e-6)] {
        let mut rows: Vec<_> = (0..n - 1).map(|seed| (scattered(n, seed) * scale, scale)).collect();
        rows.push((-rows.iter().fold(Array1::zeros(n), |sum, row| sum + &row.0), -scale * (n as f64 + 5.0)));
        for outcome in check(&Problem::new(n), 1e-6, &[Status::Infeasible], |y| violated(&rows, y)) {
            let (mut normal, mut rhs) = (Array1::<f64>::zeros(n), 0.0);
            for (tag, weight) in &outcome.cut_weights {
                assert!(*weight > 0.0);
                normal.scaled_add(*weight, &rows[tag.index().unwrap()].0);
                rhs += weight * rows[tag.index().unwrap()].1;
            }
            assert!(rhs < -0.1 && normal.iter().all(|entry| entry.abs() < 1e-11));
        }
    }
}

#[test]
fn disjoint_balls_hold_no_ball() {
    let centres = [scattered(4, 1) * 5.0, scattered(4, 2) * 5.0];
    let cuts = |y: &Array1<f64>| centres.iter().filter_map(|centre| ball_cut(y, centre, 1.0, true)).collect();
    check(&Problem::new(4), 1e-6, &[Status::Infeasible, Status::NoInterior], cuts);
}

#[test]
fn flat_sets_have_no_interior_and_are_never_called_empty() {
    let (normal, point) = (scattered(5, 3), scattered(5, 4) * 100.0);
    let plane = [(normal.clone(), 77.7), (-normal, -77.7)];
    let either = [Status::NoInterior, Status::Feasible];
    check(&Problem::new(5), 1e-6, &either, |y| violated(&plane, y));
    check(&Problem::new(5), 1e-6, &[Status::NoInterior], |y| ball_cut(y, &point, 0.0, false).into_iter().collect());
}

#[test]
fn known_rows_hold_and_balls_lie_within_the_equations() {
    let rows = [
        (&[1.0, 1.0, 1.0, 0.0][..], 300.0, WeightRange::Free),
        (&[1.0, -1.0, 0.0, 0.0], 0.0, WeightRange::Nonnegative),
    ];
    let problem =
        constrained(4, &rows).with_bounds(vec![0.0, 0.0, 0.0, 7.0], vec![f64::INFINITY, 500.0, 500.0, 7.0]).unwrap();
    let centre = array![10.0, 40.0, 250.0, 7.0];
    for outcome in
        check(&problem, 1e-3, &[Status::Feasible], |y| ball_cut(y, &centre, 0.01, true).into_iter().collect())
    {
        assert!((outcome.point.sum() - 307.0).abs() < 1e-7);
    }
    let beyond = [(array![0.0, 0.0, -1.0, 0.0], -301.0)];
    for outcome in check(&problem, 1e-3, &[Status::Infeasible], |y| violated(&beyond, y)) {
        assert!(outcome.constraint_weights[0] > 0.0);
    }
}

#[test]
fn known_rows_that_contradict_each_other_need_no_call() {
    for range in [WeightRange::Free, WeightRange::Nonnegative] {
        let problem = constrained(3, &[(&[1.0, 2.0, 0.0], 1.0, range), (&[-2.0, -4.0, 0.0], -3.0, range)]);
        for outcome in check(&problem, 1e-6, &[Status::Infeasible], |_| Vec::new()) {
            let weights = &outcome.constraint_weights;
            assert!(
                outcome.work.oracle_calls == 0 && (weights[0] - 2.0 * weights[1]).abs() < 1e-12 && weights[1] > 0.0
            );
        }
    }
}

#[test]
fn a_set_that_keeps_receding_ends_without_a_verdict() {
    check(&Problem::new(2), 1e-6, &[Status::Diverging], |y| {
        vec![Cut::feasibility([-1.0, 0.0], -2.0 * y[0].abs() - 1.0)]
    });
}

#[test]
fn a_cut_that_does_not_cut_is_the_oracles_fault() {
    for cut in [Cut::feasibility([1.0], 5.0), Cut::feasibility([0.0], 0.0), Cut::feasibility([f64::NAN], 0.0)] {
        let error = search(&Problem::new(1), 1e-6, Restart::default().strategy(), |_| vec![cut.clone()]).unwrap_err();
        assert!(error.call == 1 && error.to_string().contains("cut"), "{error}");
    }
}

#[test]
fn the_scale_of_variables_and_the_place_of_the_set_change_no_verdict() {
    for seed in 0..18 {
        let n = 2 + seed % 7;
        let stretch = Array1::from_shape_fn(n, |j| if j == 0 { [1.0, 1e6, 1e-6][seed % 3] } else { 1.0 });
        let centre = scattered(n, seed) * [1.0, 1e3, 1e6][seed / 3 % 3] / &stretch;
        // A simplex, or a prism over one, with its sides at this distance from the centre in the plain variables.
        let simplex = |distance: f64| {
            let mut normals: Vec<_> = (0..n - seed % 2).map(|k| scattered(n, 100 * k + seed + 1)).collect();
            normals.push(-normals.iter().fold(Array1::zeros(n), |sum, normal| sum + normal));
            let side = |a: Array1<f64>| (&a * &stretch, (&a * &stretch).dot(&centre) + distance * a.dot(&a).sqrt());
            normals.into_iter().map(side).collect::<Vec<_>>()
        };
        let radius = 0.1 / stretch[0].max(1.0);
        let (roomy, empty) = (simplex(0.11), simplex(-0.11));
        check(&Problem::new(n), radius, &[Status::Feasible], |y| violated(&roomy, y));
        check(&Problem::new(n), radius, &[Status::Infeasible], |y| violated(&empty, y));
    }
}
