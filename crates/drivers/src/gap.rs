//! The gap at which a run ends.

use cutplane_core::{Snapshot, Tolerance};

/// Each sharpening multiplies the tolerance by this, down to the finest.
const SHARPENING: f64 = 0.1;
const FINEST_TOLERANCE: f64 = 1e-13;

/// The caller's tolerance, and how often a verdict has been taken back.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GapRule {
    asked: Tolerance,
    sharpenings: u8,
}

impl GapRule {
    pub fn new(asked: Tolerance) -> Self {
        Self { asked, sharpenings: 0 }
    }

    fn tolerance(&self) -> Tolerance {
        self.asked.times(SHARPENING.powi(self.sharpenings.into()))
    }

    pub fn relative(&self) -> f64 {
        self.tolerance().relative
    }

    /// The largest closed gap at `objective`. The masters divide by it, so it is never zero.
    pub fn allowed(&self, objective: f64) -> f64 {
        self.tolerance().allowed_gap(objective, 1.0).max(f64::MIN_POSITIVE.powf(0.25))
    }

    /// Returns false if the tolerance is as fine as it can be.
    pub fn sharpen(&mut self) -> bool {
        let has_room = SHARPENING * self.relative() >= FINEST_TOLERANCE;
        self.sharpenings += u8::from(has_room);
        has_room
    }

    pub fn save(&self, snapshot: &mut Snapshot) {
        snapshot.set_scalar("sharpenings", self.sharpenings.into());
    }

    pub fn load(&mut self, snapshot: &Snapshot) {
        self.sharpenings = 0;
        let saved = snapshot.scalar("sharpenings").map_or(0, |count| count as u8);
        while self.sharpenings < saved && self.sharpen() {}
    }
}
