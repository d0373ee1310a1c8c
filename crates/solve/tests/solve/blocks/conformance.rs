//! What every subproblem solver must do.

use std::collections::HashSet;
use std::sync::Arc;

use cutplane_core::{Basis, BasisStatus, Change, LinearProgram, LpSolution, SparseMatrix, Status, SubproblemSolver};
use cutplane_linalg::simplex::{End, Simplex, Stand};
use cutplane_solve::{Options, SimplexSolver, default_subproblem_solver, solve_lp};
use cutplane_verify::{check_improving_ray, check_point, check_solution};
use ndarray::Array1;
use rayon::prelude::*;

use super::random::{INFINITY, Random};

fn solvers() -> Vec<Arc<dyn SubproblemSolver>> {
    vec![
        Arc::new(SimplexSolver::default()),
        default_subproblem_solver(),
        #[cfg(feature = "highs")]
        Arc::new(cutplane_solve::HighsSolver),
    ]
}

fn check_basis(model: &LinearProgram, solution: &LpSolution, basis: &Basis) {
    assert_eq!(
        basis.columns.iter().chain(&basis.rows).filter(|&&place| place == BasisStatus::Basic).count(),
        model.rows()
    );
    let (values, transpose) = (solution.values.as_ref().unwrap().to_vec(), model.matrix().transpose().unwrap());
    let check = |place, value: f64, lower: f64, upper: f64, price: f64| match place {
        BasisStatus::Basic => assert!(price.abs() < 1e-7),
        BasisStatus::Lower => assert!((value - lower).abs() < 1e-7),
        BasisStatus::Upper => assert!((value - upper).abs() < 1e-7),
        BasisStatus::Zero => assert!(value.abs() < 1e-7 && lower == -INFINITY && upper == INFINITY),
    };
    for (j, &place) in basis.columns.iter().enumerate() {
        let price = solution.reduced_costs.as_ref().unwrap()[j];
        check(place, values[j], model.column_lower()[j], model.column_upper()[j], price);
    }
    for (i, &place) in basis.rows.iter().enumerate() {
        let price = solution.duals.as_ref().unwrap()[i];
        check(place, transpose.column_dot(i, &values), model.row_lower()[i], model.row_upper()[i], price);
    }
}

#[test]
fn every_verdict_after_every_change_has_its_certificate() {
    for (number, solver) in solvers().into_iter().enumerate() {
        let run = |seed: u64| {
            let mut random = Random::new(seed);
            let size = if seed.is_multiple_of(20) { 80 } else { 10 };
            let (rows, columns) = (random.below(size), random.below(size));
            let mut model = random.program(rows, columns, 5.0 / size as f64, |_, _| true);
            let mut subproblem = solver.load(&model).unwrap();
            let step = |step| {
                let solution = subproblem.solve().unwrap();
                let check = check_solution(&model, &solution, 1e-8);
                assert!(
                    check.is_ok() && solution.status.is_verdict(),
                    "{number} {seed} {step}: {check:?} {solution:?}"
                );
                assert!(["simplex", "highs"].contains(&solution.method), "seed {seed} needed the fallback");
                assert!(subproblem.basis().is_some() || solution.status != Status::Optimal || columns == 0);
                subproblem.basis().inspect(|basis| check_basis(&model, &solution, basis));
                let changes: Vec<_> = (0..3).filter_map(|_| random.change(&model)).collect();
                model.change(&changes).unwrap();
                subproblem.change(&changes).unwrap();
                solution.status
            };
            (0..10).map(step).collect::<Vec<_>>()
        };
        assert_eq!((0..400).into_par_iter().flat_map(run).collect::<HashSet<_>>().len(), 3);
    }
}

