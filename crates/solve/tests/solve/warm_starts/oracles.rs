//! Problems that are known through an oracle.

use cutplane_core::{Constraints, OracleError, Outcome, Problem, Query, Reply, SparseMatrix, Status, WeightRange};
use cutplane_oracles::examples;
use cutplane_solve::{Method, Options, SolveError, solve};

use super::{assert_near, from};

fn maxquad(problem: &Problem, options: &Options) -> Outcome {
    solve(problem, examples::build("maxquad", None, 0).unwrap().oracle.as_mut(), options).unwrap()
}

/// Minimises `height + |y − centre|`.
fn valley(centre: f64, height: f64, options: &Options) -> Result<Outcome, SolveError> {
    let mut oracle = |query: &Query| {
        let offset = query.point[0] - centre;
        Ok::<_, OracleError>(Reply::subgradient(height + offset.abs(), [offset.signum()]))
    };
    solve(&Problem::new(1), &mut oracle, options)
}

#[test]
fn saved_cuts_outlast_every_change_to_the_problem() {
    let problem = Problem::new(10);
    let first = maxquad(&problem, &Options::default());
    let sum = SparseMatrix::from_columns(10, [(0..10).map(|i| (i, 1.0))]).unwrap();
    let changes = [
        problem.clone().with_linear(vec![0.05; 10], 1.0),
        problem.clone().with_bounds(vec![-0.1; 10], vec![9.0; 10]),
        problem.clone().with_constraints(Constraints::new(sum, vec![-0.5], vec![WeightRange::Nonnegative]).unwrap()),
    ];
    for problem in changes.map(Result::unwrap) {
        let cold = maxquad(&problem, &Options::default());
        for &method in Method::ALL.iter().filter(|method| !method.name().starts_with("self-dual")) {
            let warm = maxquad(&problem, &from(first.warm_start()).with_method(method));
            assert_eq!(warm.status, Status::Optimal, "{method}");
            assert_near(warm.objective, cold.objective, 2e-6);
        }
    }
}

#[test]
fn an_unchanged_problem_takes_one_call_to_confirm() {
    let first = maxquad(&Problem::new(10), &Options::default());
    let again = maxquad(&Problem::new(10), &from(first.warm_start()).with_tolerance(2e-6));
    assert_eq!((again.status, again.work.oracle_calls), (Status::Optimal, 1));
}

#[test]
fn a_point_alone_is_safe_for_another_oracle_and_cuts_that_it_contradicts_are_named() {
    let first = valley(3.0, 5.0, &Options::default()).unwrap();
    for (centre, height) in [(-40.0, 1.0), (3.0, 9.0)] {
        assert_near(
            valley(centre, height, &from(first.warm_start().without_cuts())).unwrap().objective,
            Some(height),
            1e-6,
        );
    }
    assert_near(valley(3.0, 9.0, &from(first.warm_start())).unwrap().objective, Some(9.0), 1e-6);
    assert!(valley(3.0, 1.0, &from(first.warm_start())).unwrap_err().to_string().contains("a saved cut"));
}
