//! The answer to a multicommodity flow problem.

use ndarray::Array1;

use crate::{Status, Work, relative_gap};

/// A path, and how much of one demand takes it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The demand's position in the network, from zero.
    pub demand: usize,
    /// The links' positions, from the origin to the destination.
    pub links: Vec<usize>,
    /// The amount.
    pub flow: f64,
}

impl Route {
    /// Sends `flow` of `demand` along `links`.
    pub fn new(demand: usize, links: Vec<usize>, flow: f64) -> Self {
        Self { demand, links, flow }
    }
}

/// Why a network cannot carry its demands.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A demand has no path.
    Unreachable {
        /// Its position in the network, from zero.
        demand: usize,
        /// The numbers of some nodes, its origin among them but not its destination, that its paths cannot leave.
        nodes: Vec<usize>,
    },
    /// A length for each link, under which `Σ demand·distance` exceeds `Σ capacity·length`.
    Overloaded(Array1<f64>),
}

/// How a solve of a [`Network`](super::Network) ended. All of it has been checked on that network.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FlowSolution {
    /// Why it ended.
    pub status: Status,
    /// The cost of `flows`.
    pub objective: Option<f64>,
    /// The lower bound that `prices` prove.
    pub bound: Option<f64>,
    /// The flow on each link, if one was found that carries all demands within the capacities.
    pub flows: Option<Array1<f64>>,
    /// The paths whose flows add up to `flows`, in the order of their demands.
    pub routes: Vec<Route>,
    /// The price of each link: at the optimum its marginal cost, which under BPR is the travel time.
    pub prices: Option<Array1<f64>>,
    /// The proof, if the problem is infeasible.
    pub obstacle: Option<Obstacle>,
    /// The name of the method that ran.
    pub method: &'static str,
    /// The work that it did.
    pub work: Work,
}

impl FlowSolution {
    /// A solution that claims nothing.
    pub fn new(status: Status, method: &'static str) -> Self {
        let (routes, work) = (Vec::new(), Work::default());
        Self { status, objective: None, bound: None, flows: None, routes, prices: None, obstacle: None, method, work }
    }

    /// The [`relative_gap`], if there are both an objective and a bound.
    pub fn gap(&self) -> Option<f64> {
        Some(relative_gap(self.objective?, self.bound?))
    }
}
