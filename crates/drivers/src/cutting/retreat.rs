//! Moves a query back from where the function or its slope is not finite.

use cutplane_core::Reply;

use super::CuttingPlane;

/// A value this far above the best has overflowed, or is about to.
const OVERFLOW: f64 = 1e60;
/// After an overflow the query moves to this share of its distance from the best point, up to this many times in a run.
const RETREAT: f64 = 0.1;
const MAX_RETREATS: usize = 100;

impl CuttingPlane {
    /// Where to ask instead, if `reply` shows only that `point` went too far: to an overflow, or onto a bound at which
    /// the function is singular, as `y·log y` is at zero.
    pub(super) fn retreat(&self, reply: &Reply, point: &[f64]) -> Option<Vec<f64>> {
        let (model, region) = (&self.model, &self.model.region);
        let ceiling = OVERFLOW * model.base.abs().max(1.0);
        if self.is_anchored && self.retreats < MAX_RETREATS && reply.value.is_some_and(|f| self.sign * f > ceiling) {
            return Some(model.absolute(&model.relative(point).iter().map(|z| RETREAT * z).collect::<Vec<_>>()));
        }
        let slopes = || reply.cuts.iter().flat_map(|cut| cut.normal.entries()).map(|(_, slope)| slope);
        if !slopes().any(f64::is_infinite) {
            return None;
        }
        // A step towards a feasible point keeps the known constraints. Before there is one, the box's centre must do.
        let centre = |i: usize| region.sides[0][i].midpoint(region.sides[1][i]);
        let inside = |i: usize| if self.is_anchored { model.origin[i] } else { centre(i) };
        let is_on_bound = |i: usize, y: f64| region.bounds.iter().any(|bounds| bounds[i] == y);
        let moved: Vec<f64> = point.iter().enumerate().map(|(i, y)| y + RETREAT * (inside(i) - y)).collect();
        (0..point.len()).any(|i| is_on_bound(i, point[i]) && !is_on_bound(i, moved[i])).then_some(moved)
    }
}
