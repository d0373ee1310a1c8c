//! Programs with linking columns, rows that span their blocks, and rows that hold one column of a block.

use cutplane_core::LpSolution;
use cutplane_solve::{Decomposition, Split};

use super::draft::Draft;
use super::{Answer, Case, Dice};
use crate::simplex::solve_exactly;

pub fn draw(dice: &mut Dice) -> Case {
    let (linking, own, count, height) = (dice.count(1, 3), dice.count(0, 1), dice.count(2, 4), dice.count(1, 3));
    let mut draft = Draft::new(own + count * height, dice);
    (0..linking).for_each(|_| draft.add_column(0..own + count * height, false, dice));
    for block in 0..count {
        let rows = own + block * height..own + (block + 1) * height;
        (0..dice.count(1, 3)).for_each(|_| draft.add_column(rows.clone(), false, dice));
    }
    draft.close_rows(dice);
    draft.soften(own..draft.rows.len(), dice);
    // A row that is added to the decomposition spans its blocks.
    let (without, has_span) = (draft.program(), dice.chance(0.5));
    let entries = Vec::from_iter((0..draft.columns.len()).map(|column| (column, dice.whole(-1, 3))));
    let side = dice.whole(5, 40);
    let bounds = [[side; 2], [f64::NEG_INFINITY, side], [-side, side]][dice.count(0, 2)];
    let mut plain = draft.plain().program();
    if has_span {
        plain.add_row(&entries, bounds[0], bounds[1]).unwrap();
    }
    let entries =
        Vec::from_iter(entries.into_iter().map(|(column, entry)| (column, entry * draft.columns[column].unit)));
    let solve = move |options| {
        let split = Split::by_columns(&without, &Vec::from_iter(0..linking))?;
        let mut decomposition = Decomposition::benders(without.clone(), &split, &options)?;
        if has_span {
            decomposition.add_row(&entries, bounds[0], bounds[1])?;
        }
        let resolved = decomposition.resolve(&options)?;
        let LpSolution { status, objective, bound, work, .. } = resolved.solution;
        Ok(Answer {
            status,
            objective,
            bound,
            iterations: work.iterations,
            was_solved_whole: resolved.was_solved_whole,
        })
    };
    Case { truth: solve_exactly(&plain), sense: draft.sense, currency: draft.currency, solve: Box::new(solve) }
}
