//! Two-stage programs with integer marks.

use cutplane_core::{Element, TwoStageProgram, TwoStageSolution};
use cutplane_formats::Model;
use cutplane_solve::{ModelOptions, Options};
use ndarray::Array1;

use super::super::draft::Draft;
use super::super::{Case, Dice};
use super::{check_point, enumeration, linked, searched};

pub fn draw(dice: &mut Dice, has_integer_recourse: bool) -> Case {
    let (first_rows, first) = (dice.count(0, 1), dice.count(1, 4));
    let rows = first_rows + dice.count(1, 2);
    let mut draft = Draft::new(rows, dice);
    linked::add_linking(&mut draft, rows, first, has_integer_recourse, dice);
    for column in 0..dice.count(1, 3) {
        draft.add_column(first_rows..rows, has_integer_recourse && column < 2, dice);
    }
    draft.close_rows(dice);
    draft.soften(first_rows..rows, dice);

    let mut elements = Vec::from_iter((first_rows..rows).map(Element::Rhs));
    let others = [Element::Entry(first_rows, 0), Element::Entry(first_rows, first), Element::Cost(first)];
    elements.extend(others.into_iter().filter(|_| dice.chance(0.2)));
    let probabilities: &[f64] = if dice.chance(0.5) { &[0.5, 0.5] } else { &[0.5, 0.25, 0.25] };
    let changes =
        Vec::from_iter(probabilities.iter().map(|_| Vec::from_iter(elements.iter().map(|_| dice.whole(-2, 2)))));
    let build = |draft: &Draft| {
        let model = TwoStageProgram::new(draft.marked(), 0..first).unwrap();
        let value = |(&element, change): (&Element, &f64)| {
            let unit = match element {
                Element::Rhs(row) => draft.row_units[row],
                Element::Entry(row, column) => draft.row_units[row] * draft.columns[column].unit,
                _ => draft.columns[first].unit * draft.currency,
            };
            let plain = (model.core_value(element).unwrap() / unit).round();
            (element, (plain + change) * unit)
        };
        let outcomes = changes.iter().map(|changes| elements.iter().zip(changes).map(value));
        model.clone().with_block(probabilities.iter().copied().zip(outcomes)).unwrap()
    };

    let (plain, model) = (build(&draft.plain()), Model::TwoStage(build(&draft).into()));
    let (first_stage, whole) = (plain.first_stage().unwrap(), plain.extensive_form().unwrap());
    let columns = draft.columns[..first].iter().chain(probabilities.iter().flat_map(|_| &draft.columns[first..]));
    let (units, truth) = (Array1::from_iter(columns.map(|column| column.unit)), enumeration::truth(&whole));
    let (wants_recourse, currency) = (dice.chance(0.5), draft.currency);
    let solve = move |options: Options| {
        let options = if wants_recourse { options.with_recourse() } else { options };
        let plain = |values: &Array1<f64>| values.iter().zip(&units).map(|(value, unit)| value * unit).collect();
        searched((&model, &ModelOptions::default(), &options), |found: &TwoStageSolution| match &found.extensive {
            Some(all) => check_point(&whole, all.values.as_ref().map(plain), found.objective.map(|it| it / currency)),
            None => check_point(&first_stage, found.values.as_ref().map(plain), None),
        })
    };
    Case { truth, sense: draft.sense, currency, solve: Box::new(solve) }
}
