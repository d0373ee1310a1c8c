//! Integer programs in a box, whose rows only an oracle knows.

use cutplane_core::{Cut, OracleError, Problem, Query, Reply};
use cutplane_solve::branch_and_cut;
use ndarray::{Array1, Array2};

use super::super::draft::{Column, Draft};
use super::super::{Case, Dice};
use super::{answer_of, check_point, enumeration};

/// The oracle overlooks a violation this small.
const SLACK: f64 = 1e-9;

pub fn draw(dice: &mut Dice) -> Case {
    let (rows, count, has_component) = (dice.count(1, 3), dice.count(2, 5), dice.chance(0.5));
    let mut draft = Draft::new(rows + 1, dice);
    (0..count).for_each(|_| draft.add_column(0..=rows, true, dice));
    draft.whole.retain(|&column| column == 0 || dice.chance(0.8));
    draft.close_rows(dice);
    draft.rows.iter_mut().for_each(|row| *row = [row[0] - 0.5, row[1] + 0.5]);
    // The last row does not bind, but a component may charge for its distance from a target.
    let (target, weight) = (dice.whole(-5, 5), draft.sense.sign() * f64::from(has_component) * dice.whole(1, 4));
    draft.rows[rows] = [target; 2];
    let distance =
        |entry| Column { cost: weight, bounds: [0.0, f64::INFINITY], entries: vec![(rows, entry)], unit: 1.0 };
    draft.columns.extend([1.0, -1.0].map(distance));

    let (plain, currency, own) = (draft.plain().marked(), draft.currency, &draft.columns[..count]);
    let mut matrix = Array2::zeros((rows + 1, count));
    for (place, column) in own.iter().enumerate() {
        column.entries.iter().for_each(|&(row, entry)| matrix[(row, place)] = entry);
    }
    let [lower, upper] = [0, 1].map(|side| Array1::from_iter(own.iter().map(|column| column.bounds[side])));
    let problem = Problem::new(count).with_sense(draft.sense).with_components(has_component.into());
    let problem = problem.with_linear(Array1::from_iter(own.iter().map(|column| column.cost * currency)), 0.0);
    let problem = problem.unwrap().with_bounds(lower, upper).unwrap();

    let (truth, sense) = (enumeration::truth(&plain), draft.sense);
    let solve = move |options| {
        let mut oracle = |query: &Query| {
            let activities = matrix.dot(&query.point);
            let sides = (0..rows).flat_map(|row| [(row, -1.0, draft.rows[row][0]), (row, 1.0, draft.rows[row][1])]);
            let broken = sides.filter(|&(row, sign, bound)| sign * (activities[row] - bound) > SLACK);
            let cuts = Vec::from_iter(broken.map(|(row, sign, bound)| {
                let factor = sign * draft.row_units[row];
                Cut::feasibility(&matrix.row(row) * factor, bound * factor)
            }));
            let excess = activities[rows] - target;
            let slope = weight * currency * excess.signum();
            let is_valued = has_component && cuts.is_empty();
            Ok::<_, OracleError>(if is_valued {
                Reply::subgradient(slope * excess, &matrix.row(rows) * slope)
            } else {
                Reply::cuts(cuts)
            })
        };
        let found = branch_and_cut(&problem, &mut oracle, &draft.whole, &options)?;
        let excess = matrix.row(rows).dot(&found.point) - target;
        let point = found
            .objective
            .map(|_| found.point.iter().copied().chain([-excess, excess].map(|it| it.max(0.0))).collect());
        check_point(&plain, point, found.objective.map(|it| it / currency))?;
        Ok(answer_of((&found).into(), &[]))
    };
    Case { truth, sense, currency, solve: Box::new(solve) }
}
