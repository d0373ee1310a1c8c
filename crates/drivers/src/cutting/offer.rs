//! Takes a feasible point that the oracle offers beside its reply.

use cutplane_core::Reply;

use super::CuttingPlane;
use super::claims::Held;
use super::consistency::{Height, Reading, Sample};
use super::model::{Kind, Model};
use super::planner::Next;

impl Held for Model {
    fn known_part(&self, point: &[f64]) -> Option<f64> {
        (self.region.allows(point) && self.admits(&self.relative(point))).then(|| self.known_objective(point))
    }

    fn heights(&self, point: &[f64]) -> Vec<Height> {
        let height = |j: usize| {
            let normal = self.matrix.entries(j).filter(|&(row, _)| row < self.dimension);
            match self.records[j].kind {
                Kind::Optimality(k) => Height::new(Some(k), self.heights[k] - self.rhs[j], normal, &self.origin, point),
                _ => Height::new(None, -self.rhs[j] - self.matrix.dot(j, &self.origin), normal, &[], point),
            }
        };
        self.cuts().map(height).collect()
    }
}

impl CuttingPlane {
    /// Makes `offered` the incumbent, unless it lies further out than the box can grow.
    pub(super) fn adopt(&mut self, (offered, objective): (Sample, f64)) {
        if !self.enclose(&offered.point) {
            return;
        }
        if self.model.components == 0 {
            // A reply at that point would have said no more.
            self.absorb(Reply::cuts([]), &offered.point, Reading { is_feasible: true, is_noisy: false });
        } else {
            self.bounds.refute(objective);
            self.incumbent = Some((offered, objective));
        }
    }

    /// Grows the box until it holds `point`. Returns whether it does.
    fn enclose(&mut self, point: &[f64]) -> bool {
        loop {
            let (changes, mut clamped) = (self.model.region.changes, point.to_vec());
            self.model.region.clamp(&mut clamped);
            if clamped == point {
                return true;
            }
            self.model.region.make_room(point);
            self.model.refresh();
            if self.model.region.changes == changes {
                return false;
            }
        }
    }

    /// Asks next at an incumbent that the reply at `point` has offered, since the components have no cuts there.
    /// Returns whether there is one.
    pub(super) fn visit_offer(&mut self, point: &[f64]) -> bool {
        let is_offer = |best: &&Sample| best.call == self.work.oracle_calls && best.point != point;
        let offer = self.incumbent.as_ref().map(|(best, _)| best).filter(is_offer);
        let Some(offer) = offer.filter(|_| self.model.components > 0) else { return false };
        self.next = self.verdict().map_or(Next::exact(offer.point.clone()), Next::Ended);
        true
    }
}
