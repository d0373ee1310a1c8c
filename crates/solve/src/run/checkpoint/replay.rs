//! Brings a method and its oracle back to where the checkpoint left them.

use std::time::Instant;

use cutplane_core::{Cut, HeldCut, Oracle, Outcome, Snapshot, Status, Tag};
use cutplane_drivers::{Control, Driver, Fault, Step};
use cutplane_formats::checkpoint::Call;
use ndarray::Array1;

use super::journal::{Log, Turn};
use crate::SolveError;

impl Log {
    /// Uses the next thing that was saved, if there is any, without a call of `oracle`.
    pub(super) fn replay(
        &mut self,
        driver: &mut dyn Driver,
        oracle: &mut dyn Oracle,
        control: &Control<'_>,
    ) -> Result<Option<Turn>, SolveError> {
        if let Some(snapshot) = self.snapshot.take() {
            let notes = std::mem::take(&mut self.notes);
            self.recall(oracle, &notes)?;
            driver.restore(&snapshot).map_err(|error| self.misfit(error))?;
            return Ok(Some(self.ending_of(driver).map(Box::new).map_or(Turn::Restored, Turn::Ended)));
        }
        let Some(call) = self.calls.front() else { return Ok(None) };
        let is_on_path = match control.ask(driver) {
            Step::Done(status) => return Ok(Some(Turn::of(driver, Some(status)))),
            Step::Ask(query) => call.work.is_some() && call.answers(&query),
        };
        let started = Instant::now();
        let can_tell = is_on_path || self.steer(driver, oracle)?;
        let turn = if can_tell { self.tell_saved(driver, oracle, control)? } else { Turn::Restored };
        self.unsaved += started.elapsed();
        Ok(Some(turn))
    }

    /// The saved outcome, if it holds under the present settings and has the shape of the `driver`'s.
    fn ending_of(&mut self, driver: &dyn Driver) -> Option<Outcome> {
        let (ending, own) = (self.ending.take()?, driver.outcome(Status::Interrupted));
        let fits = |saved: &Outcome| {
            [Some(&saved.point), saved.ray.as_ref()].into_iter().flatten().all(|vector| vector.len() == own.point.len())
        };
        ending.outcome(own.method, self.session.settings).filter(fits)
    }

    fn tell_saved(
        &mut self,
        driver: &mut dyn Driver,
        oracle: &mut dyn Oracle,
        control: &Control<'_>,
    ) -> Result<Turn, SolveError> {
        let Some(call) = self.calls.pop_front() else { return Ok(Turn::Restored) };
        match control.tell(driver, Ok(call.reply)) {
            Ok(()) => self.recall(oracle, call.note.as_slice()).map(|()| Turn::Told),
            // The last writer died before it could take this reply back, or was less strict. The oracle is asked again.
            Err(error) if matches!(error.fault, Fault::BadReply(_)) && self.calls.is_empty() => {
                self.session.store().retract(self.run);
                Ok(Turn::Restored)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// The method has left the recorded path. Returns whether it could be made to ask the next recorded query.
    ///
    /// One that must choose its own queries takes all the remaining cuts at once instead.
    fn steer(&mut self, driver: &mut dyn Driver, oracle: &mut dyn Oracle) -> Result<bool, SolveError> {
        let Some(mut snapshot) = driver.snapshot() else {
            return Err(self.misfit("the method asks other queries than it did, and takes no saved cuts"));
        };
        if let Some(call) = self.calls.front().filter(|call| call.work.is_some()) {
            snapshot.query = Some(call.point.clone());
            if driver.restore(&snapshot).is_ok() && matches!(driver.ask(), Step::Ask(query) if call.bears_on(&query)) {
                return Ok(true);
            }
        }
        tracing::debug!(calls = self.calls.len(), "merging the saved cuts into a snapshot");
        for call in std::mem::take(&mut self.calls) {
            self.recall(oracle, call.note.as_slice())?;
            merge(&mut snapshot, call);
        }
        (snapshot.query, snapshot.status) = (None, None);
        driver.restore(&snapshot).map_err(|error| self.misfit(error))?;
        if self.takes_snapshots {
            self.save_snapshot(driver);
        }
        Ok(false)
    }

    pub(super) fn recall(&self, oracle: &mut dyn Oracle, notes: &[Tag]) -> Result<(), SolveError> {
        let recalled = notes.iter().try_for_each(|note| oracle.recall(note));
        recalled.map_err(|error| self.misfit(format!("the oracle refuses its note: {error}")))
    }

    pub(super) fn misfit(&self, cause: impl ToString) -> SolveError {
        self.session.store().misfit(cause).into()
    }
}

/// Gives `snapshot` the work and the cuts of `call`.
fn merge(snapshot: &mut Snapshot, call: Call) {
    if let Some(before) = call.work {
        let work = &mut snapshot.work;
        work.iterations = work.iterations.max(before.iterations.saturating_add(1));
        work.oracle_calls = work.oracle_calls.max(before.oracle_calls.saturating_add(1));
        (work.factorizations, work.cuts) = (work.factorizations.max(before.factorizations), work.cuts.max(before.cuts));
    }
    let step = Array1::from_iter(snapshot.centre.iter().zip(&call.point).map(|(centre, point)| centre - point));
    // The method refuses a cut that is too long, so it need not be moved.
    let fits = |cut: &Cut| cut.normal.entries().all(|(variable, _)| variable < step.len());
    let moved = call.reply.cuts.into_iter().map(|cut| if fits(&cut) { cut.moved_by(step.view()) } else { cut });
    snapshot.cuts.extend(moved.map(|cut| HeldCut::new(cut, 0.0)));
}
