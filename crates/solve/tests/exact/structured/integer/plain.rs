//! Mixed-integer programs without a structure.

use cutplane_solve::{ModelOptions, Options};

use super::super::draft::Draft;
use super::super::{Case, Dice};

pub fn draw_for_any_solver(dice: &mut Dice) -> Case {
    let rows = dice.count(1, 4);
    let mut draft = Draft::new(rows, dice);
    (0..dice.count(2, 6)).for_each(|_| draft.add_column(0..rows, true, dice));
    (0..dice.count(0, 3)).for_each(|_| draft.add_column(0..rows, false, dice));
    draft.close_rows(dice);
    draft.soften(0..rows, dice);
    super::linear(&draft, ModelOptions::default())
}

/// A limit on the nodes keeps a model from HiGHS.
pub fn draw_for_own_search(dice: &mut Dice) -> Case {
    let Case { truth, sense, currency, solve } = draw_for_any_solver(dice);
    let limited = move |options: Options| solve(options.with_max_iterations(usize::MAX));
    Case { truth, sense, currency, solve: Box::new(limited) }
}
