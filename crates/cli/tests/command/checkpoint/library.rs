//! Solves that stop at a chosen call, and are resumed without repeating any but the one that rechecks the oracle.

use std::path::Path;
use std::time::Duration;

use cutplane::prelude::*;
use cutplane::{Outcome, Resumable, Solver, Step, VariationalInequality, find_point, solve_variational};

use super::models::{distance, duty_master, price_duties};
use super::scratch;
use crate::support::close;

/// A replay of every call, and a snapshot after each.
pub const INTERVALS: [Duration; 2] = [Duration::MAX, Duration::ZERO];

pub fn keeping(path: &Path, interval: Duration) -> Options {
    Options::default().with_checkpoint(path).with_resume(path).with_checkpoint_interval(interval)
}

/// Solves with an oracle that records its queries in `asked`, and fails once there are `limit` of them.
///
/// The first query of a resumed solve must be at an earlier point, and does not count.
fn solve_until(problem: &Problem, options: &Options, limit: usize, asked: &mut Vec<Query>) -> Option<Outcome> {
    let mut is_resuming = !asked.is_empty();
    let mut oracle = |query: &Query| {
        if std::mem::take(&mut is_resuming) {
            assert!(asked.iter().any(|earlier| earlier.point == query.point));
            return Ok(distance(query));
        } else if asked.len() == limit {
            return Err("the power is cut".into());
        }
        asked.push(query.clone());
        Ok::<_, OracleError>(distance(query))
    };
    match solve(problem, &mut oracle, options) {
        Err(SolveError::Run(error)) if error.call == limit + 1 => None,
        result => Some(result.unwrap()),
    }
}

#[track_caller]
fn assert_least_distance(outcome: Option<Outcome>, asked: &[Query]) {
    let outcome = outcome.unwrap();
    assert!(outcome.status == Status::Optimal && close(outcome.objective(), 1.0, 1e-6), "{outcome:?}");
    assert_eq!(outcome.work.oracle_calls, asked.len(), "{}", outcome.method);
}

#[test]
fn every_method_retraces_its_path_from_a_journal_and_goes_on_from_a_snapshot() {
    let problem = Problem::new(3);
    for &method in Method::ALL.iter().filter(|method| !method.name().starts_with("self-dual")) {
        let mut unbroken = Vec::new();
        let whole = solve_until(&problem, &Options::default().with_method(method), usize::MAX, &mut unbroken);
        for interval in INTERVALS {
            let ((_folder, path), mut asked) = (scratch(), Vec::new());
            let options = keeping(&path, interval).with_method(method);
            for limit in [0, 1, 3, unbroken.len() / 2] {
                assert_eq!(solve_until(&problem, &options, limit.max(asked.len()), &mut asked), None, "{method}");
            }
            let outcome = solve_until(&problem, &options, usize::MAX, &mut asked);
            assert!(interval.is_zero() || (&outcome, &asked) == (&whole, &unbroken), "{method}");
            assert_least_distance(outcome, &asked);
            // A solve that has finished needs no new call.
            assert_least_distance(solve_until(&problem, &options, asked.len(), &mut asked), &asked);
        }
    }
}

#[test]
fn a_run_that_asks_other_queries_keeps_the_oracles_work() {
    let (problem, mut unbroken) = (Problem::new(8), Vec::new());
    solve_until(&problem, &Options::default(), usize::MAX, &mut unbroken);
    let elsewhere = problem.clone().with_start(vec![50.0; 8]).unwrap();
    for interval in INTERVALS {
        for (later, method) in [(&elsewhere, Method::Auto), (&problem, Method::Level), (&elsewhere, Method::Accpm)] {
            let ((_folder, path), mut asked, stop) = (scratch(), Vec::new(), unbroken.len() - 3);
            let options = keeping(&path, interval);
            solve_until(&problem, &options, stop, &mut asked);
            let best = asked.iter().filter_map(|query| distance(query).value).fold(f64::INFINITY, f64::min);
            let options = options.with_method(method);
            let known = solve_until(later, &options.clone().with_max_iterations(stop), stop, &mut asked).unwrap();
            assert_eq!(known.objective, Some(best), "{method}");
            assert_least_distance(solve_until(later, &options, usize::MAX, &mut asked), &asked);
        }
    }
}

