//! The part of a checkpoint that belongs to one run of a method.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use cutplane_core::{Oracle, OracleError, Outcome, Problem, Query, Reply, Snapshot, Status, Tag};
use cutplane_drivers::{Control, Driver, consult};
use cutplane_formats::checkpoint::{Call, Ending, Entry};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::identity::Replies;
use super::recheck::{Recheck, Samples};
use super::recording::{Noting, Recording, Slot};
use super::{Digest, Session};
use crate::SolveError;

/// Records a run, and brings it back to where it was. Without a checkpoint it does nothing.
#[derive(Default)]
pub(crate) struct Journal(pub(super) Option<Box<Log>>);

/// What one pass through the loop came to.
pub(crate) enum Turn {
    /// The method was told a reply, new or saved.
    Told,
    /// It was brought to a saved state.
    Restored,
    Ended(Box<Outcome>),
}

impl Turn {
    pub(super) fn of(driver: &dyn Driver, end: Option<Status>) -> Self {
        end.map_or(Self::Told, |status| Self::Ended(Box::new(driver.outcome(status))))
    }
}

pub(super) struct Log {
    pub session: Session,
    pub run: u64,
    /// What was saved and has yet to be used, in this order.
    pub notes: Vec<Tag>,
    pub snapshot: Option<Snapshot>,
    pub ending: Option<Ending>,
    pub calls: VecDeque<Call>,
    /// Of a run on the user's code: the calls to ask again on a resume, and those that are being asked again now.
    pub samples: Option<Samples>,
    pub recheck: Option<Recheck>,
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

/// What a checkpoint holds of one run.
#[derive(Default)]
struct Saved {
    notes: Vec<Tag>,
    /// The calls that were kept beside the snapshot.
    samples: Vec<Call>,
    snapshot: Option<Snapshot>,
    ending: Option<Ending>,
    calls: VecDeque<Call>,
}

impl Saved {
    /// If it `pools_notes`, those of the calls join the others, in the order in which all were made.
    fn of(entries: Vec<Entry>, pools_notes: bool) -> Self {
        let mut saved = Self::default();
        for entry in entries {
            match entry {
                Entry::Note(note) => saved.notes.push(note),
                Entry::Snapshot(snapshot) => {
                    saved.samples.extend(saved.calls.drain(..));
                    saved.snapshot = Some(snapshot);
                }
                Entry::Ending(ending) => saved.ending = Some(ending),
                Entry::Call(mut call) => {
                    saved.ending.take_if(|_| call.work.is_some());
                    saved.notes.extend(call.note.take_if(|_| pools_notes));
                    saved.calls.push_back(call);
                }
                _ => {}
            }
        }
        saved
    }

    fn all_calls(&self) -> impl Iterator<Item = &Call> {
        self.samples.iter().chain(&self.calls)
    }

    fn sampled(&self, mut samples: Samples) -> Samples {
        self.all_calls().for_each(|call| samples.offer(call));
        samples
    }

    fn recheck(&self, samples: Samples) -> Recheck {
        Recheck::new(samples, self.snapshot.as_ref(), self.all_calls())
    }
}

impl Log {
    /// Begins a run on `problem`, or work outside any run.
    fn open(session: &Session, problem: Option<&Problem>, name: impl FnOnce(&mut Digest) -> &mut Digest) -> Box<Self> {
        let key = name(Digest::default().word(session.scope)).finish();
        let (run, entries) = session.store().begin(key);
        if entries.is_empty() && problem.is_some() {
            session.store().stray();
        }
        let is_rechecked = problem.is_some() && session.replies == Replies::Oracle;
        let saved = Saved::of(entries, is_rechecked);
        let sampled = |problem| saved.sampled(Samples::new(session.tolerance).with_objective_of(problem));
        let samples = problem.filter(|_| session.replies != Replies::BuiltIn).map(sampled);
        let asked = |samples: Samples| if saved.notes.is_empty() { samples } else { samples.without_excluded() };
        let recheck = samples.clone().filter(|_| is_rechecked).map(|samples| saved.recheck(asked(samples)));
        let Saved { notes, snapshot, ending, calls, .. } = saved;
        Box::new(Self {
            session: session.clone(),
            run,
            notes,
            has_snapshot: snapshot.is_some(),
            snapshot,
            ending,
            calls,
            samples,
            recheck,
            takes_snapshots: true,
            unsaved: Duration::ZERO,
            snapshot_time: Duration::ZERO,
            waited: (Duration::ZERO, 0),
            asked: Instant::now(),
        })
    }

    /// Brings the user's `oracle` up to date, and holds it to the saved work. To it these are calls like any other.
    fn recheck(&mut self, oracle: &mut dyn Oracle) -> Result<(), SolveError> {
        let Some(mut recheck) = self.recheck.take() else { return Ok(()) };
        let notes = std::mem::take(&mut self.notes);
        self.recall(oracle, &notes)?;
        let calls = self.calls.iter().filter_map(|call| call.work).map(|work| work.oracle_calls.saturating_add(1));
        let done = calls.chain(self.snapshot.as_ref().map(|snapshot| snapshot.work.oracle_calls)).max().unwrap_or(0);
        let (note, mut new_notes) = (Slot::default(), Vec::new());
        while let Some(query) = recheck.ask() {
            let reply = consult(&mut Noting { oracle, note: &note }, &query, done.saturating_add(1))?;
            recheck.tell(&reply).map_err(|difference| self.other_oracle(difference))?;
            new_notes.extend(note.take());
        }
        new_notes.into_iter().for_each(|note| self.session.store().append(self.run, &Entry::Note(note)));
        Ok(())
    }

