//! The long-step logarithmic barrier method (den Hertog, Kaliski, Roos and Terlaky 1995), in primal-dual form.
//!
//! Each query is the end of a Newton step towards the central path of the cuts. If the oracle cuts it off, the step
//! is taken back and tried again with the new cuts, from the same factorisation.

mod path;
mod published;
mod schedule;

use cutplane_barrier::master::Iterate;
use cutplane_core::Snapshot;
use cutplane_linalg::FactorError;

use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use path::Path;
pub(super) use published::Published;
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
const RAISED_TARGET: f64 = 0.1;

#[derive(Debug, Default)]
pub(super) struct LogBarrier {
    path: Path,
    schedule: Schedule,
    /// The end of the step that the oracle was asked about, and the shorter of its primal and dual lengths.
    trial: Option<(Iterate, f64)>,
    retries: usize,
    /// Whether the trial came from a snapshot. It may be taken back, although its factorisation is lost.
    is_restored: bool,
}

impl LogBarrier {
    /// Keeps the last step or takes it back, now that the oracle has spoken, and adds the constraints it met.
    fn settle(&mut self, model: &Model, news: &News) -> Result<(), FactorError> {
        let Some((mut trial, length)) = self.trial.take() else {
            self.schedule = Schedule::new(news.gap(model));
            self.path.start(model, self.schedule.target());
            return Ok(());
        };
        let has_grown = self.path.follow(model, &mut trial);
        let is_cut_off = self.path.cuts_off(model, &trial);
        let may_retry = std::mem::take(&mut self.is_restored) || self.path.is_factored();
        if is_cut_off && self.retries < MAX_RETRIES && may_retry {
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
            self.raise_target(model, RAISED_TARGET * gap);
        }
        Ok(())
    }

    /// Goes back up the path, to where the duality gap is `gap`, if that is more than the target.
    fn raise_target(&mut self, model: &Model, gap: f64) {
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
                return Ok(Proposal { z, aggregate, minimum: None });
            } else {
                self.path.accept(trial);
            }
        }
        Ok(Proposal::default())
    }

    fn save(&self, model: &Model, snapshot: &mut Snapshot) {
        if let Some((trial, length)) = &self.trial {
            self.path.save(model, trial, snapshot);
            self.schedule.save(snapshot);
            snapshot.set_scalar("step_length", *length);
            snapshot.set_scalar("retries", self.retries as f64);
        }
    }

    fn load(&mut self, model: &Model, snapshot: &Snapshot) {
        let saved = (Path::load(model, snapshot), Schedule::load(snapshot), snapshot.scalar("step_length"));
        if let (Some((path, trial)), Some(schedule), Some(length)) = saved {
            let retries = snapshot.scalar("retries").map_or(0, |count| count as usize);
            *self = Self { path, schedule, trial: Some((trial, length)), retries, is_restored: true };
        }
    }

    fn factorizations(&self) -> usize {
        self.path.factorizations
    }
}
