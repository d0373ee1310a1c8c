//! Solves a multicommodity flow problem through its dual, and checks the flows on the network.

mod overload;

use cutplane_core::{FlowSolution, Network, Obstacle, Outcome, Progress, Status};
use cutplane_drivers::{Driver, ProximalSmooth};
use cutplane_oracles::{FlowOracle, PathTrees};
use cutplane_verify::{check_obstacle, check_prices, check_routes};

use crate::budget::Budget;
use crate::checkpoint::Identity;
use crate::{Method, Options, SolveError, oracle};
use overload::Watched;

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
        let (settings, is_exact) = (oracle::settings(options), options.method == Method::Auto);
        if options.cutoff.is_some() {
            return Err(SolveError::BadOption("a flow problem takes no cutoff".into()));
        }
        let budget = Budget::new(options, || Identity::network(network))?;
        let mut oracle = FlowOracle::new(options.farm(PathTrees::new(network)?)?, is_exact);
        let mut problem = oracle.problem()?;
        if let Some(prices) = options.warm_multipliers("a flow problem", network.links().len())? {
            problem = problem.with_start(oracle.trees().surcharges(prices.view()))?;
        }
        let driver: Box<dyn Driver> = if is_exact {
            Box::new(ProximalSmooth::new(&problem, settings)?)
        } else {
            oracle::driver(&problem, &options.restarted(None))?
        };
        let mut driver = Watched::new(driver, oracle.trees());
        if let Some(obstacle) = oracle.trees().unreachable() {
            return Ok(blocked(network, obstacle, &driver.outcome(Status::Infeasible)));
        }
        // The dual's value is the flows' bound, and its bound is their cost.
        let restate = |progress: &mut Progress| std::mem::swap(&mut progress.objective, &mut progress.bound);
        let journal = &mut budget.journal(&problem, |form| form);
        loop {
            let outcome = budget.run(journal, &mut driver, &mut oracle, restate)?;
            if let Some(lengths) = driver.overload() {
                return Ok(blocked(network, Obstacle::Overloaded(lengths), &outcome));
            }
            let solution = judge(network, oracle.trees(), &outcome, settings.tolerance);
            if solution.status != Status::Stalled || !driver.sharpen() {
                return Ok(solution);
            }
        }
    })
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
fn judge(network: &Network, trees: &PathTrees, outcome: &Outcome, tolerance: f64) -> FlowSolution {
    let mut solution = FlowSolution::new(outcome.status, outcome.method);
    solution.work = outcome.work;
    let routes = FlowOracle::routes(network, &outcome.cut_weights);
    if let Ok((flows, cost)) = check_routes(network, &routes, tolerance) {
        (solution.routes, solution.flows, solution.objective) = (routes, Some(flows), Some(cost));
    }
    let prices = trees.prices(outcome.point());
    if let Ok(bound) = check_prices(network, prices.view()) {
        (solution.prices, solution.bound) = (Some(prices), Some(bound));
    }
    if solution.gap().is_some_and(|gap| gap <= tolerance) {
        solution.status = Status::Optimal;
    } else if outcome.status.is_verdict() {
        solution.status = Status::Stalled;
    }
    solution
}
