//! Networks that carry many commodities, and the flows that solve them.

mod cost;
mod graph;
mod solution;

pub use cost::{ArcCost, LinkCost};
pub use graph::Graph;
pub use solution::{FlowSolution, Obstacle, Route};

use crate::error::{ModelError, check_values};

/// A directed link between two nodes, which may have any numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The node at which it starts.
    pub tail: usize,
    /// The node at which it ends.
    pub head: usize,
    /// The capacity `c`, which may be infinite.
    pub capacity: f64,
    /// The time `t` that it takes when empty.
    pub free_flow_time: f64,
    /// The factor `B` of the BPR time `t·(1 + B·(x/c)ᵖ)`.
    pub congestion: f64,
    /// The power `p` of the BPR time.
    pub power: f64,
    /// Its length, which counts through the network's distance factor.
    pub length: f64,
    /// Its toll, which counts through the network's toll factor.
    pub toll: f64,
}

impl Link {
    /// A link with the customary `B = 0.15` and `p = 4`, and neither length nor toll.
    pub fn new(tail: usize, head: usize, capacity: f64, free_flow_time: f64) -> Self {
        Self { tail, head, capacity, free_flow_time, congestion: 0.15, power: 4.0, length: 0.0, toll: 0.0 }
    }

    /// Sets `B` and `p` of the BPR time.
    pub fn with_bpr(self, congestion: f64, power: f64) -> Self {
        Self { congestion, power, ..self }
    }

    /// Sets the length.
    pub fn with_length(self, length: f64) -> Self {
        Self { length, ..self }
    }

    /// Sets the toll.
    pub fn with_toll(self, toll: f64) -> Self {
        Self { toll, ..self }
    }
}

/// A commodity: an amount to be carried from one node to another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Demand {
    /// Where it starts.
    pub origin: usize,
    /// Where it ends.
    pub destination: usize,
    /// How much it is.
    pub amount: f64,
}

impl Demand {
    /// Asks for `amount` to go from `origin` to `destination`.
    pub fn new(origin: usize, destination: usize, amount: f64) -> Self {
        Self { origin, destination, amount }
    }

    /// Whether it uses any link: it is not zero, and leaves its origin.
    pub fn travels(&self) -> bool {
        self.amount > 0.0 && self.origin != self.destination
    }
}

/// A multicommodity flow problem: carry every demand along paths, at the least total cost of the links.
///
/// ```
/// use cutplane_core::{Demand, Link, LinkCost, Network};
///
/// let network = Network::new(vec![Link::new(1, 2, 10.0, 3.0)], vec![Demand::new(1, 2, 4.0)])?;
/// assert_eq!(network.with_cost(LinkCost::Linear).arc_costs()?[0].total(4.0), 12.0);
/// # Ok::<(), cutplane_core::ModelError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    links: Vec<Link>,
    demands: Vec<Demand>,
    cost: LinkCost,
    first_through_node: usize,
    toll_factor: f64,
    distance_factor: f64,
}

impl Network {
    /// A network with BPR times, in which paths may pass through every node.
    pub fn new(links: Vec<Link>, demands: Vec<Demand>) -> Result<Self, ModelError> {
        let is_amount = |value: f64| value >= 0.0 && value.is_finite();
        check_values("the capacities", links.iter().map(|link| &link.capacity), |value| value >= 0.0)?;
        check_values("the free-flow times", links.iter().map(|link| &link.free_flow_time), is_amount)?;
        check_values("the BPR factors", links.iter().map(|link| &link.congestion), is_amount)?;
        check_values("the BPR powers", links.iter().map(|link| &link.power), is_amount)?;
        check_values("the lengths", links.iter().map(|link| &link.length), f64::is_finite)?;
        check_values("the tolls", links.iter().map(|link| &link.toll), f64::is_finite)?;
        check_values("the demands", demands.iter().map(|demand| &demand.amount), is_amount)?;
        Ok(Self { links, demands, cost: LinkCost::Bpr, first_through_node: 0, toll_factor: 0.0, distance_factor: 0.0 })
    }

    /// Chooses what a link's flow costs.
    pub fn with_cost(self, cost: LinkCost) -> Self {
        Self { cost, ..self }
    }

    /// Lets nodes with lower numbers than `node` begin or end a path, but not lie inside one.
    pub fn with_first_through_node(self, node: usize) -> Self {
        Self { first_through_node: node, ..self }
    }

    /// Adds `factor` times a link's toll to the cost of each unit on it.
    pub fn with_toll_factor(self, factor: f64) -> Self {
        Self { toll_factor: factor, ..self }
    }

    /// Adds `factor` times a link's length to the cost of each unit on it.
    pub fn with_distance_factor(self, factor: f64) -> Self {
        Self { distance_factor: factor, ..self }
    }

    /// The links.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The commodities.
    pub fn demands(&self) -> &[Demand] {
        &self.demands
    }

    /// What a link's flow costs.
    pub fn cost(&self) -> LinkCost {
        self.cost
    }

    /// The lowest number of a node that may lie inside a path.
    pub fn first_through_node(&self) -> usize {
        self.first_through_node
    }

    /// The cost function of each link. It is an error if the factors make an empty link's cost negative or not finite.
    pub fn arc_costs(&self) -> Result<Vec<ArcCost>, ModelError> {
        let charge = |link: &Link| self.toll_factor * link.toll + self.distance_factor * link.length;
        let costs: Vec<ArcCost> = self.links.iter().map(|link| ArcCost::new(self.cost, link, charge(link))).collect();
        let bases: Vec<f64> = costs.iter().map(ArcCost::base).collect();
        check_values("the links' costs with tolls and distances", &bases, |base| base >= 0.0 && base.is_finite())?;
        Ok(costs)
    }
}