#[test]
fn integer_optima_are_those_of_enumeration() {
    for (solver, seed) in solvers().iter().flat_map(|solver| (0..60).map(move |seed| (solver, seed))) {
        let mut random = Random::new(seed);
        let model = random.program(3, 5, 0.8, |_, _| true).with_column_bounds(vec![-2.5; 5], vec![2.0; 5]).unwrap();
        let mut model = model.with_integer_columns((0..5).collect()).unwrap();
        let mut subproblem = solver.load(&model).unwrap();
        for _ in 0..2 {
            let point = |code: i32| (0..5).map(|j| f64::from(code / 5i32.pow(j) % 5 - 2)).collect::<Array1<_>>();
            let objectives = (0..5i32.pow(5)).filter_map(|code| check_point(&model, point(code).view(), 1e-9).ok());
            let best = objectives.min_by(|a, b| (model.sense().sign() * a).total_cmp(&(model.sense().sign() * b)));
            let solution = subproblem.solve().unwrap();
            assert_eq!(solution.status, if best.is_some() { Status::Optimal } else { Status::Infeasible });
            assert_eq!(solution.objective, best, "seed {seed}");
            assert!(best.is_none() || solution.gap().unwrap() < 1e-8);
            let side = random.whole(9);
            let changes = [Change::Cost(0, random.whole(9)), Change::RowBounds(0, side, side)];
            model.change(&changes).unwrap();
            subproblem.change(&changes).unwrap();
        }
    }
}

#[test]
fn an_unbounded_integer_program_gives_a_point_and_a_ray() {
    let matrix = SparseMatrix::from_columns(1, [[(0, 2.0)], [(0, -3.0)]]).unwrap();
    let model = LinearProgram::new(matrix, vec![-1.0, 0.0], vec![1.0], vec![1.0]).unwrap();
    let model = model.with_integer_columns(vec![0, 1]).unwrap();
    for solver in solvers() {
        let solution = solver.load(&model).unwrap().solve().unwrap();
        let values = solution.values.unwrap();
        assert!(solution.status == Status::Unbounded && values.iter().all(|value| value.fract() == 0.0));
        check_point(&model, values.view(), 1e-9).unwrap();
        check_improving_ray(&model, solution.improving_ray.unwrap().view(), 1e-9).unwrap();
    }
}

#[test]
fn a_change_that_does_not_fit_is_refused_and_crossed_bounds_are_infeasible() {
    for solver in solvers() {
        let mut subproblem = solver.load(&Random::new(1).program(2, 2, 1.0, |_, _| true)).unwrap();
        for change in [Change::Cost(2, 0.0), Change::Entry(2, 0, 1.0), Change::RowBounds(0, f64::NAN, 1.0)] {
            assert!(subproblem.change(&[change]).is_err());
        }
        subproblem.change(&[Change::ColumnBounds(0, 1.0, 0.0)]).unwrap();
        assert_eq!(subproblem.solve().unwrap().status, Status::Infeasible);
    }
}

#[test]
fn an_interior_optimum_is_purified_to_a_vertex() {
    let mut purified = 0;
    for seed in 0..60 {
        let model = Random::new(seed).program(20, 25, 0.2, |_, _| true);
        let interior = solve_lp(&model, &Options::default()).unwrap();
        let (Status::Optimal, Some(point)) = (interior.status, interior.values) else { continue };
        let mut simplex = Simplex::new(20, (0..25).map(|j| model.matrix().column(j).collect()).collect());
        (0..25).for_each(|j| simplex.set_cost(j, model.sense().sign() * model.costs()[j]));
        (0..25).for_each(|j| simplex.set_bounds(j, model.column_lower()[j], model.column_upper()[j]));
        (0..20).for_each(|i| simplex.set_bounds(25 + i, model.row_lower()[i], model.row_upper()[i]));
        simplex.start_at(&point.to_vec());
        assert_eq!(simplex.solve(25), End::Optimal);
        let values = Array1::from(simplex.values());
        assert!((check_point(&model, values.view(), 1e-9).unwrap() - interior.objective.unwrap()).abs() < 1e-5);
        assert!(simplex.stands().zip(&values).all(|(stand, &value)| stand != Stand::Loose || value == 0.0));
        purified += 1;
    }
    assert!(purified >= 10);
}
