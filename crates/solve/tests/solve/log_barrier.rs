//! The log-barrier method on linear programs, against the self-dual method.

use cutplane_core::{LinearProgram, SparseMatrix, Status, relative_gap};
use cutplane_solve::{Method, Options, solve_lp};

/// Cover 12 rows with 400 columns of three rows each.
fn covering() -> LinearProgram {
    let columns =
        (0..400).map(|j| [j % 4, 4 + j / 4 % 4, 8 + j / 16 % 4].map(|row| (row, 1.0 + ((j + row) % 3) as f64)));
    let costs: Vec<f64> = (0..400).map(|j| 1.0 + f64::from(j * 37 % 101) / 10.0).collect();
    LinearProgram::new(SparseMatrix::from_columns(12, columns).unwrap(), costs, vec![1.0; 12], vec![f64::INFINITY; 12])
        .unwrap()
}

#[test]
fn verdicts_agree_with_the_self_dual_method() {
    let bounded = |upper: f64| covering().with_column_bounds(vec![0.0; 400], vec![upper; 400]).unwrap();
    let tall = LinearProgram::new(
        covering().matrix().transpose().unwrap(),
        vec![-1.0; 12],
        vec![f64::NEG_INFINITY; 400],
        covering().costs().to_vec(),
    );
    let cases = [
        (covering(), Status::Optimal),
        (tall.unwrap(), Status::Optimal),
        (bounded(0.1), Status::Optimal),
        (bounded(0.001), Status::Infeasible),
        (covering().with_costs(vec![-1.0; 400]).unwrap(), Status::Unbounded),
    ];
    for (model, status) in cases {
        let solution = solve_lp(&model, &Options::default().with_method(Method::LogBarrier)).unwrap();
        assert_eq!((solution.status, solution.method), (status, "log-barrier"));
        if status == Status::Optimal {
            let reference = solve_lp(&model, &Options::default()).unwrap();
            assert!(relative_gap(solution.objective.unwrap(), reference.objective.unwrap()) < 2e-8);
        }
    }
}
