//! The long-step logarithmic barrier method (den Hertog, Kaliski, Roos and Terlaky 1995), in primal-dual form.
//!
//! Each query is the end of a Newton step towards the central path of the cuts. If the oracle cuts it off, the step
//! is taken back and tried again with the new cuts, from the same factorisation.

mod path;
mod schedule;

use cutplane_barrier::master::Iterate;
use cutplane_linalg::FactorError;

use crate::cutting::model::Model;
use crate::cutting::proof::Aggregate;
use crate::cutting::rule::{News, Proposal, Rule};
use crate::knob;
use path::Path;
use schedule::Schedule;

/// A step is tried again at most this often. Then it stands, and the cuts that it violates are shifted.
const MAX_RETRIES: usize = 3;
/// The most steps between two queries.
const MAX_STEPS: usize = 40;
/// A step shorter than this has jammed against the boundary.
const JAMMED: f64 = 0.05;

#[derive(Debug, Default)]
pub(super) struct LogBarrier {
    path: Path,
    schedule: Schedule,
    /// The end of the step that the oracle was asked about, and the shorter of its primal and dual lengths.
    trial: Option<(Iterate, f64)>,
    retries: usize,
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
        if is_cut_off && self.retries < knob("BR", MAX_RETRIES as f64) as usize && self.path.is_factored() {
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
            self.reheat(model, knob("BG", 0.1) * gap);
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
            if knob("BLOG", 0.0) > 0.0 { eprintln!("f {} r {} len {length:.2} xs {:.1e} target {:.1e} low {:.1e} val {:?} cuts {} res {:.1e} ch {}", self.path.factorizations, self.retries, trial.complementarity(), self.schedule.target(), news.lower, news.value.map(|v| v as f32), model.cuts().len(), Aggregate::new(model, &trial.weights).residual(model), model.region.changes); }
            if self.path.cuts_off(model, &trial) {
                self.path.add(model, &trial, &[])?;
            } else if length < JAMMED {
                let gap = trial.complementarity().max(self.schedule.target());
                self.path.accept(trial);
                self.path.recentre(model, knob("BJ", 2.0) * gap);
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

    fn factorizations(&self) -> usize {
        self.path.factorizations
    }
}
