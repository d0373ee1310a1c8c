//! Solves a multicommodity flow problem through its dual, and checks the flows on the network.

mod overload;

use cutplane_core::{FlowSolution, LinkCost, Network, Obstacle, Outcome, Problem, Progress, Status};
use cutplane_drivers::{Driver, ProximalSmooth};
use cutplane_oracles::{FlowOracle, PathTrees};
use cutplane_verify::{check_obstacle, check_prices, check_routes};
use ndarray::Array1;

use crate::budget::Budget;
use crate::checkpoint::Identity;
use crate::scaled::{Gap, Scaled};
use crate::{Method, Options, SolveError, oracle};
use overload::Watched;

/// Under linear costs the capacities give way by this share at first, so that demands that fill them fit as rounded.
const FIRST_GIVE: f64 = 1e-12;
/// After an overload within the tolerance, they give way by this many times as much as it, or as before.
const MORE_GIVE: f64 = 3.0;

/// Finds the cheapest flows that carry the demands of `network`.
///
/// The default method treats the links' costs exactly; the others approximate them by cuts. The flows, their cost,
/// the bound and any proof of infeasibility are all computed again from `network`.
///
/// ```
/// use cutplane_core::{Demand, Link, LinkCost, Network};
/// use cutplane_solve::{Options, solve_flows};
///
/// // The quick link takes 3 of the 5 units.
/// let links = vec![Link::new(1, 2, 3.0, 1.0), Link::new(1, 2, 9.0, 4.0)];
/// let network = Network::new(links, vec![Demand::new(1, 2, 5.0)])?.with_cost(LinkCost::Linear);
/// let solution = solve_flows(&network, &Options::default())?;
/// assert!((solution.objective.unwrap() - 11.0).abs() < 1e-4);
/// # Ok::<(), cutplane_solve::SolveError>(())
/// ```
pub fn solve_flows(network: &Network, options: &Options) -> Result<FlowSolution, SolveError> {
    options.apply(|| {
        if options.cutoff.is_some() {
            return Err(SolveError::BadOption("a flow problem takes no cutoff".into()));
        }
        let mut budget = Budget::new(options, || Identity::network(network))?;
        let mut oracle = FlowOracle::new(options.farm(PathTrees::new(network)?)?, options.method == Method::Auto);
        let mut problem = oracle.problem()?;
        if let Some(prices) = options.warm_multipliers("a flow problem", network.links().len())? {
            problem = problem.with_start(oracle.trees().surcharges(prices.view()))?;
        }
        let (mut give, tolerance) = (FIRST_GIVE, oracle::settings(options).tolerance);
        loop {
            let (mut solution, overload) = pursue(network, &problem, give, &mut oracle, &budget)?;
            budget.spent = budget.spent + solution.work;
            match overload.map(|overload| MORE_GIVE * overload.max(give)) {
                Some(more) if more < tolerance && network.cost() == LinkCost::Linear => give = more,
                _ => {
                    solution.work = budget.spent;
                    return Ok(solution);
                }
            }
        }
    })
}

/// The solution if linear capacities give way by the share `give`, and the share by which they are overloaded if so.
fn pursue(
    network: &Network,
    problem: &Problem,
    give: f64,
    oracle: &mut FlowOracle,
    budget: &Budget<'_>,
) -> Result<(FlowSolution, Option<f64>), SolveError> {
    let (units, options) = (oracle.units(), budget.options);
    let gap = Gap::new(options, units.objective);
    // No link carries more than all the demand, so a wider one is as good as one that takes twice that.
    let widest = 2.0 * oracle.trees().total_demand();
    let capacities = problem.linear().mapv(|rate| rate.max(-widest) * (1.0 + give));
    let eased = problem.clone().with_linear(capacities, 0.0)?;
    let driver = Scaled::new(&eased, &units, gap, &options.restarted(None), |problem, options| match options.method {
        Method::Auto => Ok(Box::new(ProximalSmooth::new(problem, oracle::settings(options))?)),
        _ => oracle::driver(problem, options),
    })?;
    let mut driver = Watched::new(Box::new(driver), oracle.trees(), give);
    if let Some(obstacle) = oracle.trees().unreachable() {
        return Ok((blocked(network, obstacle, &driver.outcome(Status::Infeasible)), None));
    }
    // The dual's value is the flows' bound, and its bound is their cost.
    let restate = |progress: &mut Progress| std::mem::swap(&mut progress.objective, &mut progress.bound);
    let journal = &mut budget.journal(problem, |form| form);
    loop {
        let mut outcome = budget.run(journal, &mut driver, oracle, restate)?;
        if let Some((lengths, overload)) = driver.overload() {
            return Ok((blocked(network, Obstacle::Overloaded(lengths), &outcome), Some(overload)));
        }
        let surcharges = outcome.point.iter().zip(problem.linear());
        outcome.point = Array1::from_iter(surcharges.map(|(&y, &rate)| if rate < -widest { 0.0 } else { y }));
        let solution = judge(network, oracle.trees(), &outcome, gap);
        if solution.status != Status::Stalled || !driver.sharpen() {
            return Ok((solution, None));
        }
    }
}

fn blocked(network: &Network, obstacle: Obstacle, outcome: &Outcome) -> FlowSolution {
    let mut solution = FlowSolution::new(Status::Stalled, outcome.method);
    solution.work = outcome.work;
    if check_obstacle(network, &obstacle).is_ok() {
        (solution.status, solution.obstacle) = (Status::Infeasible, Some(obstacle));
    }
    solution
}

/// What of `outcome` holds on `network`.
fn judge(network: &Network, trees: &PathTrees, outcome: &Outcome, gap: Gap) -> FlowSolution {
    let mut solution = FlowSolution::new(outcome.status, outcome.method);
    solution.work = outcome.work;
    let routes = FlowOracle::routes(network, &outcome.cut_weights);
    if let Ok((flows, cost)) = check_routes(network, &routes, gap.tolerance.relative) {
        (solution.routes, solution.flows, solution.objective) = (routes, Some(flows), Some(cost));
    }
    let prices = trees.prices(outcome.point());
    if let Ok(bound) = check_prices(network, prices.view()) {
        (solution.prices, solution.bound) = (Some(prices), Some(bound));
    }
    if gap.is_closed(solution.objective, solution.bound) {
        solution.status = Status::Optimal;
    } else if outcome.status.is_verdict() {
        solution.status = Status::Stalled;
    }
    solution
}
