//! Writing the solution of a multicommodity flow problem.

use std::io::{self, Write};

use cutplane_core::{FlowSolution, Network, Obstacle};
use serde_json::json;

use super::write::write_solution;

/// Writes the `solution` of the `network` called `name`, with numbers that read back to the same bits.
///
/// `links` follows the network's order, and a route names its links by their positions there, from zero.
pub fn write_flow_solution(
    writer: impl Write,
    name: &str,
    network: &Network,
    solution: &FlowSolution,
) -> io::Result<()> {
    let ends = |demand: usize| network.demands().get(demand).map(|demand| (demand.origin, demand.destination)).unzip();
    let links = network.links().iter().enumerate().map(|(index, link)| {
        let [flow, price] = [&solution.flows, &solution.prices].map(|values| values.as_ref()?.get(index));
        json!({ "tail": link.tail, "head": link.head, "flow": flow, "price": price })
    });
    let routes = solution.routes.iter().map(|route| {
        let (origin, destination) = ends(route.demand);
        json!({ "origin": origin, "destination": destination, "flow": route.flow, "links": route.links })
    });
    write_solution(writer, name, solution.status, solution.objective, solution.bound, |file| {
        file.field("link_cost", network.cost().name())?;
        file.list("links", (solution.flows.is_some() || solution.prices.is_some()).then_some(links))?;
        file.list("routes", solution.flows.is_some().then_some(routes))?;
        match &solution.obstacle {
            Some(Obstacle::Unreachable { demand, nodes }) => {
                let (origin, destination) = ends(*demand);
                file.field("unreachable", json!({ "origin": origin, "destination": destination, "nodes": nodes }))
            }
            Some(Obstacle::Overloaded(lengths)) => file.list("overload_lengths", Some(lengths)),
            _ => Ok(()),
        }
    })
}
