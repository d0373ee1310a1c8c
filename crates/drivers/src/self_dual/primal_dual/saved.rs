//! Saves the method's state, and goes on from it.

use cutplane_core::{HeldCut, Snapshot, Status};

use super::PrimalDual;
use super::path::{Path, Stage};
use crate::RestoreError;
use crate::saved::{check_cuts, check_point, check_work};

/// A snapshot holds a stage as its place here.
const STAGES: [Stage; 3] = [Stage::Searching, Stage::Proving, Stage::Optimal];

impl PrimalDual {
    pub(super) fn save(&self) -> Snapshot {
        if self.has_handed_over {
            return self.successor.save();
        }
        let path = &self.path;
        let mut snapshot = path.master.snapshot(Self::NAME);
        snapshot.cuts.extend(path.idle.iter().map(|cut| HeldCut::new(cut.clone(), 0.0)));
        snapshot.work = self.work;
        snapshot.query = (path.stage != Stage::Optimal).then(|| snapshot.centre.clone());
        snapshot.status = (path.stage == Stage::Optimal).then_some(Status::Optimal);
        snapshot.set_vector("proximal_centre", path.centre.clone());
        for (name, value) in [
            ("stage", STAGES.iter().take_while(|&&stage| stage != path.stage).count() as f64),
            ("cuts_with_idle", snapshot.cuts.len() as f64),
            ("idle_cuts", path.idle.len() as f64),
            ("is_centre_clear", path.is_centre_clear.into()),
            ("price", path.price),
            ("step", path.step),
            ("gap_share", path.gap_share),
            ("fullest", path.fullest as f64),
            ("strictness", path.strictness),
        ] {
            snapshot.set_scalar(name, value);
        }
        snapshot
    }

    /// The self-dual method goes on from a snapshot of its own.
    pub(super) fn load(&mut self, snapshot: &Snapshot) -> Result<(), RestoreError> {
        if snapshot.method != Self::NAME {
            self.successor.load(snapshot)?;
            self.has_handed_over = true;
            return Ok(());
        }
        let path = &mut self.path;
        let dimension = path.centre.len();
        check_point("centre", &snapshot.centre, dimension)?;
        check_cuts(&snapshot.cuts, dimension, 0, true)?;
        check_work(snapshot.work)?;
        (self.has_handed_over, self.work) = (false, snapshot.work);
        path.master.forget_cuts();
        let scalar = |name: &str| snapshot.scalar(name).filter(|&value| value > 0.0);
        // Cuts that a reader has added make the iterate useless, and all are then taken up.
        let is_unchanged = scalar("cuts_with_idle") == Some(snapshot.cuts.len() as f64);
        let idle = scalar("idle_cuts").filter(|_| is_unchanged).map_or(0, |count| count as usize);
        let (working, idle) = snapshot.cuts.split_at(snapshot.cuts.len().saturating_sub(idle));
        path.master.take_over(working);
        path.idle = idle.iter().map(|held| held.cut.clone()).collect();
        path.centre = snapshot.vector("proximal_centre", dimension).map_or_else(|| vec![0.0; dimension], Vec::from);
        path.is_centre_clear = scalar("is_centre_clear").is_some();
        path.price = scalar("price").unwrap_or(1.0);
        path.step = scalar("step").unwrap_or(1.0);
        path.gap_share = scalar("gap_share").map_or(1.0, |share| share.min(1.0));
        path.fullest = scalar("fullest").map_or(0, |count| count as usize);
        path.strictness = scalar("strictness").map_or(1.0, |share| share.min(1.0));
        if snapshot.scalar("tau") != Some(1.0) || path.master.resume(snapshot).is_none() {
            self.follow(Path::start);
            return Ok(());
        }
        path.master.embedding.rest_proximal_columns();
        // A verdict stands only if the point still bears it out.
        path.stage = match scalar("stage").and_then(|place| STAGES.get(place as usize)) {
            Some(Stage::Optimal) if snapshot.status.is_some() && path.is_solved() => Stage::Optimal,
            Some(Stage::Proving | Stage::Optimal) if path.is_solved() => Stage::Proving,
            _ => Stage::Searching,
        };
        Ok(())
    }
}
