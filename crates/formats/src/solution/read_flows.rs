//! Reading the solution of a multicommodity flow problem back.

use std::collections::HashMap;

use cutplane_core::{FlowSolution, LinkCost, Network, Obstacle, Route};
use serde::de::Error;
use serde::{Deserialize, Deserializer};

use super::SavedSolution;
use crate::error::quoted;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Flows {
    pub links: Option<Vec<SavedLink>>,
    pub routes: Option<Vec<SavedRoute>>,
    pub unreachable: Option<Unreachable>,
    pub overload_lengths: Option<Vec<f64>>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(expecting = "a link")]
pub(super) struct SavedLink {
    tail: Option<usize>,
    head: Option<usize>,
    flow: Option<f64>,
    pub price: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(expecting = "a route")]
pub(super) struct SavedRoute {
    origin: usize,
    destination: usize,
    flow: f64,
    links: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(expecting = "an origin, a destination and nodes")]
pub(super) struct Unreachable {
    origin: usize,
    destination: usize,
    nodes: Vec<usize>,
}

pub(super) fn link_cost<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<LinkCost>, D::Error> {
    let Some(name) = Option::<String>::deserialize(deserializer)? else { return Ok(None) };
    let known = [LinkCost::Bpr, LinkCost::Kleinrock, LinkCost::Linear].into_iter().find(|cost| cost.name() == name);
    known.map(Some).ok_or_else(|| D::Error::custom(format_args!("there is no link cost {}", quoted(name))))
}

impl SavedSolution {
    /// What [`write_flow_solution`](crate::write_flow_solution) was given. `None` if the file names links or trips that
    /// are not those of `network`, or has two obstacles.
    ///
    /// The file does not tell repeated trips apart, so they share each of their routes in proportion.
    pub fn flow_solution(&self, network: &Network) -> Option<FlowSolution> {
        let mut solution = FlowSolution::new(self.status, "");
        (solution.objective, solution.bound) = (self.objective, self.bound);
        if let Some(links) = &self.flows.links {
            let ends = network.links().iter().map(|link| (Some(link.tail), Some(link.head)));
            if !links.iter().map(|link| (link.tail, link.head)).eq(ends) {
                return None;
            }
            solution.flows = links.iter().map(|link| link.flow).collect();
            solution.prices = self.link_prices.clone();
        }
        let mut trips: HashMap<_, Vec<_>> = HashMap::new();
        for (index, demand) in network.demands().iter().enumerate().filter(|(_, demand)| demand.travels()) {
            trips.entry((demand.origin, demand.destination)).or_default().push((index, demand.amount));
        }
        for route in self.flows.routes.iter().flatten() {
            let sharing = trips.get(&(route.origin, route.destination))?;
            let total: f64 = sharing.iter().map(|(_, amount)| amount).sum();
            let part =
                |&(demand, amount): &(usize, f64)| Route::new(demand, route.links.clone(), amount / total * route.flow);
            solution.routes.extend(sharing.iter().map(part));
        }
        solution.obstacle = match (&self.flows.unreachable, &self.flows.overload_lengths) {
            (Some(Unreachable { origin, destination, nodes }), None) => {
                Some(Obstacle::Unreachable { demand: trips.get(&(*origin, *destination))?[0].0, nodes: nodes.clone() })
            }
            (None, lengths) => lengths.clone().map(|lengths| Obstacle::Overloaded(lengths.into())),
            (Some(_), Some(_)) => return None,
        };
        Some(solution)
    }
}
