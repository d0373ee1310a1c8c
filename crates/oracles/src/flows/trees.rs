//! One shortest-path tree for each origin, by Dijkstra's method.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use cutplane_core::{ArcCost, Blocks, Graph, LinkCost, ModelError, Network, Obstacle, OracleError};
use cutplane_linalg::deadline;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Each chunk keeps arrays as long as the nodes, so origins share chunks beyond this many.
const MAX_CHUNKS: usize = 256;
/// A link in Dijkstra's search takes about as long as this many operations in a factor.
const SEARCH_FLOPS: f64 = 100.0;

/// The shortest paths of a network's demands, as blocks of origins.
#[derive(Debug)]
pub struct PathTrees {
    pub(super) cost: LinkCost,
    pub(super) costs: Vec<ArcCost>,
    /// The variable of each congestible link.
    pub(super) variables: Vec<Option<usize>>,
    /// The demands that travel, by origin.
    pub(super) trips: Vec<Trip>,
    origins: Vec<Range<usize>>,
    graph: Graph,
}

/// A demand, with its ends as indices of the graph.
#[derive(Debug)]
pub(super) struct Trip {
    pub demand: usize,
    pub amount: f64,
    origin: usize,
    destination: usize,
}

/// A demand's shortest path.
#[derive(Debug, Serialize, Deserialize)]
pub struct Path {
    pub(super) distance: f64,
    pub(super) links: Vec<usize>,
}

/// The origins of a chunk, and room for a tree.
#[derive(Debug)]
pub struct Tree {
    origins: Range<usize>,
    distances: Vec<f64>,
    /// The link into each node, and its tail.
    parents: Vec<(usize, usize)>,
    /// Distances are never negative, so they order like their bits.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    is_wanted: Vec<bool>,
}

impl PathTrees {
    /// The trees of `network`.
    pub fn new(network: &Network) -> Result<Self, ModelError> {
        let costs = network.arc_costs()?;
        let graph = Graph::new(network, &costs);
        let mut trips = Vec::new();
        for (demand, ends) in network.demands().iter().enumerate().filter(|(_, demand)| demand.travels()) {
            let (origin, destination) = (graph.index(ends.origin), graph.index(ends.destination));
            trips.push(Trip { demand, amount: ends.amount, origin, destination });
        }
        trips.sort_by_key(|trip| trip.origin);
        let (mut end, mut variables) = (0, 0..);
        let span = |same: &[Trip]| {
            end += same.len();
            end - same.len()..end
        };
        let origins = trips.chunk_by(|a, b| a.origin == b.origin).map(span).collect();
        let variables = costs.iter().map(|cost| if cost.is_congestible() { variables.next() } else { None }).collect();
        Ok(Self { cost: network.cost(), costs, variables, trips, origins, graph })
    }

    /// The proof that some demand has no path, if one has none.
    pub fn unreachable(&self) -> Option<Obstacle> {
        self.origins.par_iter().find_map_first(|span| {
            let (trips, numbers) = (&self.trips[span.clone()], self.graph.numbers());
            let (origin, mut is_reached) = (trips[0].origin, vec![false; numbers.len()]);
            let mut stack = vec![origin];
            is_reached[origin] = true;
            while let Some(node) = stack.pop() {
                let heads = self.graph.exits(origin, node).iter().map(|&(_, head)| head);
                stack.extend(heads.filter(|&head| !std::mem::replace(&mut is_reached[head], true)));
            }
            let demand = trips.iter().find(|trip| !is_reached[trip.destination])?.demand;
            let nodes = numbers.iter().zip(is_reached).filter_map(|(&number, is_reached)| is_reached.then_some(number));
            Some(Obstacle::Unreachable { demand, nodes: nodes.collect() })
        })
    }
}

impl Tree {
    /// Grows the tree of the `trips`' common origin until it holds all their destinations.
    fn grow(&mut self, graph: &Graph, prices: &[f64], trips: &[Trip]) {
        let origin = trips[0].origin;
        let mut left =
            trips.iter().filter(|trip| !std::mem::replace(&mut self.is_wanted[trip.destination], true)).count();
        self.distances.fill(f64::INFINITY);
        self.distances[origin] = 0.0;
        self.queue.clear();
        self.queue.push(Reverse((0, origin)));
        while left > 0
            && let Some(Reverse((bits, node))) = self.queue.pop()
        {
            let distance = f64::from_bits(bits);
            if distance > self.distances[node] {
                continue;
            }
            left -= usize::from(std::mem::take(&mut self.is_wanted[node]));
            for &(link, head) in graph.exits(origin, node) {
                let further = distance + prices[link];
                if further < self.distances[head] {
                    (self.distances[head], self.parents[head]) = (further, (link, node));
                    self.queue.push(Reverse((further.to_bits(), head)));
                }
            }
        }
    }

    fn path(&self, trip: &Trip) -> Result<Path, OracleError> {
        let (distance, mut links, mut node) = (self.distances[trip.destination], Vec::new(), trip.destination);
        if !distance.is_finite() {
            return Err(format!("demand {} has no path of finite length", trip.demand).into());
        }
        while node != trip.origin {
            links.push(self.parents[node].0);
            node = self.parents[node].1;
        }
        links.reverse();
        Ok(Path { distance, links })
    }
}

impl Blocks for PathTrees {
    type Chunk = Tree;
    /// The price of each link.
    type Request = Vec<f64>;
    type Answer = Vec<Path>;

    fn chunks(&self) -> usize {
        self.origins.len().min(MAX_CHUNKS)
    }

    fn load(&self, index: usize) -> Result<Tree, OracleError> {
        let (nodes, start) = (self.graph.numbers().len(), |index| index * self.origins.len() / self.chunks());
        Ok(Tree {
            origins: start(index)..start(index + 1),
            distances: vec![0.0; nodes],
            parents: vec![(0, 0); nodes],
            queue: BinaryHeap::new(),
            is_wanted: vec![false; nodes],
        })
    }

    fn evaluate(&self, tree: &mut Tree, prices: &Vec<f64>) -> Result<Vec<Path>, OracleError> {
        let mut paths = Vec::new();
        for span in &self.origins[tree.origins.clone()] {
            if deadline::stops(SEARCH_FLOPS * (prices.len() * self.origins.len()) as f64) {
                return Err("the search for paths was cut short".into());
            }
            let trips = &self.trips[span.clone()];
            tree.grow(&self.graph, prices, trips);
            for trip in trips {
                paths.push(tree.path(trip)?);
            }
        }
        Ok(paths)
    }
}
