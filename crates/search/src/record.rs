//! The best point so far, and what a node must promise to stay open.

use cutplane_core::{Tolerance, Work};

use crate::Lattice;

/// When a search has done enough.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Goal {
    /// The gap that counts as closed,
    pub tolerance: Tolerance,
    /// for an objective of this size at ordinary points.
    pub size: f64,
    /// The values that the objective can take, if they are apart.
    pub lattice: Option<Lattice>,
    /// Only points below this are wanted.
    pub cutoff: f64,
}

impl Goal {
    /// The optimum, but for rounding.
    pub fn exact() -> Self {
        let tolerance = Tolerance { relative: 1e-10, absolute: Some(1e-10) };
        Self { tolerance, size: 1.0, lattice: None, cutoff: f64::INFINITY }
    }

    /// The gap that counts as closed at this objective `value`.
    pub fn allowed_gap(&self, value: f64) -> f64 {
        self.tolerance.allowed_gap(value, self.tolerance.unit(value, self.size))
    }
}

/// What the searches on one problem share: the goal, the incumbent and the count of work.
#[derive(Debug, Clone)]
pub struct Record<P> {
    /// What they aim for.
    pub goal: Goal,
    /// Its `iterations` are the nodes.
    pub work: Work,
    best: Option<(f64, P)>,
}

impl<P> Record<P> {
    /// One without a point.
    pub fn new(goal: Goal) -> Self {
        Self { goal, work: Work::default(), best: None }
    }

    /// Takes a feasible `point` of this objective `value`, if it is the best so far.
    pub fn offer(&mut self, value: f64, point: P) {
        if value < self.value() {
            self.best = Some((value, point));
        }
    }

    /// The best point's objective, or infinity.
    pub fn value(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.0)
    }

    /// The best point.
    pub fn point(&self) -> Option<&P> {
        self.best.as_ref().map(|best| &best.1)
    }

    /// `bound`, raised to the next value that the objective can take.
    pub fn rounded(&self, bound: f64) -> f64 {
        self.goal.lattice.map_or(bound, |lattice| lattice.above(bound))
    }

    /// Points of which this is a bound are no better than the best, or than the cutoff, and may be dropped unseen.
    pub fn cutoff(&self) -> f64 {
        let lattice = self.goal.lattice.filter(|_| self.best.is_some());
        lattice.map_or(self.value(), |lattice| lattice.below(self.value())).min(self.goal.cutoff)
    }

    /// Whether a node with this `bound` can gain no more than the gap allows.
    pub fn closes(&self, bound: f64) -> bool {
        let (bound, best) = (self.rounded(bound), self.value());
        bound >= self.goal.cutoff || (best.is_finite() && best - bound <= self.goal.allowed_gap(best))
    }
}
