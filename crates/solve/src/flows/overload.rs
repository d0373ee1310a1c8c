//! Ends a run as soon as a query's prices show that the capacities cannot carry the demands.
//!
//! Flows within the capacities have `Σ amount·distance ≤ Σ capacity·length` under any lengths. If there are none, the
//! dual rises without end along surcharges that break this.

use cutplane_core::{ArcCost, CutKind, Outcome, Progress, Reply, Status};
use cutplane_drivers::{Driver, Fault, Step};
use cutplane_oracles::PathTrees;
use ndarray::Array1;

/// An overload counts from this share of the capacity, which leaves the checker a margin.
const MARGIN: f64 = 1e-9;

/// A driver, and a watch on the replies that it is told.
pub(super) struct Watched {
    driver: Box<dyn Driver>,
    costs: Vec<ArcCost>,
    commodities: usize,
    /// What the demands pay at most on the links without a limit, were they to use them all.
    unlimited: f64,
    lengths: Option<Array1<f64>>,
}

impl Watched {
    pub fn new(driver: Box<dyn Driver>, trees: &PathTrees) -> Self {
        let free: f64 = trees.costs().iter().filter(|cost| cost.limit().is_infinite()).map(ArcCost::base).sum();
        let (costs, unlimited) = (trees.costs().to_vec(), free * trees.total_demand());
        Self { driver, costs, commodities: trees.commodities(), unlimited, lengths: None }
    }

    /// The lengths that prove an overload, if some were seen.
    pub fn overload(&mut self) -> Option<Array1<f64>> {
        self.lengths.take()
    }

    /// The prices at `surcharges` of the links that have a limit, if `reply` shows an overload under them.
    fn lengths(&self, surcharges: &Array1<f64>, reply: &Reply) -> Option<Array1<f64>> {
        let (mut surcharges, mut room) = (surcharges.iter(), self.unlimited);
        let mut length = |cost: &ArcCost| {
            let surcharge = if cost.is_congestible() { surcharges.next().map_or(0.0, |y| y.max(0.0)) } else { 0.0 };
            if cost.limit().is_infinite() {
                return 0.0;
            }
            room += cost.limit() * (cost.base() + surcharge);
            cost.base() + surcharge
        };
        let lengths = self.costs.iter().map(&mut length).collect();
        let paid = reply.cuts.iter().map(|cut| match cut.kind {
            CutKind::Optimality { component, value, .. } if component < self.commodities => value,
            _ => 0.0,
        });
        (paid.sum::<f64>() > (1.0 + MARGIN) * room).then_some(lengths)
    }
}

impl Driver for Watched {
    fn ask(&self) -> Step {
        if self.lengths.is_some() { Step::Done(Status::Infeasible) } else { self.driver.ask() }
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        let Step::Ask(query) = self.ask() else { return Ok(()) };
        self.lengths = self.lengths(&query.point, &reply);
        if self.lengths.is_some() { Ok(()) } else { self.driver.tell(reply) }
    }

    fn progress(&self) -> Progress {
        let mut progress = self.driver.progress();
        progress.work.oracle_calls += usize::from(self.lengths.is_some());
        progress.work.iterations += usize::from(self.lengths.is_some());
        progress
    }

    fn outcome(&self, status: Status) -> Outcome {
        let mut outcome = self.driver.outcome(status);
        outcome.work = self.progress().work;
        outcome
    }

    fn sharpen(&mut self) -> bool {
        self.driver.sharpen()
    }
}
