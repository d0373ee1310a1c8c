//! Block-angular programs, linear or with whole blocks.

use std::ops::Range;

use cutplane_core::Partition;
use cutplane_solve::DantzigWolfe;

use super::draft::{Column, Draft};
use super::{Answer, Case, Dice};
use crate::simplex::solve_exactly;

pub fn draw_linear(dice: &mut Dice) -> Case {
    draw(dice, false)
}

pub fn draw_integer(dice: &mut Dice) -> Case {
    draw(dice, true)
}

fn draw(dice: &mut Dice, is_whole: bool) -> Case {
    let (links, count, height) = (dice.count(1, 3), dice.count(2, 4), dice.count(1, 2));
    let mut draft = Draft::new(links + count * height, dice);
    let mut blocks = Vec::new();
    for block in 0..count {
        let (rows, first) = (links + block * height..links + (block + 1) * height, draft.columns.len());
        (0..dice.count(1, 3)).for_each(|_| draft.add_column((0..links).chain(rows.clone()), is_whole, dice));
        blocks.push((rows, first..draft.columns.len()));
    }
    let marked = if is_whole { draft.columns.len() } else { 0 };
    (0..dice.count(0, 2)).for_each(|_| draft.add_column(0..links, false, dice));
    draft.close_rows(dice);
    draft.soften(0..if is_whole { links } else { draft.rows.len() }, dice);

    let plain = if is_whole { convexified(draft.plain(), &blocks) } else { draft.plain() };
    let model = draft.program().with_integer_columns((0..marked).collect()).unwrap();
    let partition = Partition::new((0..model.rows()).map(|row| Some(row.checked_sub(links)? / height)));
    let solve = move |options| {
        let answer = DantzigWolfe::new(&model, &partition).solve(&options)?;
        let cutplane_core::LpSolution { status, objective, bound, work, .. } = answer.solution;
        Ok(Answer { status, objective, bound, iterations: work.iterations, was_solved_whole: answer.was_solved_whole })
    };
    Case {
        truth: solve_exactly(&plain.program()),
        sense: draft.sense,
        currency: draft.currency,
        solve: Box::new(solve),
    }
}

/// The master over every whole point of each block. A block's first row becomes its convexity row.
fn convexified(mut draft: Draft, blocks: &[(Range<usize>, Range<usize>)]) -> Draft {
    let mut columns = draft.columns[blocks.last().unwrap().1.end..].to_vec();
    for (rows, own) in blocks {
        // Each point so far: its cost, and its activity in every row.
        let mut points = vec![(0.0, vec![0.0; draft.rows.len()])];
        for column in &draft.columns[own.clone()] {
            let moved = |(cost, activities): &(f64, Vec<f64>), value: f64| {
                let mut activities = activities.clone();
                column.entries.iter().for_each(|&(row, entry)| activities[row] += entry * value);
                (cost + column.cost * value, activities)
            };
            let values = column.bounds[0] as i32..=column.bounds[1] as i32;
            points = values.flat_map(|value| points.iter().map(move |point| moved(point, value.into()))).collect();
        }
        points.retain(|(_, at)| rows.clone().all(|row| (draft.rows[row][0]..=draft.rows[row][1]).contains(&at[row])));
        for (cost, activities) in points {
            let entries = activities.into_iter().enumerate().take(blocks[0].0.start).chain([(rows.start, 1.0)]);
            columns.push(Column { cost, bounds: [0.0, f64::INFINITY], entries: entries.collect(), unit: 1.0 });
        }
        draft.rows[rows.clone()].fill([0.0; 2]);
        draft.rows[rows.start] = [1.0; 2];
    }
    draft.columns = columns;
    draft
}
