//! Checks routes, prices and obstacles against a network. A row is a demand, and a column a link.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use cutplane_core::{ArcCost, Demand, Graph, Network, Obstacle, Route};
use ndarray::{Array1, ArrayView1};
use rayon::prelude::*;

use crate::rejection::check_form;
use crate::{Place, Rejection};

/// An overload must exceed this share of the capacity, which is far above the rounding of either sum.
const OVERLOAD: f64 = 1e-10;
/// What rounding may add to a bound, as a share of the two sums that cancel in it.
const ROUNDING: f64 = 1e-14;

fn costs(network: &Network) -> Result<Vec<ArcCost>, Rejection> {
    network.arc_costs().map_err(|_| Rejection::whole("a link's cost is negative or not finite", f64::INFINITY))
}

fn is_path(network: &Network, demand: &Demand, links: &[usize]) -> bool {
    let follow = |node: usize, &link: &usize| {
        let may_leave = node == demand.origin || node >= network.first_through_node();
        network.links().get(link).filter(|link| link.tail == node && may_leave).map(|link| link.head)
    };
    links.iter().try_fold(demand.origin, follow) == Some(demand.destination)
}

/// Checks that `routes` are paths that carry every demand within the capacities. Returns the links' flows and their cost.
pub fn check_routes(network: &Network, routes: &[Route], tolerance: f64) -> Result<(Array1<f64>, f64), Rejection> {
    let (costs, demands) = (costs(network)?, network.demands());
    let (mut flows, mut carried) = (Array1::zeros(costs.len()), vec![0.0; demands.len()]);
    for route in routes {
        if !(route.flow >= 0.0
            && demands.get(route.demand).is_some_and(|demand| is_path(network, demand, &route.links)))
        {
            return Err(Rejection::whole("a route is not a flow along a path of its demand", f64::INFINITY));
        }
        carried[route.demand] += route.flow;
        route.links.iter().for_each(|&link| flows[link] += route.flow);
    }
    let mut rejection = Rejection::none();
    for (row, (demand, carried)) in demands.iter().zip(carried).enumerate().filter(|(_, (demand, _))| demand.travels())
    {
        let error = (carried - demand.amount).abs();
        rejection.require(Place::Row(row), "the routes do not add up to the demand", error, demand.amount, tolerance);
    }
    let mut total = 0.0;
    for (link, (cost, &flow)) in costs.iter().zip(&flows).enumerate() {
        let value = cost.total(flow);
        let excess = if value.is_finite() { flow - cost.limit() } else { f64::INFINITY };
        rejection.require(Place::Column(link), "the flow exceeds the capacity", excess, cost.limit(), tolerance);
        total += value;
    }
    rejection.or((flows, total))
}

/// `Σ amount·distance` under `lengths`, none of which is negative.
fn transport(network: &Network, costs: &[ArcCost], lengths: &[f64]) -> f64 {
    let graph = Graph::new(network, costs);
    let mut demands: Vec<&Demand> = network.demands().iter().filter(|demand| demand.travels()).collect();
    demands.sort_by_key(|demand| demand.origin);
    let from_one_origin = |demands: &[&Demand]| -> f64 {
        let (origin, mut distances) = (graph.index(demands[0].origin), vec![f64::INFINITY; graph.numbers().len()]);
        let mut queue = BinaryHeap::from([Reverse((0, origin))]);
        distances[origin] = 0.0;
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance = f64::from_bits(bits);
            for &(link, head) in if distance == distances[node] { graph.exits(origin, node) } else { &[] } {
                if distance + lengths[link] < distances[head] {
                    distances[head] = distance + lengths[link];
                    queue.push(Reverse((distances[head].to_bits(), head)));
                }
            }
        }
        demands.iter().map(|demand| demand.amount * distances[graph.index(demand.destination)]).sum()
    };
    let sums: Vec<f64> = demands.par_chunk_by(|a, b| a.origin == b.origin).map(from_one_origin).collect();
    sums.iter().sum()
}

/// The lower bound that the links' `prices` prove: `Σ amount·distance − Σ g*(price)`.
pub fn check_prices(network: &Network, prices: ArrayView1<'_, f64>) -> Result<f64, Rejection> {
    let costs = costs(network)?;
    check_form(prices, costs.len())?;
    let conjugates: f64 =
        costs.iter().zip(prices).map(|(cost, price)| cost.conjugate((price - cost.base()).max(0.0))[0]).sum();
    if !conjugates.is_finite() || prices.iter().any(|&price| price < 0.0) {
        return Err(Rejection::whole("a price is one that no flow on its link has", f64::INFINITY));
    }
    // At prices far out, the difference would be rounding.
    let transport = transport(network, &costs, &prices.to_vec());
    Ok(transport - conjugates - ROUNDING * conjugates)
}

/// Checks that `obstacle` proves that `network` cannot carry its demands.
pub fn check_obstacle(network: &Network, obstacle: &Obstacle) -> Result<(), Rejection> {
    let costs = costs(network)?;
    let holds = match obstacle {
        Obstacle::Unreachable { demand, nodes } => network.demands().get(*demand).is_some_and(|demand| {
            let inside: HashSet<usize> = nodes.iter().copied().collect();
            let may_leave =
                |node| inside.contains(&node) && (node == demand.origin || node >= network.first_through_node());
            let mut open = network.links().iter().zip(&costs).filter(|(_, cost)| cost.limit() > 0.0);
            let is_closed = open.all(|(link, _)| !may_leave(link.tail) || inside.contains(&link.head));
            is_closed && demand.travels() && inside.contains(&demand.origin) && !inside.contains(&demand.destination)
        }),
        Obstacle::Overloaded(lengths) => {
            check_form(lengths.view(), costs.len())?;
            let priced = costs.iter().zip(lengths).filter(|(_, length)| **length != 0.0);
            let room: f64 = priced.map(|(cost, length)| cost.limit() * length).sum();
            lengths.iter().all(|&length| length >= 0.0)
                && transport(network, &costs, &lengths.to_vec()) > (1.0 + OVERLOAD) * room
        }
        _ => false,
    };
    if holds { Ok(()) } else { Err(Rejection::whole("the obstacle does not block the demands", f64::INFINITY)) }
}
