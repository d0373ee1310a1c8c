//! Ends a run as soon as a query's prices show that the capacities cannot carry the demands.
//!
//! Flows within the capacities have `Σ amount·distance ≤ Σ capacity·length` under any lengths. If there are none, the
//! dual rises without end along surcharges that break this.

use cutplane_core::{ArcCost, CutKind, Outcome, Progress, Reply, Snapshot, Status};
use cutplane_drivers::{Driver, Fault, RestoreError, Step};
use cutplane_oracles::PathTrees;
use ndarray::Array1;

/// A driver, and a watch on the replies that it is told.
pub(super) struct Watched {
    driver: Box<dyn Driver>,
    costs: Vec<ArcCost>,
    commodities: usize,
    total_demand: f64,
    /// An overload counts from this share of the capacity.
    give: f64,
    lengths: Option<(Array1<f64>, f64)>,
}

impl Watched {
    pub fn new(driver: Box<dyn Driver>, trees: &PathTrees, give: f64) -> Self {
        let (costs, total_demand) = (trees.costs().to_vec(), trees.total_demand());
        Self { driver, costs, commodities: trees.commodities(), total_demand, give, lengths: None }
    }

    /// The lengths that prove an overload, if some were seen, and its share of the capacity.
    pub fn overload(&mut self) -> Option<(Array1<f64>, f64)> {
        self.lengths.take()
    }

    /// The prices at `surcharges` of the links that have a limit, if `reply` shows an overload under them.
    fn lengths(&self, surcharges: &Array1<f64>, reply: &Reply) -> Option<(Array1<f64>, f64)> {
        let (mut surcharges, mut room) = (surcharges.iter(), 0.0);
        let mut length = |cost: &ArcCost| {
            let surcharge = if cost.is_congestible() { surcharges.next().map_or(0.0, |y| y.max(0.0)) } else { 0.0 };
            // A link that can take all the demand gets length zero, which saves the demands at most its price each.
            let (price, is_limited) = (cost.base() + surcharge, cost.limit() <= self.total_demand);
            room += price * if is_limited { cost.limit() } else { self.total_demand };
            if is_limited { price } else { 0.0 }
        };
        let lengths = self.costs.iter().map(&mut length).collect();
        let paid = reply.cuts.iter().map(|cut| match cut.kind {
            CutKind::Optimality { component, value, .. } if component < self.commodities => value,
            _ => 0.0,
        });
        let overload = paid.sum::<f64>() / room - 1.0;
        (overload > self.give).then_some((lengths, overload))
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

    /// The reply that showed an overload is in no snapshot, so its record must stay.
    fn snapshot(&self) -> Option<Snapshot> {
        self.driver.snapshot().filter(|_| self.lengths.is_none())
    }

    fn restore(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        self.driver.restore(snapshot)
    }
}
