//! An interrupt reaches the work between two calls of an oracle, and the run keeps what it has.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use cutplane_core::{Cut, Outcome, Problem, Query, Reply, Status};
use cutplane_solve::{Method, Options};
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
        Reply::subgradient(offset.mapv(f64::abs).sum(), offset.mapv(f64::signum))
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
