//! Integer programs with linking columns.

use cutplane_solve::{ModelOptions, Structure};

use super::super::draft::Draft;
use super::super::{Case, Dice};

/// Adds `count` columns on which a Benders master can decide, if the blocks have integer columns or else.
pub fn add_linking(draft: &mut Draft, rows: usize, count: usize, has_integer_blocks: bool, dice: &mut Dice) {
    for column in 0..count {
        if has_integer_blocks {
            draft.add_binary(0..rows, dice);
        } else {
            draft.add_column(0..rows, column == 0 || dice.chance(0.8), dice);
        }
    }
}

pub fn draw(dice: &mut Dice, has_integer_blocks: bool) -> Case {
    let (linking, own, count, height) = (dice.count(1, 4), dice.count(0, 1), dice.count(2, 3), dice.count(1, 2));
    let rows = own + count * height;
    let mut draft = Draft::new(rows, dice);
    add_linking(&mut draft, rows, linking, has_integer_blocks, dice);
    for first in (own..rows).step_by(height) {
        for _ in 0..dice.count(1, 3) {
            draft.add_column(first..first + height, has_integer_blocks && dice.chance(0.6), dice);
        }
    }
    draft.close_rows(dice);
    draft.soften(own..rows, dice);
    let mut choices = ModelOptions::default();
    choices.benders = Some(Structure::Given((0..linking).collect()));
    super::linear(&draft, choices)
}
