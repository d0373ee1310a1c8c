//! An interrupt reaches the work between two calls of an oracle, and the run keeps what it has.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use cutplane_core::{
    Cut, Deadline, LinearProgram, Lmi, Oracle, Outcome, Problem, Query, Reply, SparseMatrix, Status, SymmetricMatrix,
    Work,
};
use cutplane_drivers::{Driver, SemidefiniteCuts, Step};
use cutplane_oracles::LmiOracle;
use cutplane_solve::{Method, Options, solve_lmi, solve_lp};
use ndarray::Array1;

use crate::oracle::{MODEL_METHODS, run};

const DIMENSION: usize = 400;

/// A run whose oracle sets the interrupt in its first call, if it `interrupts`, and which makes no second.
fn first_call(problem: &Problem, method: Method, interrupts: bool, reply: fn(&Query) -> Reply) -> Outcome {
    let flag = Arc::new(AtomicBool::new(false));
    let options = Options::default().with_method(method).with_interrupt(flag.clone()).with_max_iterations(1);
    let oracle = |query: &Query| {
        flag.store(interrupts, Ordering::Relaxed);
        reply(query)
    };
    run(problem, &options, oracle).unwrap()
}

#[test]
fn a_large_master_is_left_unsolved() {
    let reply = |query: &Query| {
        let offset = &query.point - &Array1::linspace(1.0, 2.0, DIMENSION);
        let signs = offset.mapv(f64::signum);
        // With few cuts the master would be small. Any signs give a cut.
        let flipped = |count: usize| {
            let slope = Array1::from_shape_fn(DIMENSION, |i| if i < count { -signs[i] } else { signs[i] });
            Cut::optimality(0, slope.dot(&offset), slope)
        };
        Reply::cuts((0..DIMENSION / 2).map(flipped)).with_value(signs.dot(&offset))
    };
    for method in MODEL_METHODS {
        let [whole, cut] = [false, true].map(|is_cut| first_call(&Problem::new(DIMENSION), method, is_cut, reply));
        assert_eq!((cut.status, cut.objective), (Status::Interrupted, whole.objective), "{method}");
        assert!(cut.work.factorizations <= 1 && cut.work.factorizations <= whole.work.factorizations, "{method}");
    }
}

#[test]
fn the_self_dual_method_keeps_its_columns_and_does_not_stall() {
    let problem = Problem::new(DIMENSION).with_components(0).with_linear(vec![-1.0; DIMENSION], 0.0).unwrap();
    let reply = |_: &Query| {
        let unit = |i: usize| Array1::from_shape_fn(DIMENSION, |j| f64::from(i == j));
        Reply::cuts((0..DIMENSION).map(|i| Cut::feasibility(unit(i), 2.0)))
    };
    let [whole, cut] = [false, true].map(|is_cut| first_call(&problem, Method::SelfDual, is_cut, reply));
    assert_eq!((cut.status, cut.cuts.len()), (Status::Interrupted, DIMENSION));
    assert!(cut.point.iter().all(|&y| y == 0.0) && whole.point.iter().all(|&y| y != 0.0));
}

#[test]
fn a_large_program_is_neither_presolved_nor_factored() {
    let (rows, columns) = (500, 60_000);
    let matrix =
        SparseMatrix::from_columns(rows, (0..columns).map(|j| [(j % rows, 1.0), ((j + 1 + j / rows) % rows, 2.0)]));
    let model = LinearProgram::new(matrix.unwrap(), vec![1.0; columns], vec![1.0; rows], vec![2.0; rows]).unwrap();
    let solution = solve_lp(&model, &Options::default().with_time_limit(Duration::ZERO)).unwrap();
    assert_eq!((solution.status, solution.work, solution.method), (Status::TimeLimit, Work::default(), "self-dual"));
}

#[test]
fn a_large_matrix_inequality_stops_in_its_oracle_and_in_its_master() {
    let (order, variables) = (250, 240);
    let path = SymmetricMatrix::sparse(order, (1..order).map(|i| (i - 1, i, 1.0))).unwrap();
    let terms = (0..variables).map(|i| SymmetricMatrix::sparse(order, [(i, i, 1.0), (i + 1, i + 1, -1.0)]).unwrap());
    let model = Lmi::largest_eigenvalue(path, terms).unwrap();
    // An ordinary solve gives the kernels their view of the deadline.
    solve_lmi(&model, &Options::default().with_max_iterations(0)).unwrap();

    let (mut oracle, expired) = (LmiOracle::new(&model), Deadline::new(Some(Duration::ZERO), None));
    let mut driver = SemidefiniteCuts::new(&oracle.problem().unwrap(), 1e-6).unwrap();
    let Step::Ask(query) = driver.ask() else { panic!("no query") };
    assert!(expired.within(|| oracle.query(&query)).is_err());
    let reply = LmiOracle::new(&model).query(&query).unwrap();
    expired.within(|| driver.tell(reply)).unwrap();
    let work = driver.progress().work;
    assert!(work.factorizations == 0 && work.cuts == 1 && matches!(driver.ask(), Step::Ask(_)), "{work:?}");
}