    fn other_oracle(&self, difference: impl std::fmt::Display) -> SolveError {
        self.misfit(format!("the oracle is not the one whose work it holds: {difference}"))
    }
}

impl Journal {
    /// Begins a run on `problem`. The `form` adds whatever else decides the meaning of its cuts.
    pub fn begin(session: Option<&Session>, problem: &Problem, form: impl FnOnce(&mut Digest) -> &mut Digest) -> Self {
        Self(session.map(|session| Log::open(session, Some(problem), |digest| form(digest.problem(problem)))))
    }

    /// Begins a journal for work outside any run, which `name` tells apart.
    pub fn aside(session: Option<&Session>, name: impl FnOnce(&mut Digest) -> &mut Digest) -> Self {
        Self(session.map(|session| Log::open(session, None, name)))
    }

    /// Holds a pricer to the saved work of the solve's first run, through an `oracle` that is then thrown away.
    pub fn recheck_pricer(&self, oracle: &mut dyn Oracle) -> Result<(), SolveError> {
        let Some(log) = &self.0 else { return Ok(()) };
        let is_of_method =
            |entry: &Entry| matches!(entry, Entry::Snapshot(_) | Entry::Call(Call { work: Some(_), .. }));
        let store = log.session.store();
        // The first columns come before that run, and may be all that there are.
        let first = store.saved_runs().position(|run| run.iter().any(is_of_method));
        let runs = store.saved_runs().take(first.map_or(usize::MAX, |first| first + 1));
        let saved = Saved::of(runs.flatten().cloned().collect(), false);
        drop(store);
        let mut recheck = saved.recheck(saved.sampled(Samples::new(log.session.tolerance)));
        while let Some(query) = recheck.ask() {
            recheck.tell(&consult(oracle, &query, 1)?).map_err(|difference| log.other_oracle(difference))?;
        }
        Ok(())
    }

    /// Lets `confirm` hold the user's code to the notes on all saved calls, oldest first.
    pub fn recheck_notes(&self, confirm: impl FnOnce(&[Tag]) -> Result<(), OracleError>) -> Result<(), SolveError> {
        let Some(log) = &self.0 else { return Ok(()) };
        let notes = Saved::of(log.session.store().saved_runs().flatten().cloned().collect(), true).notes;
        confirm(&notes).map_err(|difference| log.other_oracle(difference))
    }

    /// For a caller who owns the loop: the saved query that must be answered again before any other.
    pub fn query_to_recheck(&self) -> Option<Query> {
        self.0.as_ref()?.recheck.as_ref()?.ask()
    }

    /// Takes the well-formed `reply` to that query. One that is refused changes nothing.
    pub fn tell_recheck(&mut self, reply: &Reply) -> Result<(), SolveError> {
        let Some(log) = &mut self.0 else { return Ok(()) };
        let told = log.recheck.as_mut().map_or(Ok(()), |recheck| recheck.tell(reply));
        told.map_err(|difference| log.other_oracle(difference))?;
        if log.recheck.take_if(|recheck| recheck.ask().is_none()).is_some() {
            log.session.store().commit();
        }
        Ok(())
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

    /// Whether what is saved goes to a file.
    pub fn is_writing(&self) -> bool {
        self.0.as_ref().is_some_and(|log| log.session.store().is_writing())
    }

    /// Keeps `value`, in place of any earlier one.
    pub fn save(&self, value: &impl Serialize) {
        if let Some(log) = &self.0
            && let Ok(note) = Tag::encode(value)
        {
            log.session.store().supersede(log.run, &Entry::Note(note));
        }
    }

    /// Like [`save`](Self::save), for work that is worth replacing an older checkpoint with.
    pub fn save_work(&self, value: &impl Serialize) {
        self.save(value);
        self.0.iter().for_each(|log| log.session.store().commit());
    }

    /// Like [`Control::turn`], but from what was saved while there is any, and then with a record of the call.
    pub fn turn(
        &mut self,
        driver: &mut dyn Driver,
        oracle: &mut dyn Oracle,
        control: &Control<'_>,
    ) -> Result<Turn, SolveError> {
        if let Some(log) = &mut self.0 {
            log.recheck(oracle).map_err(|mut error| {
                if let SolveError::Run(failed) = &mut error {
                    failed.outcome = Some(Box::new(driver.outcome(Status::Interrupted)));
                }
                error
            })?;
            if let Some(turn) = log.replay(driver, oracle, control)? {
                if log.calls.is_empty() || matches!(turn, Turn::Ended(_)) {
                    log.session.store().commit();
                }
                return Ok(turn);
            }
            log.asked = Instant::now();
        }
        if !self.is_writing() {
            let end = control.turn(driver, oracle)?;
            return Ok(Turn::of(driver, end));
        }
        let note = Slot::default();
        let end =
            control.turn(&mut Recording::new(self, driver).with_notes(&note), &mut Noting { oracle, note: &note })?;
        let turn = Turn::of(driver, end);
        if let Turn::Ended(outcome) = &turn {
            self.stopped(driver, outcome);
        }
        Ok(turn)
    }

    /// Gives a `driver` whose caller owns the loop all that was saved.
    pub fn catch_up(&mut self, driver: &mut dyn Driver) -> Result<(), SolveError> {
        let Some(log) = &mut self.0 else { return Ok(()) };
        // The caller keeps the oracle and any state of it, and the driver alone says how the run ended.
        let mut no_oracle = |_: &Query| Err("a replay asks no oracle".into());
        log.ending = None;
        while let Some(Turn::Told | Turn::Restored) = log.replay(driver, &mut no_oracle, &Control::new())? {}
        Ok(())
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
        log.session.store().commit();
        Ok(reply)
    }
}
