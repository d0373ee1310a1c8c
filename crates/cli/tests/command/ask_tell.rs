//! The ask/tell solver, against the loop that the command uses.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use cutplane::prelude::*;
use cutplane::{Solver, Step, examples};

#[test]
fn refused_replies_pauses_and_a_change_of_thread_change_nothing() {
    for method in [Method::Auto, Method::Accpm, Method::Level] {
        let mut example = examples::build("maxquad", None, 0).unwrap();
        let options = Options::default().with_method(method).with_threads(1);
        let expected = solve(&example.problem, example.oracle.as_mut(), &options).unwrap();

        let (flag, seen) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
        let counter = Arc::clone(&seen);
        let options = options.with_interrupt(Arc::clone(&flag)).with_observer(move |_| {
            counter.fetch_add(1, Ordering::Relaxed);
        });
        let mut solver = Solver::new(&example.problem, &options).unwrap();
        let work = move || {
            while let Step::Ask(query) = solver.ask() {
                assert!(solver.tell(Reply::subgradient(f64::NAN, [0.0])).is_err());
                flag.store(true, Ordering::Relaxed);
                assert_eq!(solver.ask(), Step::Done(Status::Interrupted));
                let reply = example.oracle.query(&query).unwrap();
                solver.tell(reply.clone()).unwrap();
                assert!(solver.tell(reply).is_err());
                flag.store(false, Ordering::Relaxed);
            }
            solver.outcome()
        };
        assert_eq!(std::thread::spawn(work).join().unwrap(), expected);
        assert_eq!(seen.load(Ordering::Relaxed), expected.work.oracle_calls);
    }
}

#[test]
fn a_limit_is_the_outcome_s_status() {
    let mut solver = Solver::new(&Problem::new(1), &Options::default().with_max_iterations(2)).unwrap();
    while let Step::Ask(query) = solver.ask() {
        solver.tell(Reply::subgradient(query.point[0], [1.0])).unwrap();
    }
    assert_eq!((solver.outcome().status, solver.progress().work.oracle_calls), (Status::IterationLimit, 2));
}
