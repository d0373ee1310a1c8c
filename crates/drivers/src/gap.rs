//! The gap at which a run ends.

use cutplane_core::{Snapshot, Tolerance};

/// Each sharpening multiplies the tolerance by this, down to the finest.
const SHARPENING: f64 = 0.1;
const FINEST_TOLERANCE: f64 = 1e-13;

/// The caller's tolerance, the objective's size, and how often a verdict has been taken back.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GapRule {
    asked: Tolerance,
    /// The objective's size at ordinary points; zero while it is unknown.
    size: f64,
    sharpenings: u8,
}

impl GapRule {
    pub fn new(asked: Tolerance) -> Self {
        Self { asked, size: 0.0, sharpenings: 0 }
    }

    /// Learns from a new best point, where the objective is a sum of such `terms` and has this `steepness` over one
    /// unit of every variable. The steepness depends on the variables' units, so it counts only if nothing else does.
    pub fn measure(&mut self, terms: f64, steepness: f64) {
        self.size = Some(self.size.max(terms)).filter(|&size| size > 0.0).unwrap_or(steepness).min(1.0);
    }

    /// The 1 of `max(1, |objective|)`.
    pub fn size(&self) -> f64 {
        if self.size > 0.0 { self.size } else { 1.0 }
    }

    fn tolerance(&self) -> Tolerance {
        self.asked.times(SHARPENING.powi(self.sharpenings.into()))
    }

    pub fn relative(&self) -> f64 {
        self.tolerance().relative
    }

    /// The largest closed gap at `objective`. The masters divide by it, so it is never zero.
    pub fn allowed(&self, objective: f64) -> f64 {
        let unit = self.asked.unit(objective, self.size);
        self.tolerance().allowed_gap(objective, unit).max(f64::MIN_POSITIVE.powf(0.25))
    }

    /// The gap that will do when the method can get no further: terms that cancel may leave fewer digits than that.
    pub fn allowed_at_last(&self, objective: f64) -> f64 {
        self.tolerance().allowed_gap(objective, self.size())
    }

    /// By how much replies about an `objective` may disagree, and still be within the caller's tolerance.
    pub fn leeway(&self, objective: f64) -> f64 {
        (self.asked.relative * objective.abs().max(self.size())).max(self.asked.absolute.unwrap_or(0.0))
    }

    /// Returns false if the tolerance is as fine as it can be.
    pub fn sharpen(&mut self) -> bool {
        let has_room = SHARPENING * self.relative() >= FINEST_TOLERANCE;
        self.sharpenings += u8::from(has_room);
        has_room
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        snapshot.set_scalar("sharpenings", self.sharpenings.into());
        snapshot.set_scalar("objective_size", self.size);
    }

    pub fn load_size(&mut self, snapshot: &Snapshot) {
        self.size = snapshot.scalar("objective_size").map_or(0.0, |size| size.clamp(0.0, 1.0));
    }

    pub fn load(&mut self, snapshot: &Snapshot) {
        self.load_size(snapshot);
        self.sharpenings = 0;
        let saved = snapshot.scalar("sharpenings").map_or(0, |count| count as u8);
        while self.sharpenings < saved && self.sharpen() {}
    }
}
