//! A network's open links, listed by the node that they leave.

use super::{ArcCost, Network};

/// The adjacency of a [`Network`]. Its nodes are indexed from zero, in the order of their numbers.
#[derive(Debug, Clone)]
pub struct Graph {
    numbers: Vec<usize>,
    first_through: usize,
    starts: Vec<usize>,
    exits: Vec<(usize, usize)>,
}

impl Graph {
    /// The graph of the links that are open under these `costs`, on all nodes that a link or a demand names.
    pub fn new(network: &Network, costs: &[ArcCost]) -> Self {
        let links = network.links();
        let mut numbers: Vec<usize> = links.iter().flat_map(|link| [link.tail, link.head]).collect();
        numbers.extend(network.demands().iter().flat_map(|demand| [demand.origin, demand.destination]));
        numbers.sort_unstable();
        numbers.dedup();
        let index = |number: usize| numbers.partition_point(|&other| other < number);
        let mut open: Vec<usize> =
            (0..links.len()).zip(costs).filter(|(_, c)| c.limit() > 0.0).map(|(a, _)| a).collect();
        open.sort_by_key(|&link| links[link].tail);
        let start = |&number: &usize| open.partition_point(|&link| links[link].tail < number);
        Self {
            first_through: index(network.first_through_node()),
            starts: numbers.iter().map(start).chain([open.len()]).collect(),
            exits: open.iter().map(|&link| (link, index(links[link].head))).collect(),
            numbers,
        }
    }

    /// The number of each node.
    pub fn numbers(&self) -> &[usize] {
        &self.numbers
    }

    /// The index of the node with this `number`, which the network must name.
    pub fn index(&self, number: usize) -> usize {
        self.numbers.partition_point(|&other| other < number)
    }

    /// Each link by which a path from `origin` may leave `node`, with the index of its head.
    #[inline]
    pub fn exits(&self, origin: usize, node: usize) -> &[(usize, usize)] {
        if node < self.first_through && node != origin {
            &[]
        } else {
            &self.exits[self.starts[node]..self.starts[node + 1]]
        }
    }
}
