//! The analytic centre methods on the examples, and on problems with constraints.

use cutplane_core::{Constraints, Cut, OracleError, Outcome, Problem, Query, Reply, SparseMatrix, Status, WeightRange};
use cutplane_oracles::examples;
use cutplane_solve::{Method, Options, Restart, solve};

const FORMS: [Method; 3] = [Method::Accpm, Method::ProximalAccpm, Method::HomogeneousAccpm];

fn options(method: Method, restart: Restart) -> Options {
    Options::default().with_method(method).with_restart(restart).with_max_iterations(5000)
}

/// Solves an example, and checks the verdict and the bound's side.
#[track_caller]
fn prove(name: &str, size: Option<usize>, method: Method, restart: Restart) -> Outcome {
    let mut example = examples::build(name, size, 1).unwrap();
    let outcome = solve(&example.problem, example.oracle.as_mut(), &options(method, restart)).unwrap();
    let case = format!("{name} by {method} with {restart}: {} {:?}", outcome.status, outcome.work);
    assert!(outcome.status == Status::Optimal && outcome.gap().unwrap() <= 1e-6, "{case}");
    if let Some(optimum) = example.optimum {
        let excess = example.problem.sense().sign() * (outcome.bound.unwrap() - optimum);
        assert!(excess <= 1e-12 * optimum.abs().max(1.0), "{case}");
    }
    outcome
}

#[test]
fn every_form_proves_small_examples_in_three_newton_steps_a_call() {
    for method in FORMS {
        let (mut steps, mut calls) = (0, 0);
        for entry in examples::catalogue().iter().filter(|entry| entry.free_size || entry.default_size <= 10) {
            let work = prove(entry.name, entry.free_size.then_some(10), method, Restart::default()).work;
            (steps, calls) = (steps + work.factorizations, calls + work.oracle_calls);
        }
        assert!(steps <= 3 * calls, "{method}: {steps} steps in {calls} calls");
    }
}

#[test]
fn every_restart_proves_maxquad() {
    for (method, &restart) in FORMS.into_iter().flat_map(|method| Restart::ALL.iter().map(move |r| (method, r))) {
        prove("maxquad", None, method, restart);
    }
}

#[test]
fn components_equations_and_feasibility_cuts_work_with_every_restart() {
    // Σ (yₖ − 2)² with y₀ + y₁ + y₂ = 3, y₃ fixed at 1, and the oracle's y₀ ≤ 0: least at (0, 1.5, 1.5, 1).
    let sum = SparseMatrix::from_columns(4, [[(0, 1.0), (1, 1.0), (2, 1.0)]]).unwrap();
    let problem = Problem::new(4)
        .with_components(4)
        .with_bounds(vec![f64::NEG_INFINITY, 0.0, 0.0, 1.0], vec![f64::INFINITY, f64::INFINITY, 9.0, 1.0])
        .and_then(|problem| problem.with_constraints(Constraints::new(sum, vec![3.0], vec![WeightRange::Free])?))
        .unwrap();
    let mut oracle = |query: &Query| {
        let offsets = &query.point - 2.0;
        let slope = |k: usize| (0..4).map(|j| if j == k { 2.0 * offsets[k] } else { 0.0 }).collect::<Vec<_>>();
        Ok::<_, OracleError>(match query.point[0] > 0.0 {
            true => Reply::cuts([Cut::feasibility([1.0, 0.0, 0.0, 0.0], 0.0)]),
            false => Reply::cuts((0..4).map(|k| Cut::optimality(k, offsets[k].powi(2), slope(k))))
                .with_value(offsets.dot(&offsets)),
        })
    };
    for (method, &restart) in FORMS.into_iter().flat_map(|method| Restart::ALL.iter().map(move |r| (method, r))) {
        let outcome = solve(&problem, &mut oracle, &options(method, restart)).unwrap();
        assert_eq!(outcome.status, Status::Optimal, "{method} with {restart}");
        assert!((outcome.objective() - 5.5).abs() <= 5.5e-6 && outcome.bound.unwrap() <= 5.5 + 1e-12);
    }
}
