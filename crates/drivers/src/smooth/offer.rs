//! Takes a feasible point that the oracle offers beside its reply.

use cutplane_core::Reply;

use super::ProximalSmooth;
use crate::Fault;
use crate::cutting::consistency::{Reading, Sample};

impl ProximalSmooth {
    /// The point that the `reply` at `point` offers, and its objective, if the problem allows it and it beats the
    /// incumbent.
    pub(super) fn better_offer(
        &self,
        reply: &Reply,
        point: &[f64],
        reading: &mut Reading,
    ) -> Result<Option<(Sample, f64)>, Fault> {
        let (known, bundle) = (&self.master.known, &self.master.bundle);
        let is_allowed = |offered: &Sample| {
            known.clamped(offered.point.iter().copied()) == offered.point && bundle.admits(&offered.point, bundle.known)
        };
        let offered = self.consistency.offered_point(bundle.groups.len(), reply, self.work.oracle_calls + 1)?;
        let Some(offered) = offered.filter(is_allowed) else { return Ok(None) };
        let objective = known.value(&offered.point) + offered.value;
        if !objective.is_finite() || self.best().is_some_and(|best| best <= objective) {
            return Ok(None);
        }
        reading.is_noisy |=
            self.consistency.check_offer(bundle.groups.len(), &offered, (reply, point), self.save(), &self.gap)?;
        Ok(Some((offered, objective)))
    }
}