#[test]
fn a_finished_solve_goes_on_to_a_tighter_tolerance() {
    for interval in INTERVALS {
        let ((_folder, path), mut asked) = (scratch(), Vec::new());
        let (problem, options) = (Problem::new(8), keeping(&path, interval).with_method(Method::Level));
        let rough = solve_until(&problem, &options.clone().with_tolerance(0.1), usize::MAX, &mut asked).unwrap();
        assert!(rough.gap().unwrap() > 1e-6);
        assert_least_distance(solve_until(&problem, &options, usize::MAX, &mut asked), &asked);
    }
}

#[test]
fn a_smooth_term_is_resumed_from_any_start() {
    let problem = Problem::new(6).with_smooth_term(|_, y: f64| [0.5 * y * y, y, 1.0]);
    // Each yᵢ = i is optimal, since the term's slope there is below the weight i + 1.
    for (interval, start) in INTERVALS.into_iter().flat_map(|interval| [(interval, 0.0), (interval, 9.0)]) {
        let ((_folder, path), mut asked) = (scratch(), Vec::new());
        assert_eq!(solve_until(&problem, &keeping(&path, interval), 5, &mut asked), None);
        let later = problem.clone().with_start(vec![start; 6]).unwrap();
        let outcome = solve_until(&later, &keeping(&path, interval), usize::MAX, &mut asked).unwrap();
        assert!(outcome.status == Status::Optimal && close(outcome.objective(), 28.5, 1e-6), "{outcome:?}");
        assert_eq!(outcome.work.oracle_calls, asked.len());
    }
}

#[test]
fn a_reply_that_was_refused_is_asked_for_again() {
    let ((_folder, path), mut asked) = (scratch(), Vec::new());
    let (problem, options) = (Problem::new(3), keeping(&path, Duration::MAX));
    solve_until(&problem, &options, 4, &mut asked);
    let mut faulty = |_: &Query| Ok::<_, OracleError>(Reply::subgradient(1.0, [f64::NAN; 3]));
    assert!(matches!(solve(&problem, &mut faulty, &options), Err(SolveError::Run(error)) if error.call == 5));
    assert_least_distance(solve_until(&problem, &options, usize::MAX, &mut asked), &asked);
}

#[test]
fn ask_and_tell_shares_its_checkpoints_with_solve() {
    for interval in INTERVALS {
        let ((_folder, path), mut asked) = (scratch(), Vec::new());
        let (problem, options) = (Problem::new(5), keeping(&path, interval));
        solve_until(&problem, &options, 3, &mut asked);
        let mut solver = Solver::new(&problem, &options).unwrap();
        let Step::Ask(again) = solver.ask() else { panic!("{solver:?}") };
        assert!(asked.iter().any(|earlier| earlier.point == again.point));
        solver.tell(distance(&again)).unwrap();
        while let (Step::Ask(query), true) = (solver.ask(), asked.len() < 7) {
            solver.tell(distance(&query)).unwrap();
            asked.push(query);
        }
        // One that is dropped late leaves the newer checkpoint alone.
        assert_least_distance(solve_until(&problem, &options, usize::MAX, &mut asked), &asked);
        drop(solver);
        assert_least_distance(solve_until(&problem, &options, asked.len(), &mut asked), &asked);
    }
}

#[test]
fn a_search_for_a_point_is_resumed() {
    for (interval, start) in INTERVALS.into_iter().flat_map(|interval| [(interval, 0.0), (interval, -3.0)]) {
        let ((_folder, path), mut calls) = (scratch(), 0);
        let mut oracle = |query: &Query| {
            let Reply { value, mut cuts, .. } = distance(query);
            let (excess, slope) = (value.unwrap() - 1.01, cuts.remove(0).normal);
            let rhs = slope.dot(query.point.view()) - excess;
            calls += 1;
            Ok::<_, OracleError>(Reply::cuts((excess > 0.0).then(|| Cut::feasibility(slope, rhs))))
        };
        let (problem, options) = (Problem::new(4), keeping(&path, interval));
        let stopped = find_point(&problem, &mut oracle, 1e-6, &options.clone().with_max_iterations(3)).unwrap();
        let outcome = find_point(&problem.with_start(vec![start; 4]).unwrap(), &mut oracle, 1e-6, &options).unwrap();
        assert_eq!((stopped.status, outcome.status), (Status::IterationLimit, Status::Feasible));
        assert!(distance(&Query::at(outcome.point)).value.unwrap() <= 1.01 && outcome.work.oracle_calls + 1 == calls);
    }
}

