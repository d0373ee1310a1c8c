//! The Dantzig–Wolfe bounds of cutting stock and generalised assignment, with their patterns.

use cutplane_core::{Assignment, CuttingSolution, CuttingStock, JobPattern, LagrangianSolution, Status};
use cutplane_oracles::{JobKnapsacks, RollKnapsack};
use ndarray::Array1;

use crate::checkpoint::Identity;
use crate::lagrangian::solve_relaxed;
use crate::{Options, SolveError};

/// Finds the Gilmore–Gomory bound of `model` and patterns that attain it, and rounds them to a plan that can be cut.
///
/// ```
/// use cutplane_core::CuttingStock;
/// use cutplane_solve::{Options, solve_cutting_stock};
///
/// // Three pieces of length 4, from rolls of length 10.
/// let solution = solve_cutting_stock(&CuttingStock::new(10, [(4, 3)])?, &Options::default())?;
/// assert!((solution.relaxation.bound.unwrap() - 1.5).abs() < 1e-5);
/// assert_eq!(solution.rolls(), Some(2));
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_cutting_stock(model: &CuttingStock, options: &Options) -> Result<CuttingSolution, SolveError> {
    let Some(knapsack) = RollKnapsack::new(model) else {
        let mut relaxation =
            options.apply(|| Ok(LagrangianSolution::new(Status::Infeasible, options.method.name())))?;
        relaxation.farkas_ray =
            Some(Array1::from_iter(model.sizes().iter().map(|&size| f64::from(size > model.capacity()))));
        return Ok(CuttingSolution::new(relaxation, None));
    };
    let mut solution = solve_relaxed(&knapsack, || Identity::cutting_stock(model), options)?;
    if let (Some(prices), Some(bound)) = (&mut solution.multipliers, &mut solution.bound) {
        *bound = knapsack.make_feasible(prices, *bound);
    }
    let mix = solution.primal.iter().flat_map(|mix| &mix.0).map(|(_, response, weight)| (response, *weight));
    let (patterns, plan) = knapsack.patterns(mix, solution.multipliers.as_ref().and_then(|prices| prices.as_slice()));
    Ok(CuttingSolution::new(solution.map(|_| patterns.clone()), Some(plan)))
}

/// Finds the bound of `model` that keeps each agent's knapsack whole, and patterns that attain it.
pub fn solve_assignment(
    model: &Assignment,
    options: &Options,
) -> Result<LagrangianSolution<Vec<JobPattern>>, SolveError> {
    Ok(solve_relaxed(&JobKnapsacks(model), || Identity::assignment(model), options)?.map(|mix| {
        let patterns = mix.0.into_iter().map(|(agent, response, share)| {
            JobPattern::new(agent, response.entries().map(|(job, _)| job).collect(), share)
        });
        let mut patterns: Vec<_> = patterns.collect();
        patterns.sort_by(|a, b| a.agent.cmp(&b.agent).then(b.share.total_cmp(&a.share)));
        patterns
    }))
}
