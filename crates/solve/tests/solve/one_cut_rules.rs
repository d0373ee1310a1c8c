//! The subgradient and ellipsoid methods.

use cutplane_core::{Constraints, Cut, OracleError, Outcome, Problem, Query, Reply, SparseMatrix, Status, WeightRange};
use cutplane_oracles::examples;
use cutplane_solve::{Method, Options, SolveError, solve};

const METHODS: [Method; 2] = [Method::Subgradient, Method::Ellipsoid];

fn options(method: Method) -> Options {
    Options::default().with_method(method).with_max_iterations(3000)
}

#[track_caller]
fn assert_brackets(outcome: &Outcome, optimum: f64, case: &str) {
    let (objective, scale) = (outcome.objective(), optimum.abs().max(1.0));
    assert_eq!(outcome.status, Status::Optimal, "{case} by {}", outcome.method);
    let bound = outcome.bound.unwrap();
    let (low, high) = (objective.min(bound), objective.max(bound));
    assert!(low - 1e-12 * scale <= optimum && optimum <= high + 1e-12 * scale, "{case}: {outcome:?}");
    assert!(outcome.gap().unwrap() <= 1e-6, "{case}: {outcome:?}");
}

/// |y₀ − 1000| + |y₁ + 2|, whose minimiser lies far outside the first box.
fn far_corner(query: &Query) -> Result<Reply, OracleError> {
    let offsets = [query.point[0] - 1000.0, query.point[1] + 2.0];
    Ok(Reply::subgradient(offsets[0].abs() + offsets[1].abs(), offsets.map(f64::signum)))
}

/// A problem in two variables with y₀ − y₁ ≤ 10, or = 10.
fn constrained(range: WeightRange) -> Problem {
    let normals = SparseMatrix::from_columns(2, [[(0, 1.0), (1, -1.0)]]).unwrap();
    Problem::new(2).with_constraints(Constraints::new(normals, vec![10.0], vec![range]).unwrap()).unwrap()
}

#[test]
fn small_examples_are_proven() {
    let sized = [("max-affine", 1), ("l1-fit", 6), ("set-covering", 8), ("separable", 30)];
    let fixed = ["cb2", "ql", "mifflin1", "shor", "maxquad"].map(|name| (name, None));
    for (name, size) in sized.map(|(name, size)| (name, Some(size))).into_iter().chain(fixed) {
        for method in METHODS {
            let mut example = examples::build(name, size, 2).unwrap();
            let outcome = solve(&example.problem, example.oracle.as_mut(), &options(method)).unwrap();
            assert_brackets(&outcome, example.optimum.unwrap(), name);
        }
    }
}

#[test]
fn the_box_grows_and_bounds_and_inequalities_hold() {
    let fixed = Problem::new(2).with_bounds(vec![0.0, 3.0], vec![400.0, 3.0]).unwrap();
    let cases = [(Problem::new(2), 0.0), (fixed, 605.0), (constrained(WeightRange::Nonnegative), 992.0)];
    for (problem, optimum) in cases {
        for method in METHODS {
            assert_brackets(&solve(&problem, &mut far_corner, &options(method)).unwrap(), optimum, "far corner");
        }
    }
}

#[test]
fn feasibility_cuts_find_the_edge_of_a_disc() {
    let problem = Problem::new(2).with_components(0).with_linear(vec![3.0, 4.0], 0.0).unwrap();
    let mut disc = |query: &Query| {
        let length = query.point.dot(&query.point).sqrt();
        Ok::<_, OracleError>(Reply::cuts((length > 1.0).then(|| Cut::feasibility(&query.point / length, 1.0))))
    };
    for method in METHODS {
        assert_brackets(&solve(&problem, &mut disc, &options(method)).unwrap(), -5.0, "disc");
    }
}

#[test]
fn equations_are_refused_by_name() {
    for method in METHODS {
        let error = solve(&constrained(WeightRange::Free), &mut far_corner, &options(method)).unwrap_err();
        assert!(matches!(error, SolveError::Unsupported(_)));
        assert_eq!(error.to_string(), format!("the method {method} cannot handle equality constraints"));
    }
}
