//! Takes a feasible point that the oracle offers beside its reply.

use cutplane_core::Reply;

use super::CuttingPlane;
use super::consistency::{Reading, Sample};
use super::planner::Next;
use crate::Fault;

impl CuttingPlane {
    /// The point that the `reply` at `point` offers, if the problem allows it and it beats the incumbent.
    pub(super) fn better_offer(
        &self,
        reply: &Reply,
        point: &[f64],
        reading: &mut Reading,
    ) -> Result<Option<Sample>, Fault> {
        let model = &self.model;
        let is_better = |offered: &Sample| {
            let objective = model.known_objective(&offered.point) + offered.value;
            objective < self.incumbent.as_ref().map_or(f64::INFINITY, |(_, best)| *best)
                && model.region.allows(&offered.point)
                && model.admits(&model.relative(&offered.point))
        };
        let offered = self.consistency.offered_point(model.components, reply, self.work.oracle_calls + 1)?;
        let Some(offered) = offered.filter(is_better) else { return Ok(None) };
        reading.is_noisy |=
            self.consistency.check_offer(model.components, &offered, (reply, point), self.save(), &self.gap)?;
        Ok(Some(offered))
    }

    /// Makes `offered` the incumbent, unless it lies further out than the box can grow.
    pub(super) fn adopt(&mut self, offered: Sample) {
        if !self.enclose(&offered.point) {
            return;
        }
        if self.model.components == 0 {
            // A reply at that point would have said no more.
            self.absorb(Reply::cuts([]), &offered.point, Reading { is_feasible: true, is_noisy: false });
        } else {
            let objective = self.model.known_objective(&offered.point) + offered.value;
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
