//! Multicommodity flow as an oracle: the Lagrangian dual in the links' prices.
//!
//! With `y ≥ 0` the surcharges on the congestible links, it maximises `Σₖ amountₖ·distanceₖ(base + y) − Σₐ gₐ*(base + yₐ)`.
//! Each demand is a component whose cuts are its paths, so the cuts' weights are the routes' shares.

mod trees;

use cutplane_core::{
    ArcCost, Cut, LinkCost, ModelError, Network, Normal, Oracle, OracleError, Problem, Query, Reply, Route, Sense,
    SmoothTerm, Spread, Tag, Units, power_of_two,
};
use ndarray::{Array1, ArrayView1};
use rayon::prelude::*;

use crate::Farm;
use trees::Path;
pub use trees::PathTrees;

/// No price may come to more than this many units, lest a method take it for a sign of divergence.
const MOST_PRICE: f64 = 1e12;

/// Prices every demand of a network by its shortest path.
pub struct FlowOracle {
    farm: Farm<PathTrees>,
    /// Whether each link's conjugate is a further component, rather than part of the smooth term.
    cuts_conjugates: bool,
}

/// `−Σₐ gₐ*(base + yₐ)`.
struct Conjugates(Vec<ArcCost>);

impl SmoothTerm for Conjugates {
    fn at(&self, variable: usize, y: f64) -> [f64; 3] {
        self.0[variable].conjugate(y).map(|value| -value)
    }

    fn domain(&self, _: usize) -> [f64; 2] {
        [0.0, f64::INFINITY]
    }
}

impl FlowOracle {
    /// An oracle on `farm`. For a method that does not `take_smooth_term`, it gives cuts for the links' costs too.
    pub fn new(farm: Farm<PathTrees>, take_smooth_term: bool) -> Self {
        Self { cuts_conjugates: !take_smooth_term && farm.blocks().cost != LinkCost::Linear, farm }
    }

    /// The paths that it prices.
    pub fn trees(&self) -> &PathTrees {
        self.farm.blocks()
    }

    /// The problem that it answers for.
    pub fn problem(&self) -> Result<Problem, ModelError> {
        let (trees, costs) = (self.trees(), self.trees().congestible().collect::<Vec<_>>());
        let problem = Problem::new(costs.len())
            .with_sense(Sense::Maximize)
            .with_components(trees.trips.len() + if self.cuts_conjugates { costs.len() } else { 0 })
            .with_bounds(vec![0.0; costs.len()], vec![f64::INFINITY; costs.len()])?;
        match trees.cost {
            LinkCost::Linear => problem.with_linear(costs.iter().map(|cost| -cost.limit()).collect::<Vec<_>>(), 0.0),
            _ if self.cuts_conjugates => Ok(problem),
            _ => Ok(problem.with_smooth_term(Conjugates(costs))),
        }
    }

    /// The units that balance the problem: a typical link's price, and what a typical demand pays there.
    pub fn units(&self) -> Units {
        let (trees, total) = (self.trees(), self.trees().total_demand());
        let price = Spread::typical_of(trees.costs.iter().map(ArcCost::base)).unwrap_or(1.0);
        let amount = Spread::typical_of(trees.trips.iter().map(|trip| trip.amount)).unwrap_or(1.0);
        // No link can cost much more than it would with all the demand.
        let dearest = trees.congestible().map(|cost| cost.total(total) / total).filter(|price| price.is_finite());
        let surcharge = power_of_two(dearest.fold(price, |unit, price| unit.max(price / MOST_PRICE)));
        let variables = trees.congestible().map(|_| surcharge).collect();
        Units { variables, rows: Array1::zeros(0), objective: power_of_two(price * amount) }
    }

    fn cut(trees: &PathTrees, component: usize, Path { distance, links }: Path) -> Result<Cut, OracleError> {
        let trip = &trees.trips[component];
        let mut slope: Vec<_> = links.iter().filter_map(|&link| Some((trees.variables[link]?, trip.amount))).collect();
        slope.sort_unstable_by_key(|entry| entry.0);
        let tag = Tag::encode(&(trip.demand, links))?;
        Ok(Cut::optimality(component, trip.amount * distance, Normal::Sparse(slope)).tagged(tag))
    }

    /// The routes of `network` that an outcome's cut `weights` stand for. Each demand's add up to its amount.
    pub fn routes(network: &Network, weights: &[(Tag, f64)]) -> Vec<Route> {
        let route =
            |(tag, weight): &(Tag, f64)| tag.decode().ok().map(|(demand, links)| Route::new(demand, links, *weight));
        let mut routes: Vec<Route> = weights.par_iter().filter_map(route).collect();
        routes.retain(|route| route.flow > 0.0 && route.demand < network.demands().len());
        routes.sort_by_key(|route| route.demand);
        for shares in routes.chunk_by_mut(|a, b| a.demand == b.demand) {
            let total: f64 = shares.iter().map(|route| route.flow).sum();
            shares
                .iter_mut()
                .for_each(|route| route.flow = route.flow / total * network.demands()[route.demand].amount);
        }
        routes
    }
}

impl Oracle for FlowOracle {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let prices = self.trees().prices(query.point.view()).to_vec();
        let paths: Vec<Path> = self.farm.evaluate(&prices)?.into_iter().flatten().collect();
        let trees = self.trees();
        let mut value: f64 = paths.iter().zip(&trees.trips).map(|(path, trip)| trip.amount * path.distance).sum();
        let cuts = paths.into_par_iter().enumerate().map(|(component, path)| Self::cut(trees, component, path));
        let mut cuts = cuts.collect::<Result<Vec<_>, _>>()?;
        if self.cuts_conjugates {
            for (variable, (cost, y)) in trees.congestible().zip(&query.point).enumerate() {
                let [conjugate, flow, _] = cost.conjugate(y.max(0.0));
                cuts.push(Cut::optimality(cuts.len(), -conjugate, Normal::Sparse(vec![(variable, -flow)])));
                value -= conjugate;
            }
        }
        Ok(Reply::cuts(cuts).with_value(value))
    }
}

impl PathTrees {
    /// The number of demands that travel. They are the first components.
    pub fn commodities(&self) -> usize {
        self.trips.len()
    }

    /// The sum of the demands that travel.
    pub fn total_demand(&self) -> f64 {
        self.trips.iter().map(|trip| trip.amount).sum()
    }

    /// The cost of each link that has a variable, in the variables' order.
    fn congestible(&self) -> impl Iterator<Item = ArcCost> {
        self.costs.iter().copied().filter(ArcCost::is_congestible)
    }

    /// The price of every link, at the `surcharges` of a query.
    pub fn prices(&self, surcharges: ArrayView1<'_, f64>) -> Array1<f64> {
        let price = |(cost, variable): (&ArcCost, &Option<usize>)| {
            cost.base() + variable.map_or(0.0, |i| surcharges[i].max(0.0))
        };
        self.costs.iter().zip(&self.variables).map(price).collect()
    }

    /// The surcharges under which the links come nearest to these `prices`.
    pub fn surcharges(&self, prices: ArrayView1<'_, f64>) -> Array1<f64> {
        let links = self.costs.iter().zip(prices).filter(|(cost, _)| cost.is_congestible());
        links.map(|(cost, price)| (price - cost.base()).max(0.0)).collect()
    }

    /// The links' cost functions.
    pub fn costs(&self) -> &[ArcCost] {
        &self.costs
    }
}
