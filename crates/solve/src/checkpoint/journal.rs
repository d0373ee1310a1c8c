//! The part of a checkpoint that belongs to one run of a method.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use cutplane_core::{Oracle, Outcome, Problem, Query, Reply, Snapshot, Tag};
use cutplane_drivers::{Control, Driver, consult, run};
use cutplane_formats::checkpoint::{Call, Ending, Entry};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::recording::{Noting, Recording, Slot};
use super::{Digest, Session};
use crate::SolveError;

/// Records a run, and brings it back to where it was. Without a checkpoint it does nothing.
#[derive(Default)]
pub(crate) struct Journal(pub(super) Option<Box<Log>>);

pub(super) struct Log {
    pub session: Session,
    pub run: u64,
    /// What was saved and has yet to be used, in this order.
    pub notes: Vec<Tag>,
    pub snapshot: Option<Snapshot>,
    pub ending: Option<Ending>,
    pub calls: VecDeque<Call>,
    /// Whether the run may have snapshots, and whether it has one.
    pub takes_snapshots: bool,
    pub has_snapshot: bool,
    /// The method's time since then, and what that snapshot took.
    pub unsaved: Duration,
    pub snapshot_time: Duration,
    /// The time spent waiting for replies, and their number.
    pub waited: (Duration, u32),
    /// When the present wait began.
    pub asked: Instant,
}

impl Journal {
    /// Begins a run on `problem`. The `form` adds whatever else decides the meaning of its cuts.
    pub fn begin(session: Option<&Session>, problem: &Problem, form: impl FnOnce(&mut Digest) -> &mut Digest) -> Self {
        let journal = Self::aside(session, |digest| form(digest.problem(problem)));
        if let Some(log) = journal.0.as_ref().filter(|log| !log.has_snapshot && log.calls.is_empty()) {
            log.session.store().stray();
        }
        journal
    }

    /// Begins a journal for work outside any run, which `name` tells apart.
    pub fn aside(session: Option<&Session>, name: impl FnOnce(&mut Digest) -> &mut Digest) -> Self {
        let Some(session) = session else { return Self(None) };
        let key = name(Digest::default().word(session.scope)).finish();
        let (run, entries) = session.store().begin(key);
        let (mut notes, mut snapshot, mut ending, mut calls) = (Vec::new(), None, None, VecDeque::new());
        for entry in entries {
            match entry {
                Entry::Note(note) => notes.push(note),
                Entry::Snapshot(saved) => snapshot = Some(saved),
                Entry::Ending(saved) => ending = Some(saved),
                Entry::Call(call) => {
                    ending.take_if(|_| call.work.is_some());
                    calls.push_back(call);
                }
                _ => {}
            }
        }
        Self(Some(Box::new(Log {
            session: session.clone(),
            run,
            notes,
            has_snapshot: snapshot.is_some(),
            snapshot,
            ending,
            calls,
            takes_snapshots: true,
            unsaved: Duration::ZERO,
            snapshot_time: Duration::ZERO,
            waited: (Duration::ZERO, 0),
            asked: Instant::now(),
        })))
    }

    /// For a caller whose own state depends on every step: the run is always replayed from its start.
    pub fn without_snapshots(mut self) -> Self {
        self.0.iter_mut().for_each(|log| log.takes_snapshots = false);
        self
    }

    /// The value that was [`save`](Self::save)d before the solve was resumed.
    pub fn saved<T: DeserializeOwned>(&self) -> Option<T> {
        self.0.as_ref()?.notes.last()?.decode().ok()
    }

    /// Keeps the result of lengthy work.
    pub fn save(&self, value: &impl Serialize) {
        if let Some(log) = &self.0
            && let Ok(note) = Tag::encode(value)
        {
            log.session.store().append(log.run, &Entry::Note(note));
        }
    }

    /// Like [`run`], but first from what was saved, and then with a record of each call.
    pub fn run(
        &mut self,
        driver: &mut dyn Driver,
        oracle: &mut dyn Oracle,
        control: &Control<'_>,
    ) -> Result<Outcome, SolveError> {
        let Some(log) = &mut self.0 else { return Ok(run(driver, oracle, control)?) };
        if let Some(outcome) = log.catch_up(driver, oracle, control)? {
            return Ok(outcome);
        } else if !log.session.store().is_writing() {
            return Ok(run(driver, oracle, control)?);
        }
        log.asked = Instant::now();
        let note = Slot::default();
        let mut recording = Recording::new(self, driver).with_notes(&note);
        let outcome = run(&mut recording, &mut Noting { oracle, note: &note }, control)?;
        self.stopped(driver, &outcome);
        Ok(outcome)
    }

    /// Gives a `driver` whose caller owns the loop all that was saved.
    pub fn catch_up(&mut self, driver: &mut dyn Driver) -> Result<(), SolveError> {
        let Some(log) = &mut self.0 else { return Ok(()) };
        // The caller keeps the oracle and any state of it, and the driver alone says how the run ended.
        let mut no_oracle = |_: &Query| Err("a replay asks no oracle".into());
        log.ending = None;
        log.catch_up(driver, &mut no_oracle, &Control::new()).map(drop)
    }

    /// Like [`consult`], unless the reply was saved.
    pub fn consult(&mut self, oracle: &mut dyn Oracle, query: &Query, call: usize) -> Result<Reply, SolveError> {
        let Some(log) = &mut self.0 else { return Ok(consult(oracle, query, call)?) };
        // The oracle must have recalled every saved call before it makes a new one.
        while let Some(saved) = log.calls.pop_front() {
            log.recall(oracle, saved.note.as_slice())?;
            if saved.work.is_none() && saved.answers(query) {
                return Ok(saved.reply);
            }
        }
        if !log.session.store().is_writing() {
            return Ok(consult(oracle, query, call)?);
        }
        let note = Slot::default();
        let reply = consult(&mut Noting { oracle, note: &note }, query, call)?;
        log.session.store().append(log.run, &Entry::Call(Call::new(query, reply.clone(), note.take(), None)));
        Ok(reply)
    }
}
