//! The units in which a model's entries, bounds and costs are all near one, whatever units it was written in.

use cutplane_core::LinearProgram;

/// The fit stops after this many passes, or once no logarithm moves by this much.
const MOST_PASSES: usize = 100;
const SETTLED: f64 = 0.02;

/// Powers of two, for each column and then each row.
pub(super) struct Units {
    /// The unit of its value or activity.
    pub of_value: Vec<f64>,
    /// The unit of the objective in its part of the model. Parts that share no row are independent programs.
    pub of_objective: Vec<f64>,
}

impl Units {
    pub fn of(model: &LinearProgram) -> Self {
        let (columns, count) = (model.columns(), model.columns() + model.rows());
        // Each entry asks that log(row's unit) − log(column's unit) = log|entry|.
        let mut links = vec![Vec::new(); count];
        for column in 0..columns {
            for (row, entry) in model.matrix().column(column).filter(|entry| entry.1 != 0.0) {
                let logarithm = entry.abs().log2();
                links[column].push((columns + row, -logarithm));
                links[columns + row].push((column, logarithm));
            }
        }
        let logarithms = fitted(&links);
        let (mut of_value, mut of_objective) = (vec![1.0; count], vec![1.0; count]);
        for part in parts(&links) {
            // Only a bound that keeps zero out can force a contradiction, and none of those stands for infinity.
            let sizes = |inwards: f64| {
                let sides = part.iter().flat_map(|&k| [(k, bounds(model, k)[0]), (k, -bounds(model, k)[1])]);
                finite_in_order(sides.map(|(k, side)| (inwards * side).log2() - logarithms[k]))
            };
            let shift = median(&sizes(1.0)).or_else(|| sizes(-1.0).first().copied()).unwrap_or(0.0);
            part.iter().for_each(|&k| of_value[k] = power_of_two(logarithms[k] + shift));
            let costs = part.iter().filter(|&&k| k < columns).map(|&k| (model.costs()[k] * of_value[k]).abs().log2());
            let unit = power_of_two(median(&finite_in_order(costs)).unwrap_or(0.0));
            part.iter().for_each(|&k| of_objective[k] = unit);
        }
        Self { of_value, of_objective }
    }
}

/// The bounds of a column, or after those of a row.
pub(super) fn bounds(model: &LinearProgram, index: usize) -> [f64; 2] {
    match index.checked_sub(model.columns()) {
        None => [model.column_lower()[index], model.column_upper()[index]],
        Some(row) => [model.row_lower()[row], model.row_upper()[row]],
    }
}

/// The least-squares fit of Curtis and Reid (1972), by Gauss–Seidel passes.
fn fitted(links: &[Vec<(usize, f64)>]) -> Vec<f64> {
    let mut logarithms = vec![0.0; links.len()];
    for _ in 0..MOST_PASSES {
        let mut largest_move: f64 = 0.0;
        for (k, links) in links.iter().enumerate().filter(|(_, links)| !links.is_empty()) {
            let mean =
                links.iter().map(|&(other, offset)| logarithms[other] + offset).sum::<f64>() / links.len() as f64;
            largest_move = largest_move.max((mean - std::mem::replace(&mut logarithms[k], mean)).abs());
        }
        if largest_move < SETTLED {
            break;
        }
    }
    logarithms
}

/// The connected components.
fn parts(links: &[Vec<(usize, f64)>]) -> Vec<Vec<usize>> {
    let (mut is_seen, mut parts) = (vec![false; links.len()], Vec::new());
    for first in 0..links.len() {
        let (mut part, mut pending) = (Vec::new(), vec![first]);
        while let Some(k) = pending.pop() {
            if !std::mem::replace(&mut is_seen[k], true) {
                part.push(k);
                pending.extend(links[k].iter().map(|link| link.0));
            }
        }
        parts.extend((!part.is_empty()).then_some(part));
    }
    parts
}

fn finite_in_order(logarithms: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut finite: Vec<f64> = logarithms.filter(|logarithm| logarithm.is_finite()).collect();
    finite.sort_by(f64::total_cmp);
    finite
}

fn median(ordered: &[f64]) -> Option<f64> {
    ordered.get(ordered.len() / 2).copied()
}

fn power_of_two(logarithm: f64) -> f64 {
    logarithm.round().clamp(-400.0, 400.0).exp2()
}
