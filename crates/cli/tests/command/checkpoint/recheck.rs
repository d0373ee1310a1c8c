//! A resumed solve holds the user's code to the saved work.

use std::fs;
use std::path::Path;

use cutplane::prelude::*;
use cutplane::{
    BlockResponse, Relaxation, RelaxedRow, Resumable, Solver, Step, Tag, VariationalInequality, find_point,
    solve_lagrangian, solve_variational,
};

use super::library::{INTERVALS, keeping};
use super::models::{distance, duty_master, price_duties};
use super::scratch;
use crate::support::close;

/// `resume` must be refused, and leave the checkpoint at `path` as it is.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(path: &Path, resume: impl FnOnce() -> Result<T, SolveError>) {
    let before = fs::read(path).unwrap();
    let error = resume().unwrap_err();
    assert!(matches!(error, SolveError::Checkpoint(_)) && error.to_string().contains("not the one"), "{error}");
    assert!(fs::read(path).unwrap() == before);
}

/// `unit·(|y − centre| + offset)` for `y ≤ limit`.
fn line([unit, centre, offset, limit]: [f64; 4]) -> impl FnMut(&Query) -> Result<Reply, OracleError> {
    move |query| {
        let (y, excess) = (query.point[0], query.point[0] - centre);
        let support = Reply::subgradient(unit * (excess.abs() + offset), [unit * excess.signum()]);
        Ok(if y > limit { Reply::cuts([Cut::feasibility([1.0], limit)]) } else { support })
    }
}

#[test]
fn another_function_or_another_set_is_refused() {
    let (problem, none) = (Problem::new(1), f64::INFINITY);
    for (first, second) in [
        ([1.0, 3.0, 1.0, none], [1.0, 50.0, -100.0, none]),
        ([1.0, 3.0, 1.0, none], [1.0, -3.0, 1.0, none]),
        ([1.0, 3.0, 1.0, none], [1.0, 3.0, 0.999, none]),
        ([1e-9, 3.0, 1.0, none], [1e-9, 3.0, 2.0, none]),
        ([1.0, 3.0, 1.0, none], [1.0, 3.0, 1.0, -1.0]),
        ([1.0, 3.0, 1.0, -1.0], [1.0, 3.0, 1.0, none]),
        ([1.0, 3.0, 1.0, -1.0], [1.0, 3.0, 1.0, -0.999]),
    ] {
        for (interval, iterations) in INTERVALS.into_iter().flat_map(|interval| [(interval, 2), (interval, 99)]) {
            let (_folder, path) = scratch();
            let options = keeping(&path, interval);
            solve(&problem, &mut line(first), &options.clone().with_max_iterations(iterations)).unwrap();
            assert_refused(&path, || solve(&problem, &mut line(second), &options));
            assert_eq!(solve(&problem, &mut line(first), &options).unwrap().status, Status::Optimal);
        }
    }
}

#[test]
fn an_inexact_value_or_another_subgradient_passes() {
    for interval in INTERVALS {
        let (_folder, path) = scratch();
        let (problem, options) = (Problem::new(1), keeping(&path, interval));
        let kinked = |slope_at_kink: f64, error: f64| {
            move |query: &Query| {
                let y = query.point[0];
                let cut = Cut::optimality(0, y.abs() - error, [if y == 0.0 { slope_at_kink } else { y.signum() }]);
                Ok::<_, OracleError>(Reply::cuts([cut]).with_value(y.abs() + error))
            }
        };
        solve(&problem, &mut kinked(1.0, 0.25), &options.clone().with_max_iterations(2)).unwrap();
        solve(&problem, &mut kinked(-1.0, 0.0), &options).unwrap();
        let outcome = solve(&problem, &mut kinked(0.5, 0.0), &options).unwrap();
        assert!(outcome.status == Status::Optimal && close(outcome.objective(), 0.0, 1e-6), "{outcome:?}");
    }
}

#[test]
fn a_search_for_a_point_of_another_set_is_refused() {
    let ball = |centre: [f64; 2]| {
        move |query: &Query| {
            let away = &query.point - &cutplane::ndarray::arr1(&centre);
            let (length, rhs) = (away.dot(&away).sqrt(), away[0] * centre[0] + away[1] * centre[1]);
            Ok::<_, OracleError>(Reply::cuts((length > 1.0).then(|| Cut::feasibility(away, rhs + length))))
        }
    };
    for (interval, iterations) in INTERVALS.into_iter().flat_map(|interval| [(interval, 2), (interval, 999)]) {
        let (_folder, path) = scratch();
        let search = |centre, options: &Options| find_point(&Problem::new(2), &mut ball(centre), 1e-6, options);
        let options = keeping(&path, interval);
        search([300.0, 400.0], &options.clone().with_max_iterations(iterations)).unwrap();
        assert_refused(&path, || search([-300.0, 70.0], &options));
        assert_eq!(search([300.0, 400.0], &options).unwrap().status, Status::Feasible);
    }
}

