//! `solve_columns` against the same programs with their columns listed.

use cutplane_core::{LinearProgram, OracleError, Sense, SparseMatrix, Status, relative_gap};
use cutplane_oracles::{Column, PricingRequest};
use cutplane_solve::{ColumnSolution, Method, Options, SolveError, solve_columns, solve_lp};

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

/// A pricer of the `most` best columns of `model` that are asked for.
fn best_of(model: &LinearProgram, most: usize) -> impl Fn(&PricingRequest<'_>) -> Priced<usize> {
    move |request| {
        let all = (0..model.columns()).map(|j| Column::new(model.costs()[j], model.matrix().column(j), j));
        let mut wanted: Vec<_> = all.filter(|column| request.reduced_cost(column) < request.threshold).collect();
        wanted.sort_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
        wanted.truncate(most);
        Ok(wanted)
    }
}

fn rows_of(model: &LinearProgram) -> LinearProgram {
    master(model.row_lower().to_vec(), model.row_upper().to_vec()).with_sense(model.sense())
}

#[test]
fn centred_queries_take_fewer_calls_than_one_after_each_step() {
    let model = covering(4, 40, 1500, f64::INFINITY);
    let [centred, stepwise] = [Method::Auto, Method::SelfDual].map(|method| {
        let options = Options::default().with_method(method);
        solve_columns(&rows_of(&model), &mut best_of(&model, 20), &options).unwrap().solution
    });
    assert_eq!((centred.status, centred.method), (Status::Optimal, "primal-dual"));
    assert!(relative_gap(centred.objective.unwrap(), stepwise.objective.unwrap()) < 2e-8);
    assert!(centred.work.oracle_calls < stepwise.work.oracle_calls, "{:?} {:?}", centred.work, stepwise.work);
}

#[test]
fn the_reported_duals_are_those_of_the_last_exact_request_even_if_a_heuristic_finds_nothing() {
    let model = covering(5, 20, 400, f64::INFINITY);
    let (exact, mut last) = (best_of(&model, 5), None);
    let mut pricer = |request: &PricingRequest<'_>| {
        last = Some((request.duals.to_owned(), request.exact, request.threshold));
        if request.exact { exact(request) } else { Ok(vec![]) }
    };
    let solution = solve_columns(&rows_of(&model), &mut pricer, &Options::default()).unwrap().solution;
    let optimum = solve_lp(&model, &Options::default()).unwrap().objective.unwrap();
    assert!(relative_gap(solution.objective.unwrap(), optimum) < 2e-8);
    assert_eq!(last, Some((solution.duals.unwrap(), true, 0.0)));
}

#[test]
fn a_row_without_bounds_restricts_no_column() {
    let columns = [Column::new(1.0, [(0, 1.0), (1, 1.0)], 0), Column::new(3.0, [(1, 1.0)], 1)];
    let solution = solve_from(&master(vec![f64::NEG_INFINITY, 2.0], vec![f64::INFINITY; 2]), &columns).solution;
    assert_eq!(solution.status, Status::Optimal);
    assert!((solution.objective.unwrap() - 2.0).abs() < 1e-7);
}

#[test]
fn a_solve_that_is_cut_short_gives_the_tightest_reported_bound() {
    for sense in [Sense::Minimize, Sense::Maximize] {
        let model = covering(3, 25, 800, 2.0).with_sense(sense);
        let optimum = solve_lp(&model, &Options::default()).unwrap().objective.unwrap();
        let price = best_of(&model, 1);
        let mut pricer = |request: &PricingRequest<'_>| {
            // What is reported during Farkas pricing must not count.
            let slack = if request.cost_weight == 0.0 { -1.0 } else { 1.0 };
            for distance in [9.0, 2.0, f64::INFINITY, 5.0] {
                request.report_bound(optimum - sense.sign() * slack * distance);
            }
            price(request)
        };
        let answer = solve_columns(&rows_of(&model), &mut pricer, &Options::default().with_max_iterations(3)).unwrap();
        assert_eq!(answer.solution.status, Status::IterationLimit);
        assert_eq!((answer.solution.bound, answer.false_bound), (Some(optimum - sense.sign() * 2.0), None));
    }
}

#[test]
fn a_false_bound_is_named_and_changes_no_answer() {
    let model = covering(2, 25, 800, f64::INFINITY);
    let optimum = solve_lp(&model, &Options::default()).unwrap().objective.unwrap();
    let price = best_of(&model, 3);
    let solve = |bound: f64| {
        let mut pricer = |request: &PricingRequest<'_>| {
            request.report_bound(bound);
            price(request)
        };
        solve_columns(&rows_of(&model), &mut pricer, &Options::default())
    };
    let answer = solve(1.1 * optimum).unwrap();
    assert_eq!((answer.solution.status, answer.false_bound), (Status::Optimal, Some(1.1 * optimum)));
    assert!(relative_gap(answer.solution.bound.unwrap(), optimum) < 2e-8);
    assert_eq!(solve(optimum * (1.0 - 1e-7)).unwrap().false_bound, None);
    assert!(solve(f64::NAN).unwrap_err().to_string().contains("NaN"));
}
