//! The Lagrangian dual of a seeded set-covering problem.

use cutplane_core::{Cut, ModelError, Problem, Reply, Sense, Tag};
use rand::Rng;

use super::Example;
use super::planted::Draws;

/// How many partitions of the rows the planted fractional cover averages.
const PARTITIONS: usize = 6;
/// How many sets there are for each row, besides those of the partitions.
const DEAR_SETS: usize = 9;
/// How many rows a set has, unless they run out.
const SET_SIZES: std::ops::RangeInclusive<usize> = 3..=7;

/// Maximise L(u) = Σᵢ uᵢ + Σⱼ min(0, cⱼ − Σ_{i ∈ Sⱼ} uᵢ) over u ≥ 0. A cut's tag lists the sets that it takes.
///
/// The sets of a few partitions cost exactly their rows' planted prices, and the others more. The mean of the
/// partitions covers each row once, at the cost Σ uᵢ, which is therefore the optimum.
pub(super) fn dual(rows: usize, seed: u64) -> Result<Example, ModelError> {
    let mut draws = Draws::new(seed);
    // A fifth of the prices lie on their bound.
    let prices: Vec<f64> = draws.minimiser(rows).iter().map(|draw| (draw + 3.0).max(0.0)).collect();
    let price = |set: &[usize], prices: &[f64]| set.iter().map(|&row| prices[row]).sum::<f64>();
    let mut sets = Vec::new();
    for _ in 0..PARTITIONS {
        let mut left = draws.indices(rows, rows);
        while !left.is_empty() {
            let set = left.split_off(left.len().saturating_sub(draws.0.random_range(SET_SIZES)));
            sets.push((price(&set, &prices), set));
        }
    }
    for _ in 0..DEAR_SETS * rows {
        let size = draws.0.random_range(SET_SIZES);
        let set = draws.indices(size, rows);
        sets.push((price(&set, &prices) + draws.number(0.05..5.0), set));
    }
    let problem = Problem::new(rows).with_sense(Sense::Maximize);
    let problem = problem.with_bounds(vec![0.0; rows], vec![f64::INFINITY; rows])?;
    Ok(Example::new(problem, prices.iter().sum(), move |u| {
        let (mut value, mut slope, mut taken) = (u.iter().sum::<f64>(), vec![1.0; rows], Vec::new());
        for (index, (cost, set)) in sets.iter().enumerate() {
            let reduced_cost = cost - price(set, u);
            if reduced_cost < 0.0 {
                value += reduced_cost;
                set.iter().for_each(|&row| slope[row] -= 1.0);
                taken.push(index);
            }
        }
        Ok(Reply::cuts([Cut::optimality(0, value, slope).tagged(Tag::encode(&taken)?)]).with_value(value))
    }))
}
