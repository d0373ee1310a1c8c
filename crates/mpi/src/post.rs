//! Messages over MPI, with waits that sleep.
//!
//! MPI's own blocking calls spin a core, and would keep the other thread from sending signs of life. So each call
//! here returns at once, and is made under one lock.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::{Duration, Instant};
use std::{mem, process, thread};

use cutplane::{Cluster, OracleError};
use mpi::environment::Universe;
use mpi::request::{Request, Scope, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, MatchedReceiveVec, Source};

use crate::{FAILED, fail};

/// A wait shorter than this does not sleep, since waking would take about as long.
const EAGER: Duration = Duration::from_micros(100);
/// A longer one sleeps for this fraction of its length so far, which is the most that sleeping adds to it.
const NAP_DIVISOR: u32 = 64;
const LONGEST_NAP: Duration = Duration::from_millis(5);

/// The kinds of message, as MPI tags.
#[derive(Clone, Copy)]
pub enum Kind {
    Data,
    /// A sign of life.
    Beat,
    /// The last message of a rank, with its reason for leaving.
    Farewell,
}

/// What has come from one rank.
#[derive(Clone, Default)]
pub struct Inbox {
    messages: VecDeque<Vec<u8>>,
    pub farewell: Option<String>,
}

/// This rank's end of the job. Whoever calls MPI holds the lock on the inboxes.
pub struct Post {
    rank: usize,
    inboxes: Mutex<Vec<Inbox>>,
    /// For each rank, the rounds of the watch since it was last heard.
    pub silences: Vec<AtomicU32>,
}

/// Proof that MPI may be called.
pub struct Line<'a> {
    pub inboxes: MutexGuard<'a, Vec<Inbox>>,
    silences: &'a [AtomicU32],
}

impl Post {
    pub fn open() -> Self {
        let world = SimpleCommunicator::world();
        let (rank, ranks) = (world.rank() as usize, world.size() as usize);
        let silences = (0..ranks).map(|_| AtomicU32::new(0)).collect();
        Self { rank, inboxes: Mutex::new(vec![Inbox::default(); ranks]), silences }
    }

    fn line(&self) -> Line<'_> {
        Line { inboxes: self.inboxes.lock().unwrap_or_else(PoisonError::into_inner), silences: &self.silences }
    }

    /// The line, unless the other thread has it. It may keep it for ever, if a rank stops in the middle of a message.
    pub fn try_line(&self) -> Option<Line<'_>> {
        let inboxes = match self.inboxes.try_lock() {
            Ok(inboxes) => inboxes,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => return None,
        };
        Some(Line { inboxes, silences: &self.silences })
    }

    /// Takes in messages until `is_ready` gives something.
    fn wait<T>(&self, mut is_ready: impl FnMut(&mut Line<'_>) -> Option<T>) -> T {
        let started = Instant::now();
        loop {
            let mut line = self.line();
            line.collect();
            if let Some(found) = is_ready(&mut line) {
                return found;
            }
            drop(line);
            match started.elapsed() {
                waited if waited < EAGER => thread::yield_now(),
                waited => thread::sleep(LONGEST_NAP.min(waited / NAP_DIVISOR)),
            }
        }
    }

    /// Ends every rank, and says why.
    pub fn abort(&self, cause: &str) -> ! {
        fail(cause);
        if let Some(_line) = self.try_line() {
            SimpleCommunicator::world().abort(FAILED.into());
        }
        // A launcher ends the job when a rank leaves like this, and the other ranks would notice the silence.
        process::exit(FAILED.into())
    }

    /// Leaves MPI, which waits for all ranks, within `timeout`. The other thread never gets the line again.
    pub fn close(&self, universe: Universe, timeout: Duration) {
        // Without this thread only the limit is lost.
        let _ = thread::Builder::new().spawn(move || {
            thread::sleep(timeout);
            fail("a rank fell silent as the job ended");
            process::exit(FAILED.into())
        });
        mem::forget(self.line());
        drop(universe);
    }
}

/// Sends that have begun.
pub type Pending<'a, S = StaticScope> = Vec<Request<'a, [u8], S>>;

impl Line<'_> {
    /// Moves all that has arrived into the inboxes.
    pub fn collect(&mut self) {
        while let Some(probed) = SimpleCommunicator::world().any_process().immediate_matched_probe() {
            let (bytes, status) = probed.matched_receive_vec::<u8>();
            let from = status.source_rank() as usize;
            self.silences[from].store(0, Ordering::Relaxed);
            if status.tag() == Kind::Data as i32 {
                self.inboxes[from].messages.push_back(bytes);
            } else if status.tag() == Kind::Farewell as i32 {
                self.inboxes[from].farewell = Some(String::from_utf8_lossy(&bytes).into_owned());
            }
        }
    }

    pub fn begin<'a, S: Scope<'a>>(&self, scope: S, to: usize, kind: Kind, bytes: &'a [u8]) -> Request<'a, [u8], S> {
        SimpleCommunicator::world().process_at_rank(to as i32).immediate_send_with_tag(scope, bytes, kind as i32)
    }

    /// Forgets the sends that are complete, and says whether all were.
    pub fn settle<'a, S: Scope<'a>>(&self, pending: &mut Pending<'a, S>) -> bool {
        *pending = pending.drain(..).filter_map(|request| request.test().err()).collect();
        pending.is_empty()
    }
}

impl Cluster for Post {
    fn rank(&self) -> usize {
        self.rank
    }

    fn ranks(&self) -> usize {
        self.silences.len()
    }

    fn send(&self, to: Range<usize>, message: &[u8]) -> Result<(), OracleError> {
        if i32::try_from(message.len()).is_err() {
            return Err(format!("a message of {} bytes is more than MPI can carry", message.len()).into());
        }
        mpi::request::scope(|scope| {
            let line = self.line();
            let mut pending = to.map(|rank| line.begin(scope, rank, Kind::Data, message)).collect();
            drop(line);
            self.wait(|line| line.settle(&mut pending).then_some(()));
        });
        Ok(())
    }

    fn receive(&self, from: usize) -> Result<Vec<u8>, OracleError> {
        self.wait(|line| {
            let Inbox { messages, farewell } = &mut line.inboxes[from];
            let has_left = || farewell.as_ref().map(|cause| Err(format!("rank {from}: {cause}").into()));
            messages.pop_front().map(Ok).or_else(has_left)
        })
    }
}
