//! Solves a multicommodity flow problem through its dual, and checks the flows on the network.

mod overload;

use std::borrow::Cow;

use cutplane_core::{
    FlowSolution, LinkCost, Network, Obstacle, Oracle, OracleError, Outcome, Problem, Progress, Status,
};
use cutplane_drivers::ProximalSmooth;
use cutplane_formats::write_flow_solution;
use cutplane_oracles::{FlowOracle, PathTrees};
use cutplane_verify::{check_obstacle, check_prices, check_routes};
use ndarray::Array1;

use crate::model::{Answer, Family, Job, ModelOptions, counts};
use crate::run::checkpoint::Identity;
use crate::run::scaled::{Gap, Scaled};
use crate::run::{Decision, Formulation, Run, Stop, Supervisor};
use crate::{Method, Options, SolveError, oracle};
use overload::{Overload, Watched};

/// Under linear costs the capacities give way by this share at first, so that demands that fill them fit as rounded.
const FIRST_GIVE: f64 = 1e-12;
/// After an overload within the tolerance, they give way by this many times as much as it.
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
        let mut supervisor = Supervisor::new(options, || identity(network))?;
        let oracle = FlowOracle::new(options.farm(PathTrees::new(network)?)?, options.method == Method::Auto);
        let mut problem = oracle.problem()?;
        if let Some(prices) = options.warm_multipliers("a flow problem", network.links().len())? {
            problem = problem.with_start(oracle.trees().surcharges(prices.view()))?;
        }
        let gap = Gap::new(options, oracle.units().objective);
        let mut flows = Flows { network, problem, gap, watched: Watched { oracle, give: FIRST_GIVE } };
        let run = flows.begin(&supervisor)?;
        let mut solution = match flows.watched.oracle.trees().unreachable() {
            Some(obstacle) => blocked(network, obstacle, &run.driver.outcome(Status::Infeasible)),
            None => supervisor.solve(&mut flows, run)?,
        };
        solution.work = supervisor.work();
        Ok(solution)
    })
}

struct Flows<'a> {
    network: &'a Network,
    problem: Problem,
    watched: Watched,
    gap: Gap,
}

impl Flows<'_> {
    /// No link carries more than all the demand, so a wider one is as good as one that takes twice that.
    fn widest(&self) -> f64 {
        2.0 * self.watched.oracle.trees().total_demand()
    }

    fn begin(&self, supervisor: &Supervisor<'_>) -> Result<Run, SolveError> {
        let capacities = self.problem.linear().mapv(|rate| rate.max(-self.widest()) * (1.0 + self.watched.give));
        let (eased, options) = (self.problem.clone().with_linear(capacities, 0.0)?, supervisor.options.restarted(None));
        let driver = Scaled::new(&eased, &self.watched.oracle.units(), self.gap, &options, |problem, options| {
            match options.method {
                Method::Auto => Ok(Box::new(ProximalSmooth::new(problem, oracle::settings(options))?)),
                _ => oracle::driver(problem, options),
            }
        })?;
        Ok(supervisor.begin(driver, &self.problem, |form| form))
    }
}

impl Formulation for Flows<'_> {
    type Solution = FlowSolution;

    fn oracle(&mut self) -> &mut dyn Oracle {
        &mut self.watched
    }

    /// The dual's value is the flows' bound, and its bound is their cost.
    fn restate(&self, progress: &mut Progress) {
        std::mem::swap(&mut progress.objective, &mut progress.bound);
    }

    fn is_finding(&self, error: &OracleError) -> bool {
        error.is::<Overload>()
    }

    fn check(
        &mut self,
        stop: Stop,
        mut outcome: Outcome,
        _: &mut Run,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Decision<FlowSolution>, SolveError> {
        if let Stop::Finding(finding) = stop
            && let Ok(overload) = finding.downcast::<Overload>()
        {
            self.watched.give = MORE_GIVE * overload.share;
            if self.watched.give < self.gap.tolerance.relative && self.network.cost() == LinkCost::Linear {
                return self.begin(supervisor).map(Decision::Restart);
            }
            return Ok(Decision::Accept(blocked(self.network, Obstacle::Overloaded(overload.lengths), &outcome)));
        }
        let surcharges = outcome.point.iter().zip(self.problem.linear());
        outcome.point = Array1::from_iter(surcharges.map(|(&y, &rate)| if rate < -self.widest() { 0.0 } else { y }));
        let solution = checked(self.network, self.watched.oracle.trees(), &outcome, self.gap);
        Ok(if solution.status == Status::Stalled { Decision::Sharpen } else { Decision::Accept }(solution))
    }
}

impl ModelOptions {
    /// `network` under the chosen cost and factors.
    pub fn priced<'a>(&self, network: &'a Network) -> Cow<'a, Network> {
        let mut priced = Cow::Borrowed(network);
        if self.toll_factor.or(self.distance_factor).is_some() || self.link_cost.is_some() {
            let network = self.toll_factor.into_iter().fold(network.clone(), Network::with_toll_factor);
            let network = self.distance_factor.into_iter().fold(network, Network::with_distance_factor);
            priced = Cow::Owned(self.link_cost.into_iter().fold(network, Network::with_cost));
        }
        priced
    }
}

impl Family for Network {
    fn takes(&self) -> &'static [&'static str] {
        &["link_cost", "toll_factor", "distance_factor"]
    }

    fn shared_identity(&self, choices: &ModelOptions, _: bool) -> Result<Option<Identity>, SolveError> {
        Ok(Some(identity(&choices.priced(self))))
    }

    fn answer(&self, job: &mut Job<'_>) -> Result<Answer<'_>, SolveError> {
        let network = job.choices.priced(self);
        let solution = solve_flows(&network, &job.options)?;
        let size = counts([(self.links().len(), "link"), (self.demands().len(), "demand")]);
        Ok(Answer::new((&solution).into(), size, solution, move |out, name, solution| {
            write_flow_solution(out, name, &network, solution)
        }))
    }
}

fn identity(model: &Network) -> Identity {
    Identity::new("a network", &[("links", model.links().len()), ("demands", model.demands().len())], |digest| {
        for (link, cost) in model.links().iter().zip(model.arc_costs().unwrap_or_default()) {
            let numbers = [link.capacity, link.free_flow_time, link.congestion, link.power, cost.base()];
            digest.counts([link.tail, link.head]).numbers(&numbers);
        }
        for demand in model.demands() {
            digest.counts([demand.origin, demand.destination]).numbers(&[demand.amount]);
        }
        let cost = [LinkCost::Bpr, LinkCost::Kleinrock, LinkCost::Linear].iter().position(|c| *c == model.cost());
        digest.counts(cost).counts([model.first_through_node()])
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
fn checked(network: &Network, trees: &PathTrees, outcome: &Outcome, gap: Gap) -> FlowSolution {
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
