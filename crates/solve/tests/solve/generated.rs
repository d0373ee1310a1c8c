//! `solve_columns` against the same programs with their columns listed.

use cutplane_core::{LinearProgram, OracleError, Sense, SparseMatrix, Status, relative_gap};
use cutplane_oracles::{Column, PricingRequest};
use cutplane_solve::{ColumnSolution, Options, SolveError, solve_columns, solve_lp};

use crate::known_programs::covering;

type Priced<T> = Result<Vec<Column<T>>, OracleError>;

fn master(lower: Vec<f64>, upper: Vec<f64>) -> LinearProgram {
    LinearProgram::from_rows(lower, upper).unwrap()
}

/// Solves with a pricer that gives only the best of `columns`, whether or not it is wanted or new.
fn solve_from(master: &LinearProgram, columns: &[Column<usize>]) -> ColumnSolution<usize> {
    let mut pricer = |request: &PricingRequest<'_>| -> Priced<usize> {
        let best = columns.iter().min_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
        Ok(best.into_iter().cloned().collect())
    };
    solve_columns(master, &mut pricer, &Options::default()).unwrap()
}

#[test]
fn a_pricer_reaches_the_listed_optimum_in_either_sense() {
    for (seed, upper, sense) in
        [(1, 1.0, Sense::Minimize), (2, f64::INFINITY, Sense::Minimize), (3, 2.0, Sense::Maximize)]
    {
        let model = covering(seed, 25, 800, upper).with_sense(sense);
        let columns: Vec<_> = (0..800).map(|j| Column::new(model.costs()[j], model.matrix().column(j), j)).collect();
        let generated = solve_from(&master(vec![1.0; 25], vec![upper; 25]).with_sense(sense), &columns);
        let optimum = solve_lp(&model, &Options::default()).unwrap().objective.unwrap();
        assert_eq!(generated.solution.status, Status::Optimal, "seed {seed}");

        let mut values = ndarray::Array1::zeros(800);
        generated.used(0.0).for_each(|(column, value)| values[column.tag] += value);
        let objective = cutplane_verify::check_point(&model, values.view(), 1e-8).unwrap();
        let duals = generated.solution.duals.unwrap();
        let bound = cutplane_verify::check_duals(&model, duals.view(), None, 1e-8).unwrap().bound;
        assert!(relative_gap(optimum, objective) < 2e-8 && relative_gap(optimum, bound) < 2e-8, "seed {seed}");
    }
}

#[test]
fn farkas_pricing_proves_that_no_columns_would_do() {
    // Every column has equal entries in both rows, but the rows ask for 1 and 2.
    let columns: Vec<_> = (1..9).map(|k| Column::new(1.0, [(0, k as f64), (1, k as f64)], k)).collect();
    let solution = solve_from(&master(vec![1.0, 2.0], vec![1.0, 2.0]), &columns).solution;
    let ray = solution.farkas_ray.unwrap();
    assert_eq!(solution.status, Status::Infeasible);
    assert!(ray[0] + 2.0 * ray[1] > 0.1 && ray[0] + ray[1] < 1e-9);
}

#[test]
fn generated_columns_can_form_an_improving_ray() {
    let columns = [Column::new(1.0, [(0, 1.0)], 0), Column::new(-2.0, [(0, -1.0)], 1), Column::new(1.0, [(1, 1.0)], 2)];
    let generated = solve_from(&master(vec![1.0, 1.0], vec![1.0, 1.0]), &columns);
    assert_eq!(generated.solution.status, Status::Unbounded);
    let ray = generated.solution.improving_ray.as_ref().unwrap();
    assert!(generated.columns.iter().zip(ray).map(|(column, step)| column.cost * step).sum::<f64>() < -0.1);
    assert!(generated.used(0.1).any(|(column, _)| column.tag == 2));
}

#[test]
fn a_faulty_pricer_is_named_with_its_call() {
    type Fault = fn() -> Priced<()>;
    let faults: [(Fault, &str); 4] = [
        (|| Err("no network".into()), "no network"),
        (|| panic!("lost"), "panicked: lost"),
        (|| Ok(vec![Column::new(f64::NAN, [(0, 1.0)], ())]), "cost, NaN"),
        (|| Ok(vec![Column::new(1.0, [(7, 1.0)], ())]), "index 7"),
    ];
    for ((fault, expected), at) in faults.into_iter().flat_map(|fault| [(fault, 1), (fault, 2)]) {
        let mut calls = 0;
        let mut pricer = |_: &PricingRequest<'_>| {
            calls += 1;
            if calls == at { fault() } else { Ok(vec![]) }
        };
        let error = solve_columns(&master(vec![1.0], vec![1.0]), &mut pricer, &Options::default()).unwrap_err();
        assert!(matches!(&error, SolveError::Run(error) if error.call == at), "{error}");
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn small_costs_get_the_same_digits() {
    let model = covering(2, 25, 800, f64::INFINITY);
    let optimum = solve_lp(&model, &Options::default()).unwrap().objective.unwrap();
    let rows = master(vec![1.0; 25], vec![f64::INFINITY; 25]);
    let solve = |master: &LinearProgram, factor: f64| {
        let mut pricer = |_: &PricingRequest<'_>| -> Priced<usize> {
            Ok((0..800).map(|j| Column::new(factor * model.costs()[j], model.matrix().column(j), j)).collect())
        };
        solve_columns(master, &mut pricer, &Options::default()).unwrap().solution
    };
    for factor in [1e-3, 1e-6, 1e-12] {
        // A dear column that covers every row must not set the unit.
        let everything = SparseMatrix::from_columns(25, [(0..25).map(|row| (row, 1.0))]).unwrap();
        let dear = LinearProgram::new(everything, vec![1e6 * factor], vec![1.0; 25], vec![f64::INFINITY; 25]).unwrap();
        for master in [&rows, &dear] {
            let solution = solve(master, factor);
            let errors = [solution.objective, solution.bound].map(|figure| Some(figure? / (factor * optimum) - 1.0));
            let is_near = errors.iter().all(|error| error.is_some_and(|error| error.abs() < 3e-8));
            assert!(solution.status == Status::Optimal && is_near, "{factor}: {} {errors:?}", solution.status);
        }
    }
}
