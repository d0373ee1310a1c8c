//! The audit of a network's flows.

use cutplane_core::{FlowSolution, LinkCost, Network, Status};

use super::{CERTIFICATE, DUALS, Findings, OTHER_BOUND, OTHER_OBJECTIVE, POINT, check_forms, objective_unit};
use crate::{Place, Rejection, check_obstacle, check_prices, check_routes};

/// Checks all that `solution` claims about `network`. A row is a demand, and a column a link.
pub fn audit_flows(network: &Network, solution: &FlowSolution, tolerance: f64) -> Result<(), Rejection> {
    let FlowSolution { status, objective, bound, flows, routes, prices, obstacle, .. } = solution;
    check_forms([flows, prices].map(|vector| (vector.as_ref(), network.links().len())))?;
    let slowest = network.links().iter().map(|link| link.free_flow_time).fold(0.0, f64::max);
    let demand: f64 = network.demands().iter().map(|demand| demand.amount).sum();
    // Kleinrock's delay has no unit.
    let unit = if network.cost() == LinkCost::Kleinrock { 1.0 } else { objective_unit(demand * slowest) };
    let mut findings = Findings::of_bounded(*status, [*objective, *bound], unit, tolerance);
    findings.pair(objective.is_some(), flows.is_some(), POINT);
    findings.pair(bound.is_some(), prices.is_some(), DUALS);
    findings.pair(*status == Status::Infeasible, obstacle.is_some(), CERTIFICATE);
    findings.demand(flows.is_some() || routes.is_empty(), "there are routes but no flows");

    if let Some(stated) = flows
        && let Some((flows, cost)) = findings.passed(check_routes(network, routes, tolerance))
    {
        for (link, (&stated, &flow)) in stated.iter().zip(&flows).enumerate() {
            findings.restates(Place::Column(link), "its flow is not that of the routes", stated, flow, flow);
        }
        objective.iter().for_each(|&stated| findings.restates(Place::Whole, OTHER_OBJECTIVE, stated, cost, cost));
    }
    if let Some(proven) = prices.as_ref().and_then(|prices| findings.passed(check_prices(network, prices.view()))) {
        let size = proven.abs().max(unit);
        bound.iter().for_each(|&stated| findings.restates(Place::Whole, OTHER_BOUND, stated, proven, size));
    }
    if let Some(obstacle) = obstacle {
        findings.passed(check_obstacle(network, obstacle));
    }
    findings.0.or(())
}
