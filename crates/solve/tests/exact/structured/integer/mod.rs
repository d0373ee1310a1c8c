//! The integer searches on small random models, against enumeration.

mod blocks;
mod enumeration;
mod linked;
mod oracle;
mod patterns;
mod plain;
mod sets;
mod two_stage;

use std::io::Write;

use cutplane_core::{LinearProgram, LpSolution};
use cutplane_formats::Model;
use cutplane_solve::{ModelOptions, Options, Summary, Warning, solve_model};
use ndarray::Array1;

use super::draft::Draft;
use super::{Answer, Case, Draw, ERROR, Solved, survey};

/// At most this share of a form's models may have an optimum that their decomposition fails to prove. One whose
/// relaxation is unbounded is always solved whole.
const SOLVED_WHOLE: f64 = 0.01;

const FORMS: [(&str, Draw); 15] = [
    ("no structure", plain::draw_for_any_solver),
    ("no structure, own search", plain::draw_for_own_search),
    ("sets", sets::draw_listed),
    ("different blocks", blocks::draw_different),
    ("identical blocks", blocks::draw_identical),
    ("knapsack blocks", blocks::draw_knapsacks),
    ("blocks that share columns", blocks::draw_sharing),
    ("assignment", patterns::draw_assignment),
    ("cutting stock", patterns::draw_cutting_stock),
    ("whole linking columns", |dice| linked::draw(dice, false)),
    ("binary linking columns, integer blocks", |dice| linked::draw(dice, true)),
    ("whole first stage", |dice| two_stage::draw(dice, false)),
    ("binary first stage, integer recourse", |dice| two_stage::draw(dice, true)),
    ("user's pricer", sets::draw_priced),
    ("user's oracle", oracle::draw),
];

fn answer_of(Summary { status, objective, bound, work, .. }: Summary, warnings: &[Warning]) -> Answer {
    let was_solved_whole = warnings.contains(&Warning::SolvedWhole);
    Answer { status, objective, bound, iterations: work.iterations, was_solved_whole }
}

/// Solves `model`, and has its solution pass the `check`.
fn searched<S: 'static>(
    (model, choices, options): (&Model, &ModelOptions, &Options),
    check: impl Fn(&S) -> Result<(), String>,
) -> Solved {
    let answer = solve_model(model, choices, options)?;
    check(answer.solution().ok_or("a solution of another type")?)?;
    Ok(answer_of(answer.summary, &answer.warnings))
}

/// Whether an `objective` comes with a whole and feasible `point` of that cost. Both are in the units of `plain`.
fn check_point(plain: &LinearProgram, point: Option<Array1<f64>>, objective: Option<f64>) -> Result<(), String> {
    let Some(point) = point else { return objective.map_or(Ok(()), |_| Err("an objective without a point".into())) };
    let holds = |terms: &[f64], lower: f64, upper: f64| {
        let error = ERROR * terms.iter().map(|term| term.abs()).sum::<f64>().max(1.0);
        (lower - error..=upper + error).contains(&terms.iter().sum())
    };
    let mut terms = vec![Vec::new(); plain.rows()];
    for (column, &value) in point.iter().enumerate() {
        let is_within = holds(&[value], plain.column_lower()[column], plain.column_upper()[column]);
        if !is_within || (plain.is_integer(column) && value.fract() != 0.0) {
            return Err(format!("column {column} is {value}"));
        }
        plain.matrix().column(column).for_each(|(row, entry)| terms[row].push(entry * value));
    }
    if let Some(row) =
        (0..plain.rows()).find(|&row| !holds(&terms[row], plain.row_lower()[row], plain.row_upper()[row]))
    {
        return Err(format!("row {row} is broken, with the terms {:?}", terms[row]));
    }
    let costs = (&point * &plain.costs()).to_vec();
    let false_objective = objective.filter(|&objective| !holds(&costs, objective, objective));
    false_objective.map_or(Ok(()), |objective| Err(format!("the point's costs {costs:?} do not make {objective}")))
}

/// The case of a `draft` with its marks.
fn linear(draft: &Draft, choices: ModelOptions) -> Case {
    let (plain, model, currency) = (draft.plain().marked(), Model::Linear(draft.marked().into()), draft.currency);
    let (truth, units) = (enumeration::truth(&plain), Array1::from_iter(draft.columns.iter().map(|it| it.unit)));
    let solve = move |options| {
        searched((&model, &choices, &options), |found: &LpSolution| {
            check_point(&plain, found.values.as_ref().map(|it| it * &units), found.objective.map(|it| it / currency))
        })
    };
    Case { truth, sense: draft.sense, currency, solve: Box::new(solve) }
}

#[test]
fn no_search_is_wrong_and_few_decompositions_give_up() {
    let (table, shortfall) = survey(&FORMS, 100_000..100_100, SOLVED_WHOLE);
    assert!(shortfall.is_none(), "{table}{}", shortfall.unwrap_or_default());
}

#[test]
fn rounding_left_in_the_bounds_of_an_integer_block_does_not_close_it() {
    for seed in [635, 823] {
        let answer = linked::draw(&mut super::Dice::new(seed), true).try_out(true).unwrap();
        assert_eq!(answer.status, cutplane_core::Status::Optimal, "seed {seed}");
    }
}

#[test]
#[ignore = "takes minutes: `cargo xtask bench random` runs it"]
fn ten_thousand_integer_models_of_each_form() {
    let (table, shortfall) = survey(&FORMS, 0..10_000, SOLVED_WHOLE);
    std::io::stdout().write_all(format!("\n{table}\n").as_bytes()).unwrap();
    assert!(shortfall.is_none(), "{}", shortfall.unwrap_or_default());
}
