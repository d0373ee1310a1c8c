//! Writing the solution of a multicommodity flow problem.

use std::io::{self, Write};

use cutplane_core::{FlowSolution, Network, Obstacle};
use serde_json::json;

use super::write::{begin, end, write_field, write_list};

/// Writes the `solution` of the `network` called `name`, with numbers that read back to the same bits.
///
/// `links` follows the network's order, and a route names its links by their positions there, from zero.
pub fn write_flow_solution(
    writer: impl Write,
    name: &str,
    network: &Network,
    solution: &FlowSolution,
) -> io::Result<()> {
    let mut out = begin(writer, name, solution.status, solution.objective, solution.bound)?;
    write_field(&mut out, "link_cost", network.cost().name())?;
    let ends = |demand: usize| network.demands().get(demand).map(|demand| (demand.origin, demand.destination)).unzip();
    if solution.flows.is_some() || solution.prices.is_some() {
        let links = network.links().iter().enumerate().map(|(index, link)| {
            let [flow, price] = [&solution.flows, &solution.prices].map(|values| values.as_ref()?.get(index));
            json!({ "tail": link.tail, "head": link.head, "flow": flow, "price": price })
        });
        write_list(&mut out, "links", links)?;
    }
    if solution.flows.is_some() {
        let routes = solution.routes.iter().map(|route| {
            let (origin, destination) = ends(route.demand);
            json!({ "origin": origin, "destination": destination, "flow": route.flow, "links": route.links })
        });
        write_list(&mut out, "routes", routes)?;
    }
    match &solution.obstacle {
        Some(Obstacle::Unreachable { demand, nodes }) => {
            let (origin, destination) = ends(*demand);
            write_field(
                &mut out,
                "unreachable",
                json!({ "origin": origin, "destination": destination, "nodes": nodes }),
            )?;
        }
        Some(Obstacle::Overloaded(lengths)) => write_field(&mut out, "overload_lengths", lengths.to_vec())?,
        _ => {}
    }
    end(out)
}
