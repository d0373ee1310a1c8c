//! Linear programs, listed and generated.

use cutplane_core::{Change, LinearProgram, OracleError, Sense, Status, WarmStart};
use cutplane_oracles::{Column, PricingRequest};
use cutplane_solve::{Method, Options, solve_columns, solve_columns_from, solve_lp};

use super::{assert_near, covering, from};

fn changed(model: &LinearProgram, changes: &[Change]) -> LinearProgram {
    let mut model = model.clone();
    model.change(changes).unwrap();
    model
}

fn with_wobbled_costs(model: &LinearProgram) -> LinearProgram {
    let costs = model.costs().into_iter().zip(0..).map(|(cost, j)| cost * (1.0 + 0.01 * f64::from(j).sin()));
    model.clone().with_costs(costs.collect::<Vec<_>>()).unwrap()
}

/// The packing program that is dual to `model`: a tall maximisation.
fn packing(model: &LinearProgram) -> LinearProgram {
    let (matrix, lower) = (model.matrix().transpose().unwrap(), vec![f64::NEG_INFINITY; model.columns()]);
    LinearProgram::new(matrix, vec![1.0; model.rows()], lower, model.costs().to_vec())
        .unwrap()
        .with_sense(Sense::Maximize)
}

#[test]
fn a_warm_solve_finds_the_cold_optimum_with_fewer_factorisations() {
    for model in [covering(30, 900, 1), covering(45, 200, 2), packing(&covering(30, 900, 3))] {
        let first = solve_lp(&model, &Options::default()).unwrap();
        let column = first.values.as_ref().unwrap().iter().position(|&value| value > 0.1).unwrap();
        for model in [with_wobbled_costs(&model), changed(&model, &[Change::ColumnBounds(column, 0.0, 0.0)])] {
            let [cold, warm] =
                [Options::default(), from(first.warm_start())].map(|how| solve_lp(&model, &how).unwrap());
            assert_eq!(warm.status, Status::Optimal);
            assert_near(warm.objective, cold.objective, 1e-7);
            assert!(warm.work.factorizations < cold.work.factorizations, "{:?} {:?}", warm.work, cold.work);
        }
    }
}

#[test]
fn a_start_that_is_wrong_partial_or_for_fewer_columns_changes_no_answer() {
    let model = covering(12, 150, 4);
    let optimum = solve_lp(&model, &Options::default()).unwrap().objective;
    let starts =
        [1.0, -7.0, 1e9, 1e300].map(|value| WarmStart::at(vec![value; 150]).with_multipliers(vec![-value; 12]));
    let partial = [WarmStart::at(vec![1.0; 20]), WarmStart::default().with_multipliers(vec![0.5; 9])];
    for start in starts.into_iter().chain(partial) {
        for method in [Method::Auto, Method::LogBarrier] {
            assert_near(solve_lp(&model, &from(start.clone()).with_method(method)).unwrap().objective, optimum, 1e-7);
        }
    }
}

#[test]
fn a_change_that_makes_the_model_infeasible_or_unbounded_gets_that_verdict() {
    let model = covering(12, 150, 5);
    let options = from(solve_lp(&model, &Options::default()).unwrap().warm_start());
    let closed: Vec<_> = (0..150).step_by(4).map(|column| Change::ColumnBounds(column, 0.0, 0.0)).collect();
    assert_eq!(solve_lp(&changed(&model, &closed), &options).unwrap().status, Status::Infeasible);
    assert_eq!(solve_lp(&changed(&model, &[Change::Cost(7, -1.0)]), &options).unwrap().status, Status::Unbounded);
}

#[test]
fn a_start_that_cannot_be_used_is_refused_with_its_cause() {
    let model = covering(12, 30, 6);
    for (options, cause) in [
        (from(WarmStart::at(vec![0.0; 31])), "31 entries"),
        (from(WarmStart::at(vec![f64::NAN])), "NaN"),
        (from(WarmStart::default()), "neither"),
        (from(WarmStart::at(vec![0.0])).with_method(Method::SelfDualPublished), "self-dual-published"),
    ] {
        assert!(solve_lp(&model, &options).unwrap_err().to_string().contains(cause), "{cause}");
    }
}

#[test]
fn generation_goes_on_from_the_columns_that_a_branch_keeps() {
    let model = covering(30, 900, 7);
    let master = LinearProgram::from_rows(model.row_lower().to_owned(), model.row_upper().to_owned()).unwrap();
    let pricer = |banned: Option<usize>| {
        let model = &model;
        move |request: &PricingRequest<'_>| {
            let allowed = (0..model.columns()).filter(|&j| Some(j) != banned);
            let mut columns: Vec<_> =
                allowed.map(|j| Column::new(model.costs()[j], model.matrix().column(j), j)).collect();
            columns.sort_by(|a, b| request.reduced_cost(a).total_cmp(&request.reduced_cost(b)));
            columns.truncate(10);
            Ok::<_, OracleError>(columns)
        }
    };
    let options = Options::default();
    let root = solve_columns(&master, &mut pricer(None), &options).unwrap();
    let banned = root.used(0.1).next().unwrap().0.tag;
    let cold = solve_columns(&master, &mut pricer(Some(banned)), &options).unwrap().solution;
    let kept = root.retain(|column, _| column.tag != banned);
    let warm = solve_columns_from(&master, &mut pricer(Some(banned)), kept, &options).unwrap().solution;
    let listed = solve_lp(&changed(&model, &[Change::ColumnBounds(banned, 0.0, 0.0)]), &options).unwrap();
    assert_near(warm.objective, listed.objective, 1e-7);
    assert!(2 * warm.work.oracle_calls <= cold.work.oracle_calls, "{:?} {:?}", warm.work, cold.work);
}
