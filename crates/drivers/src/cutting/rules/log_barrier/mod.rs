//! The long-step logarithmic barrier method (den Hertog, Kaliski, Roos and Terlaky 1995), in primal-dual form.
//!
//! Each query is the end of a Newton step towards the central path of the cuts. If the oracle cuts it off, the step
//! is taken back and tried again with the new cuts, from the same factorisation.

mod path;
mod schedule;

use cutplane_barrier::master::Iterate;
use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use path::Path;
use schedule::Schedule;

/// A step is tried again at most this often. Then it stands, and the cuts that it violates are shifted.
const MAX_RETRIES: usize = 6;
/// The most steps between two queries.
const MAX_STEPS: usize = 40;
/// A step shorter than this has jammed against the boundary.
const JAMMED: f64 = 0.05;
/// The iterate then moves back up the path, to this many times its gap.
const BACK_OFF: f64 = 2.0;
/// When the box grows, the target rises to this share of the gap that the new box leaves.
const REHEAT: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct LogBarrier {
    path: Path,
    schedule: Schedule,
    /// The end of the step that the oracle was asked about, and the shorter of its primal and dual lengths.
    trial: Option<(Iterate, f64)>,
    retries: usize,
    /// The gap that a restored run was aiming for.
    saved_target: Option<f64>,
}

impl LogBarrier {
    /// Keeps the last step or takes it back, now that the oracle has spoken, and adds the constraints it met.
    fn settle(&mut self, model: &Model, news: &News) -> Result<(), FactorError> {
        let Some((mut trial, length)) = self.trial.take() else {
            self.schedule = Schedule::new(self.saved_target.take().unwrap_or_else(|| news.gap(model)));
            self.path.start(model, self.schedule.target());
            return Ok(());
        };
        let has_grown = self.path.follow(model, &mut trial);
        let is_cut_off = self.path.cuts_off(model, &trial);
        if is_cut_off && self.retries < MAX_RETRIES && self.path.is_factored() {
            self.retries += 1;
            self.schedule.note_cut();
        } else {
            self.schedule.note_step(trial.complementarity(), length, is_cut_off, news.tolerance);
            self.retries = 0;
            self.path.accept(trial.clone());
        }
        self.path.add(model, &trial, &news.columns)?;
        if has_grown {
            let gap = -Aggregate::new(model, &trial.weights).least(model, 0.0);
            self.reheat(model, REHEAT * gap);
        }
        Ok(())
    }

    /// Goes back up the path, to where the duality gap is `gap`, if that is more than the target.
    fn reheat(&mut self, model: &Model, gap: f64) {
        if gap.is_finite() && gap > self.schedule.target() {
            self.schedule = Schedule::new(gap);
            self.path.recentre(model, gap);
        }
    }
}

impl Rule for LogBarrier {
    fn propose(&mut self, model: &Model, news: &News) -> Result<Proposal, FactorError> {
        self.settle(model, news)?;
        for _ in 0..MAX_STEPS {
            let (trial, length) = match self.path.step(model, self.schedule.target()) {
                Err(FactorError::NotFinite) => break,
                result => result?,
            };
            if self.path.cuts_off(model, &trial) {
                self.path.add(model, &trial, &[])?;
            } else if length < JAMMED {
                let gap = trial.complementarity().max(self.schedule.target());
                self.path.accept(trial);
                self.path.recentre(model, BACK_OFF * gap);
            } else if self.path.is_inside(model, &trial) {
                let aggregate = Some(Aggregate::new(model, &trial.weights));
                let z = (!self.schedule.is_spent()).then(|| trial.point.clone());
                self.trial = Some((trial, length));
                return Ok(Proposal { z, aggregate });
            } else {
                self.path.accept(trial);
            }
        }
        Ok(Proposal::default())
    }

    fn save(&self, _: &Model, snapshot: &mut Snapshot) {
        if self.trial.is_some() {
            snapshot.set_scalar("target_gap", self.schedule.target());
        }
    }

    fn load(&mut self, _: &Model, snapshot: &Snapshot) {
        self.saved_target = snapshot.scalar("target_gap").filter(|value| *value > 0.0);
    }

    fn factorizations(&self) -> usize {
        self.path.factorizations
    }
}
