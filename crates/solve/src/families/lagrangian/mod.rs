//! Lagrangian bounds, with the primal point that the cuts' weights recover.

mod dual;
mod mix;

use std::collections::BTreeMap;

use cutplane_core::{Cities, LagrangianSolution, TourEdge, WarmStart};
use cutplane_formats::write_tour_solution;
use cutplane_oracles::{LotPlan, LotSizing, OneTrees, Relaxation, Relaxed, RelaxedRow};
use ndarray::Array1;

use crate::model::{Answer, Family, Job};
use crate::run::checkpoint::{Identity, Replies};
use crate::{Options, SolveError};
pub(crate) use dual::solve_relaxed;
pub(crate) use mix::Mix;

/// Finds the best Lagrangian bound of `relaxation`, and a point for each block that mixes its solver's responses.
///
/// A cutoff in the `options` ends the run once the bound shows that nothing better than it exists.
///
/// ```
/// use cutplane_core::{Sense, SparseMatrix};
/// use cutplane_solve::{BlockResponse, Options, Relaxation, RelaxedRow, solve_lagrangian};
///
/// // max 6·x₀ + 4·x₁ over binary x, with the row 3·x₀ + 4·x₁ ≤ 5 relaxed
/// let mut relaxation = Relaxation::new(Sense::Maximize, [RelaxedRow::AtMost(5.0)])?;
/// relaxation.add_block(vec![6.0, 4.0], SparseMatrix::from_columns(1, [[(0, 3.0)], [(0, 4.0)]])?, |profits| {
///     Ok(vec![BlockResponse::point(profits.iter().map(|&profit| f64::from(profit > 0.0)))])
/// })?;
/// let solution = solve_lagrangian(&relaxation, &Options::default())?;
/// assert!((solution.bound.unwrap() - 8.0).abs() < 1e-5);
/// assert!((solution.primal.unwrap()[0][1] - 0.5).abs() < 1e-5);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_lagrangian(
    relaxation: &Relaxation<'_>,
    options: &Options,
) -> Result<LagrangianSolution<Vec<Array1<f64>>>, SolveError> {
    Ok(solve_relaxed(relaxation, || identity(relaxation), options)?.map(|mix| {
        let mut blocks: Vec<_> = relaxation.block_sizes().map(Array1::zeros).collect();
        mix.entries().for_each(|(block, variable, value)| blocks[block][variable] += value);
        blocks
    }))
}

/// Finds the Held–Karp bound on a tour of `cities`, and a fractional tour of that length, as a mix of 1-trees.
pub fn solve_held_karp(cities: &Cities, options: &Options) -> Result<LagrangianSolution<Vec<TourEdge>>, SolveError> {
    let trees = OneTrees::new(cities);
    let start = options.warm_multipliers("the Held–Karp bound", cities.count())?;
    let start = start.map(|prices| WarmStart::default().with_multipliers(trees.multipliers(prices.to_vec())));
    let mut solution = solve_relaxed(&trees, || tour_identity(cities), &options.restarted(start))?;
    solution.multipliers = solution.multipliers.map(|multipliers| trees.city_prices(&multipliers.to_vec()).into());
    Ok(solution.map(|mix| {
        let mut edges = BTreeMap::new();
        mix.entries().for_each(|(_, edge, value)| *edges.entry(edge).or_insert(0.0) += value);
        edges.into_iter().map(|(edge, value)| TourEdge::new(trees.ends(edge), f64::min(value, 1.0))).collect()
    }))
}

/// Finds the bound of `model` with its capacities relaxed, and for each item a mix of plans that together fit them.
pub fn solve_lot_sizing(model: &LotSizing, options: &Options) -> Result<LagrangianSolution<Vec<LotPlan>>, SolveError> {
    let solution = solve_lagrangian(&model.relaxation()?, options)?;
    Ok(solution.map(|blocks| blocks.iter().map(|values| LotPlan::from_block(values.view())).collect()))
}

impl Family for Cities {
    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let (solution, size) = (solve_held_karp(self, &job.options)?, format!("{} cities", self.count()));
        Ok(Answer::new((&solution).into(), size, solution, |out, name, solution| {
            write_tour_solution(out, name, solution)
        }))
    }
}

fn identity(model: &Relaxation<'_>) -> Identity {
    let rows = Relaxed::rows(model);
    Identity::new("a Lagrangian relaxation", &[("rows", rows.len()), ("blocks", Relaxed::blocks(model))], |digest| {
        for row in &rows {
            let sides = [matches!(row, RelaxedRow::AtMost(_)), matches!(row, RelaxedRow::AtLeast(_))];
            digest.counts(sides.map(usize::from)).numbers(&[row.rhs()]);
        }
        for (block, size) in model.block_sizes().enumerate() {
            for variable in 0..size {
                let cost = model.column(block, variable, |row, entry| _ = digest.counts([row]).numbers(&[entry]));
                digest.numbers(&[cost]);
            }
        }
        digest.counts(model.block_sizes()).numbers(&[Relaxed::sense(model).sign()])
    })
    .answered_by(Replies::Oracle)
}

fn tour_identity(model: &Cities) -> Identity {
    Identity::new("a tour", &[("cities", model.count())], |digest| {
        let (metric, numbers) = model.definition();
        digest.counts(metric.map(|metric| metric as usize)).numbers(numbers)
    })
}