#[test]
fn other_subproblems_of_a_relaxation_are_refused() {
    let bound = |most: f64, options: &Options| {
        let mut relaxation = Relaxation::new(Sense::Maximize, [RelaxedRow::AtMost(5.0)])?;
        relaxation.add_block(vec![6.0, 4.0], SparseMatrix::from_columns(1, [[(0, 3.0)], [(0, 4.0)]])?, |profits| {
            Ok(vec![BlockResponse::point(profits.iter().map(|&profit| most * f64::from(profit > 0.0)))])
        })?;
        Ok(solve_lagrangian(&relaxation, options)?.bound.unwrap())
    };
    for interval in INTERVALS {
        let (_folder, path) = scratch();
        let options = keeping(&path, interval);
        bound(1.0, &options).unwrap();
        assert_refused(&path, || bound(2.0, &options));
        assert!(close(bound(1.0, &options).unwrap(), 8.0, 1e-5));
    }
}

#[test]
fn a_pricer_with_other_costs_is_refused() {
    let generate = |factor: f64, options: &Options| {
        let mut pricer = Resumable(|request: &PricingRequest<'_>| {
            let mut own = *request;
            own.cost_weight *= factor;
            let mut columns = price_duties(&own)?;
            columns.iter_mut().for_each(|column| column.cost *= factor);
            Ok::<_, OracleError>(columns)
        });
        Ok(solve_columns(&duty_master(), &mut pricer, options)?.solution.status)
    };
    for (interval, iterations) in INTERVALS.into_iter().flat_map(|interval| [0, 3, 999].map(|most| (interval, most))) {
        for method in [Method::Auto, Method::SelfDualPublished] {
            let (_folder, path) = scratch();
            let options = keeping(&path, interval).with_method(method);
            generate(1.0, &options.clone().with_max_iterations(iterations)).unwrap();
            [0.9, 1.1].into_iter().for_each(|factor| assert_refused(&path, || generate(factor, &options)));
            assert_eq!(generate(1.0, &options).unwrap(), Status::Optimal);
        }
    }
}

