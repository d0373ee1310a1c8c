//! Block-angular integer programs. The linking rows come first, and all blocks have as many rows.

use cutplane_core::Partition;
use cutplane_solve::{ModelOptions, Structure};

use super::super::draft::Draft;
use super::super::{Case, Dice};

pub fn draw_different(dice: &mut Dice) -> Case {
    let (links, count, height) = (dice.count(1, 3), dice.count(2, 3), dice.count(1, 2));
    let mut draft = general(links, count, height, dice);
    draft.close_rows(dice);
    finish(draft, links, height, dice)
}

pub fn draw_sharing(dice: &mut Dice) -> Case {
    let (links, count, height) = (dice.count(1, 2), dice.count(2, 3), dice.count(1, 2));
    let mut draft = general(links, count, height, dice);
    (0..dice.count(1, 2)).for_each(|_| draft.add_column(0..links + count * height, dice.chance(0.7), dice));
    draft.close_rows(dice);
    finish(draft, links, height, dice)
}

pub fn draw_identical(dice: &mut Dice) -> Case {
    let (links, height) = (dice.count(1, 3), dice.count(1, 2));
    let mut draft = general(links, 1, height, dice);
    draft.close_rows(dice);
    finish(repeated(draft, links, dice), links, height, dice)
}

pub fn draw_knapsacks(dice: &mut Dice) -> Case {
    let (links, count) = (dice.count(1, 3), dice.count(1, 3));
    let mut draft = Draft::new(links + count, dice);
    for row in links..links + count {
        for _ in 0..dice.count(2, 3) {
            if dice.chance(0.7) {
                draft.add_binary(0..links, dice)
            } else {
                draft.add_column(0..links, true, dice)
            }
            let weight = if dice.chance(0.1) { -dice.whole(1, 9) } else { dice.whole(1, 6) };
            draft.columns.last_mut().unwrap().entries.push((row, weight));
        }
    }
    draft.close_rows(dice);
    draft.rows[links..].fill_with(|| [f64::NEG_INFINITY, dice.whole(4, 16)]);
    finish(if count == 1 { repeated(draft, links, dice) } else { draft }, links, 1, dice)
}

fn general(links: usize, count: usize, height: usize, dice: &mut Dice) -> Draft {
    let mut draft = Draft::new(links + count * height, dice);
    for first in (links..).step_by(height).take(count) {
        for column in 0..dice.count(1, 3) {
            draft.add_column((0..links).chain(first..first + height), column == 0 || dice.chance(0.8), dice);
        }
    }
    draft
}

/// A few copies of the one block of `single`, whose linking rows ask for about as many times as much.
fn repeated(single: Draft, links: usize, dice: &mut Dice) -> Draft {
    let (mut draft, count) = (single.clone(), dice.count(2, 3));
    for _ in 1..count {
        let (shift, first) = (draft.rows.len() - links, draft.columns.len());
        draft.whole.extend(single.whole.iter().map(|column| first + column));
        draft.columns.extend_from_slice(&single.columns);
        let entries = draft.columns[first..].iter_mut().flat_map(|column| &mut column.entries);
        entries.filter(|entry| entry.0 >= links).for_each(|entry| entry.0 += shift);
        draft.rows.extend(&single.rows[links..]);
        draft.row_units.extend(&single.row_units[links..]);
    }
    for row in &mut draft.rows[..links] {
        let shift = dice.whole(-2, 2);
        *row = row.map(|bound| count as f64 * bound + shift);
    }
    draft
}

/// Gives the master some columns of its own.
fn finish(mut draft: Draft, links: usize, height: usize, dice: &mut Dice) -> Case {
    (0..dice.count(0, 2)).for_each(|_| draft.add_column(0..links, dice.chance(0.5), dice));
    draft.soften(0..links, dice);
    let partition = Partition::new((0..draft.rows.len()).map(|row| Some(row.checked_sub(links)? / height)));
    let mut choices = ModelOptions::default();
    choices.blocks = Some(Structure::Given(partition));
    super::linear(&draft, choices)
}
