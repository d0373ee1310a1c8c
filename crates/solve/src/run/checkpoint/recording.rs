//! Writes down each reply as it arrives, and the method's state once that is the cheaper way back.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use cutplane_core::{Oracle, OracleError, Outcome, Progress, Query, Reply, Status, Tag};
use cutplane_drivers::{Driver, Fault, Step};
use cutplane_formats::checkpoint::{Call, Ending, Entry};

use super::journal::{Journal, Log};
use super::recheck::Samples;
use super::session::DEFAULT_INTERVAL;

/// Between two snapshots the method works for at least this many times as long as one takes.
const SNAPSHOT_SPACING: u32 = 10;

/// An oracle of any type, sized or not, as a trait object.
pub(crate) struct Forward<'a, O: ?Sized>(pub &'a mut O);

impl<O: Oracle + ?Sized> Oracle for Forward<'_, O> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        self.0.query(query)
    }

    fn note(&self, reply: &Reply) -> Result<Option<Tag>, OracleError> {
        self.0.note(reply)
    }

    fn recall(&mut self, note: &Tag) -> Result<(), OracleError> {
        self.0.recall(note)
    }
}

/// Carries a note from the oracle's side of the loop to the driver's.
#[derive(Default)]
pub(super) struct Slot(Mutex<Option<Tag>>);

impl Slot {
    fn replace(&self, note: Option<Tag>) -> Option<Tag> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), note)
    }

    pub fn take(&self) -> Option<Tag> {
        self.replace(None)
    }
}

/// An oracle that leaves its `note` after each call.
pub(super) struct Noting<'a> {
    pub oracle: &'a mut dyn Oracle,
    pub note: &'a Slot,
}

impl Oracle for Noting<'_> {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let reply = self.oracle.query(query)?;
        self.note.replace(self.oracle.note(&reply)?);
        Ok(reply)
    }
}

/// A driver whose replies pass through a journal.
pub(crate) struct Recording<'a> {
    journal: &'a mut Journal,
    driver: &'a mut dyn Driver,
    /// Where the oracle's note on each reply is found.
    note: Option<&'a Slot>,
}

impl<'a> Recording<'a> {
    pub fn new(journal: &'a mut Journal, driver: &'a mut dyn Driver) -> Self {
        Self { journal, driver, note: None }
    }

    pub(super) fn with_notes(self, note: &'a Slot) -> Self {
        Self { note: Some(note), ..self }
    }
}

impl Driver for Recording<'_> {
    fn ask(&self) -> Step {
        self.driver.ask()
    }

    fn tell(&mut self, reply: Reply) -> Result<(), Fault> {
        match self.journal.0.as_mut().map(|log| (log, self.driver.ask())) {
            Some((log, Step::Ask(query))) => {
                let (note, work) = (self.note.and_then(Slot::take), self.driver.progress().work);
                log.tell(self.driver, Call::new(&query, reply, note, Some(work)))
            }
            _ => self.driver.tell(reply),
        }
    }

    fn progress(&self) -> Progress {
        self.driver.progress()
    }

    fn outcome(&self, status: Status) -> Outcome {
        self.driver.outcome(status)
    }
}

impl Log {
    /// The reply is saved first, since the step that follows may be long.
    fn tell(&mut self, driver: &mut dyn Driver, call: Call) -> Result<(), Fault> {
        let (started, entry) = (Instant::now(), Entry::Call(call));
        self.waited = (self.waited.0 + (started - self.asked), self.waited.1.saturating_add(1));
        let mut store = self.session.store();
        store.ending = None;
        store.append(self.run, &entry);
        drop(store);
        let Entry::Call(call) = entry else { unreachable!("it was made as one") };
        let sample = self.samples.is_some().then(|| call.clone());
        let told = driver.tell(call.reply);
        self.unsaved += started.elapsed();
        if let Err(Fault::BadReply(_)) = told {
            self.session.store().retract(self.run);
        } else {
            self.session.store().commit();
            self.samples.iter_mut().zip(sample).for_each(|(samples, call)| samples.offer(&call));
        }
        if told.is_ok() && self.is_snapshot_due() {
            self.save_snapshot(driver);
        }
        self.asked = Instant::now();
        told
    }

    /// A replay retraces the path, whereas a snapshot leads off it at the risk of further calls. So a replay may
    /// take as long as the interval and one call together.
    fn is_snapshot_due(&self) -> bool {
        let interval = self.session.store().choices.interval.unwrap_or(DEFAULT_INTERVAL);
        let allowed = interval.saturating_add(self.waited.0 / self.waited.1.max(1));
        self.takes_snapshots
            && (interval.is_zero() || self.unsaved >= allowed.max(SNAPSHOT_SPACING * self.snapshot_time))
    }

    /// Returns whether there was one to save.
    pub(super) fn save_snapshot(&mut self, driver: &dyn Driver) -> bool {
        let (started, is_writing) = (Instant::now(), self.session.store().is_writing());
        let Some(snapshot) = is_writing.then(|| driver.snapshot()).flatten() else { return false };
        self.session.store().compact(self.run, self.samples.iter().flat_map(Samples::calls), snapshot);
        (self.has_snapshot, self.unsaved, self.snapshot_time) = (true, Duration::ZERO, started.elapsed());
        true
    }
}

impl Journal {
    /// A run that cannot be replayed from its start saves its state where it stops, and its outcome where it ends.
    pub(super) fn stopped(&mut self, driver: &dyn Driver, outcome: &Outcome) {
        // A run that is stopped after so many iterations is meant to go on along the same path, which only a replay keeps.
        let Some(log) = self.0.as_mut().filter(|log| log.has_snapshot && outcome.status != Status::IterationLimit)
        else {
            return;
        };
        if log.save_snapshot(driver) && !crate::run::is_limit(outcome.status) {
            log.session.store().ending = Some((log.run, Ending::new(outcome, log.session.settings)));
        }
    }
}
