//! Two-stage programs with every kind of random datum.

use cutplane_core::{Element, TwoStageProgram};
use cutplane_solve::solve_two_stage;
use cutplane_verify::audit_lp;

use super::draft::Draft;
use super::{Answer, Case, Dice};
use crate::simplex::solve_exactly;

pub fn draw(dice: &mut Dice) -> Case {
    let (first_rows, first_columns, second_columns) = (dice.count(0, 2), dice.count(1, 4), dice.count(1, 5));
    let rows = first_rows + dice.count(1, 4);
    let mut draft = Draft::new(rows, dice);
    (0..first_columns).for_each(|_| draft.add_column(0..rows, false, dice));
    (0..second_columns).for_each(|_| draft.add_column(first_rows..rows, false, dice));
    draft.close_rows(dice);
    draft.soften(first_rows..rows, dice);

    let mut elements: Vec<Element> = (first_rows..rows).filter(|_| dice.chance(0.7)).map(Element::Rhs).collect();
    let (row, early) = (dice.count(first_rows, rows - 1), dice.count(0, first_columns - 1));
    let late = first_columns + dice.count(0, second_columns - 1);
    let others = [Element::Entry(row, early), Element::Entry(row, late), Element::Cost(late), Element::Upper(late)];
    elements.extend(others.into_iter().filter(|_| dice.chance(0.2)));
    let probabilities: &[f64] = [&[0.5, 0.5][..], &[0.5, 0.25, 0.25], &[0.125; 8][..]][dice.count(0, 2)];
    // At times a random limit is so far out that it stands for none.
    let mut change = |element: &Element| match *element {
        Element::Rhs(row) if draft.rows[row][0].is_infinite() && dice.chance(0.05) => 1e9,
        _ => dice.whole(-2, 2),
    };
    let changes: Vec<Vec<f64>> = probabilities.iter().map(|_| elements.iter().map(&mut change).collect()).collect();

    let plain = TwoStageProgram::new(draft.plain().program(), 0..first_columns).unwrap();
    let build = |draft: &Draft| {
        let value = |(&element, change): (&Element, &f64)| {
            let factor = match element {
                Element::Rhs(row) => draft.row_units[row],
                Element::Entry(row, column) => draft.row_units[row] * draft.columns[column].unit,
                Element::Cost(column) => draft.columns[column].unit * draft.currency,
                _ => 1.0 / draft.columns[late].unit,
            };
            (element, (plain.core_value(element).unwrap() + change) * factor)
        };
        let outcomes = changes.iter().map(|changes| elements.iter().zip(changes).map(value));
        let model = TwoStageProgram::new(draft.program(), 0..first_columns).unwrap();
        model.with_block(probabilities.iter().copied().zip(outcomes)).unwrap()
    };
    let (truth, model) = (solve_exactly(&build(&draft.plain()).extensive_form().unwrap()), build(&draft));
    let wants_recourse = dice.chance(0.5);
    let solve = move |options: cutplane_solve::Options| {
        let solution = solve_two_stage(&model, &if wants_recourse { options.with_recourse() } else { options })?;
        if let Some(extensive) = &solution.extensive {
            let audit = audit_lp(&model.extensive_form()?, extensive, None, 1e-6);
            audit.map_err(|rejection| format!("{} fails its audit: {:?}", extensive.status, rejection.worst[0]))?;
        }
        let cutplane_core::TwoStageSolution { status, objective, bound, was_solved_whole, work, .. } = solution;
        Ok(Answer { status, objective, bound, iterations: work.iterations, was_solved_whole })
    };
    Case { truth, sense: draft.sense, currency: draft.currency, solve: Box::new(solve) }
}