#[test]
fn a_dearer_column_is_refused_though_the_first_call_gave_all_columns() {
    let generate = |cost: f64, options: &Options| {
        let mut pricer =
            Resumable(|_: &PricingRequest<'_>| Ok::<_, OracleError>(vec![Column::new(cost, [(0, 1.0)], 0)]));
        Ok(solve_columns(&LinearProgram::from_rows(vec![1.0], vec![f64::INFINITY])?, &mut pricer, options)?.solution)
    };
    for interval in INTERVALS {
        let (_folder, path) = scratch();
        let options = keeping(&path, interval);
        generate(2.0, &options).unwrap();
        assert_refused(&path, || generate(3.0, &options));
        assert!(close(generate(2.0, &options).unwrap().objective.unwrap(), 2.0, 1e-7));
    }
}

#[test]
fn another_penalty_is_refused() {
    // The least −y + 2·max(0, slope·y − 1), for y ≤ 10
    let problem = Problem::new(1).with_components(0).with_linear(vec![-1.0], 0.0).unwrap();
    let problem = problem.with_bounds(vec![0.0], vec![10.0]).unwrap();
    let penalised = |slope: f64, options: &Options| {
        let mut oracle = |query: &Query| {
            let is_violated = slope * query.point[0] > query.cost_weight;
            Ok::<_, OracleError>(Reply::cuts(is_violated.then(|| Cut::penalty([slope], 1.0, 2.0))))
        };
        solve(&problem, &mut oracle, options)
    };
    let (_folder, path) = scratch();
    let options = keeping(&path, INTERVALS[0]).with_method(Method::SelfDual);
    penalised(1.0, &options).unwrap();
    assert_refused(&path, || penalised(0.0, &options));
    assert!(close(penalised(1.0, &options).unwrap().objective(), -1.0, 1e-5));
}

#[test]
fn an_oracle_that_chooses_among_its_cuts_passes() {
    let (_folder, path) = scratch();
    let (problem, options, mut turn) = (Problem::new(2), keeping(&path, INTERVALS[0]), 0.0);
    // Each call gives another cut that holds on the set y ≥ (5, 5).
    let mut oracle = |query: &Query| {
        turn += 1.0;
        let short = query.point.iter().position(|&y| y < 5.0).map(|axis| {
            let mut normal = [-0.01 / turn; 2];
            normal[axis] = -1.0;
            let cut = Cut::feasibility(normal, 5.0 * (normal[0] + normal[1]));
            if query.point.iter().all(|&y| y < 5.0) { cut } else { Cut::feasibility(normal.map(f64::trunc), -5.0) }
        });
        Ok::<_, OracleError>(Reply::cuts(short))
    };
    let stopped = find_point(&problem, &mut oracle, 1e-6, &options.clone().with_max_iterations(1)).unwrap();
    let resumed = find_point(&problem, &mut oracle, 1e-6, &options).unwrap();
    assert_eq!((stopped.status, resumed.status), (Status::IterationLimit, Status::Feasible));
}

/// Gives the cut `y ≤ 1` once, and remembers that it did.
struct Once(bool);

impl Oracle for Once {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let is_new = query.point[0] > query.cost_weight && !std::mem::replace(&mut self.0, true);
        Ok(Reply::cuts(is_new.then(|| Cut::feasibility([1.0], 1.0))))
    }

    fn note(&self, _: &Reply) -> Result<Option<Tag>, OracleError> {
        Ok(Some(Tag::encode(&self.0)?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.0 = note.decode()?;
        Ok(())
    }
}

#[test]
fn an_oracle_that_remembers_need_not_repeat_a_cut() {
    let problem = Problem::new(1).with_components(0).with_linear(vec![-1.0], 0.0).unwrap();
    let (_folder, path) = scratch();
    let options = keeping(&path, INTERVALS[0]).with_method(Method::SelfDual);
    for _ in 0..2 {
        assert!(close(solve(&problem, &mut Once(false), &options).unwrap().objective(), -1.0, 1e-5));
    }
}

#[test]
fn another_operator_is_refused() {
    let equilibrium = |shift: f64, options: &Options| {
        let square = Problem::new(2).with_bounds(vec![0.0; 2], vec![1.0; 2])?;
        solve_variational(VariationalInequality::over(square, |x| vec![x[1] - shift, 0.4 - x[0]]), options)
    };
    for iterations in [2, 999] {
        let (_folder, path) = scratch();
        let options = keeping(&path, INTERVALS[0]);
        equilibrium(0.25, &options.clone().with_max_iterations(iterations)).unwrap();
        assert_refused(&path, || equilibrium(0.26, &options));
        assert!(close(equilibrium(0.25, &options).unwrap().point[1], 0.25, 1e-5));
    }
}

#[test]
fn ask_and_tell_claims_nothing_for_another_oracle() {
    let (_folder, path) = scratch();
    let (problem, options) = (Problem::new(1), keeping(&path, INTERVALS[0]));
    let [mut first, mut second] = [1.0, 2.0].map(|offset| line([1.0, 3.0, offset, f64::INFINITY]));
    solve(&problem, &mut first, &options).unwrap();
    let mut solver = Solver::new(&problem, &options).unwrap();
    let Step::Ask(query) = solver.ask() else { panic!("{solver:?}") };
    assert_refused(&path, || solver.tell(second(&query).unwrap()));
    assert_eq!((solver.outcome().status, solver.outcome().objective), (Status::Interrupted, None));
    solver.tell(first(&query).unwrap()).unwrap();
    assert_eq!(solver.ask(), Step::Done(Status::Optimal));
}

/// Tags each cut with its place among the points that it has seen.
#[derive(Default)]
struct Remembering(Vec<Vec<f64>>);

impl Oracle for Remembering {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let mut reply = distance(query);
        reply.cuts[0].tag = Some(self.0.len().into());
        self.0.push(query.point.to_vec());
        Ok(reply)
    }

    fn note(&self, _: &Reply) -> Result<Option<Tag>, OracleError> {
        Ok(Some(Tag::encode(&self.0.last())?))
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.0.push(note.decode()?);
        Ok(())
    }
}

#[test]
fn an_oracle_with_state_keeps_its_tags_through_many_resumes() {
    for interval in INTERVALS {
        let ((_folder, path), problem) = (scratch(), Problem::new(4));
        for iterations in [2, 4, 6, 8, 999, 999] {
            let (mut oracle, options) = (Remembering::default(), keeping(&path, interval));
            for held in solve(&problem, &mut oracle, &options.with_max_iterations(iterations)).unwrap().cuts {
                let point = oracle.0[held.cut.tag.unwrap().index().unwrap()].clone();
                assert!(distance(&Query::at(point)).cuts[0].normal.entries().eq(held.cut.normal.entries()));
            }
        }
    }
}
