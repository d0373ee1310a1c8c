//! Lagrangian bounds against the linear programs over all solutions of their subproblems.

mod helper;
mod patterns;
mod ready_made;

use cutplane_core::{LagrangianSolution, LinearProgram, SparseMatrix, Status};
use cutplane_solve::{Options, solve_lp};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

const INF: f64 = f64::INFINITY;

/// A cost and its `(row, coefficient)` entries.
type Column = (f64, Vec<(usize, f64)>);

fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The least cost of nonnegative `columns` within `rows`; `None` if there is no solution.
fn least_cost(rows: &[(f64, f64)], columns: Vec<Column>) -> Option<f64> {
    let ((costs, entries), (lower, upper)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) =
        (columns.into_iter().unzip(), rows.iter().copied().unzip());
    let model = LinearProgram::new(SparseMatrix::from_columns(rows.len(), entries).unwrap(), costs, lower, upper);
    let solution = solve_lp(&model.unwrap(), &Options::default()).unwrap();
    assert!(matches!(solution.status, Status::Optimal | Status::Infeasible));
    solution.objective
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 2e-6 * expected.abs().max(1.0), "{found} is not {expected}");
}

/// `solution` is optimal at `expected`, or infeasible if there is none.
#[track_caller]
fn assert_verdict<P>(solution: &LagrangianSolution<P>, expected: Option<f64>) {
    assert_eq!(solution.status, if expected.is_some() { Status::Optimal } else { Status::Infeasible });
    if let Some(expected) = expected {
        assert_close(solution.objective.unwrap(), expected);
        assert_close(solution.bound.unwrap(), expected);
        assert!(solution.violation.unwrap() <= 1e-6);
    }
}