#[test]
fn generated_columns_come_back_with_their_tags() {
    let whole = solve_columns(&duty_master(), &mut price_duties, &Options::default()).unwrap();
    for (interval, method) in [(0, Method::Auto), (1, Method::Auto), (0, Method::SelfDualPublished)] {
        let ((_folder, path), mut calls) = (scratch(), 0);
        let mut pricer = Resumable(|request: &PricingRequest<'_>| {
            calls += 1;
            price_duties(request)
        });
        let options = keeping(&path, INTERVALS[interval]);
        let stopped = solve_columns(&duty_master(), &mut pricer, &options.clone().with_max_iterations(6)).unwrap();
        let resumed = solve_columns(&duty_master(), &mut pricer, &options.with_method(method)).unwrap();
        assert!(stopped.columns.len() > 12 && resumed.columns.starts_with(&stopped.columns));
        assert_eq!((resumed.solution.status, resumed.solution.work.oracle_calls + 1), (Status::Optimal, calls));
        assert!(close(resumed.solution.objective.unwrap(), whole.solution.objective.unwrap(), 1e-7));
    }
    let (_folder, path) = scratch();
    let unsaved = solve_columns(&duty_master(), &mut price_duties, &Options::default().with_checkpoint(path));
    assert!(unsaved.unwrap_err().to_string().contains("wrap the pricer in Resumable"));
}

#[test]
fn a_variational_inequality_retraces_its_path() {
    let ((_folder, path), mut calls) = (scratch(), 0);
    let mut solve = |options: &Options| {
        let square = Problem::new(2).with_bounds(vec![0.0; 2], vec![1.0; 2]).unwrap();
        let rotation = VariationalInequality::over(square, |x| {
            calls += 1;
            vec![x[0].powi(3) + x[1] - 0.5, x[1].powi(3) - x[0] + 0.2]
        });
        solve_variational(rotation, options).unwrap()
    };
    let (whole, options) = (solve(&Options::default()), keeping(&path, Duration::ZERO));
    assert_eq!(solve(&options.clone().with_max_iterations(2)).status, Status::IterationLimit);
    assert_eq!(solve(&options), whole);
    assert_eq!((whole.status, calls), (Status::Optimal, 2 * whole.work.oracle_calls + 1));
}

#[test]
fn a_second_run_on_one_checkpoint_is_told_why_it_cannot_begin() {
    let ((folder, path), problem) = (scratch(), Problem::new(2));
    let options = keeping(&path, Duration::ZERO);
    let mut oracle = |query: &Query| {
        let second = solve(&problem, &mut |query: &Query| Ok::<_, OracleError>(distance(query)), &options);
        assert!(second.unwrap_err().to_string().contains("another run is writing it"));
        Ok::<_, OracleError>(distance(query))
    };
    assert_eq!(solve(&problem, &mut oracle, &options).unwrap().status, Status::Optimal);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_run_without_work_leaves_an_older_checkpoint_alone() {
    let ((_folder, path), problem) = (scratch(), Problem::new(2));
    let options = Options::default().with_checkpoint(&path);
    solve_until(&problem, &options, usize::MAX, &mut Vec::new()).unwrap();
    let before = std::fs::read(&path).unwrap();
    assert_eq!(solve_until(&problem, &options, 0, &mut Vec::new()), None);
    solve(&problem, &mut |_: &Query| Ok::<_, OracleError>(Reply::subgradient(f64::NAN, [1.0; 2])), &options)
        .unwrap_err();
    solve_until(&problem, &options.clone().with_max_iterations(0), usize::MAX, &mut Vec::new()).unwrap();
    assert!(std::fs::read(&path).unwrap() == before);
    solve_until(&problem, &options, 1, &mut Vec::new());
    assert!(std::fs::read(&path).unwrap() != before);
}

#[test]
fn the_first_ascent_of_a_tour_is_saved_and_gives_a_bound() {
    let (folder, path) = scratch();
    super::models::write_all(folder.path());
    let parsed = cutplane::formats::read_model(&folder.path().join("towns.tsp"), None).unwrap();
    let cutplane::formats::Model::Cities(cities) = parsed.model else { panic!("it is a tour") };
    let solve = |options: Options| cutplane::solve_held_karp(&cities, &options).unwrap();
    let (whole, options) = (solve(Options::default()), keeping(&path, Duration::MAX));
    let first = solve(options.clone().with_max_iterations(0));
    assert!(first.bound <= whole.objective && close(first.bound.unwrap(), whole.bound.unwrap(), 1e-2));
    let without_time = solve(options.clone().with_time_limit(Duration::ZERO));
    assert!(first.multipliers.is_some() && without_time.multipliers == first.multipliers);
    assert_eq!((without_time.status, without_time.bound), (Status::TimeLimit, first.bound));
    assert_eq!(solve(options), whole);
}
