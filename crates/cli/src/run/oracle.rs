//! A child process as an oracle, and what is said when it misbehaves.

use std::ffi::OsString;
use std::io;
use std::process::ExitStatus;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cutplane::formats::{ReplyError, read_reply, write_query};
use cutplane::{Oracle, OracleError, Query, Reply, Status};

use super::pipes::{Event, Pipes};
use crate::child::Child;
use crate::console;

/// How often a wait looks at the clock, the interrupt flag and the child.
const POLL: Duration = Duration::from_millis(20);
/// A child whose pipe has closed is given this long to show that it is dying.
const DYING: Duration = Duration::from_millis(500);
/// It has this long to exit at the end of its input.
const FAREWELL: Duration = Duration::from_secs(3);
/// A silence earns a hint once it lasts this long, and this many times as long as any call before.
const HINT_AFTER: Duration = Duration::from_secs(3);
const HINT_FACTOR: u32 = 10;

/// What ends a wait for a reply.
pub(super) struct Patience {
    pub interrupt: Arc<AtomicBool>,
    pub timeout: Option<Duration>,
    /// When the time limit of the whole run comes.
    pub deadline: Option<Instant>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Trouble {
    #[error(transparent)]
    Reply(#[from] ReplyError),
    #[error(transparent)]
    Query(#[from] io::Error),
    #[error("it {} without replying{}", ending(*.0), if *.1 > 0 { "; its last line has no newline" } else { "" })]
    Died(ExitStatus, usize),
    #[error("it stopped reading: it closed its standard input")]
    Deaf,
    #[error("it closed its standard output without replying")]
    Mute,
    #[error("it timed out: no reply came within the --oracle-timeout of {} s. {}", .0.as_secs_f64(), .1)]
    TimedOut(Duration, &'static str),
    #[error("it replied more than once to one query; put all cuts in one object")]
    SpokeTwice,
    /// No fault of the oracle's.
    #[error("the call was abandoned: {0}")]
    Abandoned(Status),
}

pub(super) struct ChildOracle {
    // The child is ended before its pipes close, so that it does not complain of them.
    child: Child,
    pipes: Pipes,
    patience: Patience,
    /// The time of the longest call, unless the hint has been given.
    longest_call: Option<Duration>,
    has_replied: bool,
    /// The wall time of all calls.
    pub time: Duration,
    /// The status that cut the last call short.
    pub abandoned: Option<Status>,
}

impl ChildOracle {
    pub fn start(program: &OsString, arguments: &[OsString], patience: Patience) -> io::Result<Self> {
        let (child, input, output) = Child::start(program, arguments)?;
        let (pipes, time) = (Pipes::new(input, output)?, Duration::ZERO);
        Ok(Self { child, pipes, patience, longest_call: Some(time), has_replied: false, time, abandoned: None })
    }

    fn call(&mut self, query: &Query, started: Instant) -> Result<Reply, Trouble> {
        if let Some(event) = self.has_replied.then(|| self.pipes.next_within(Duration::ZERO)).flatten() {
            return self.hear(event).and(Err(Trouble::SpokeTwice));
        }
        let mut line = Vec::new();
        write_query(&mut line, query)?;
        self.pipes.send(line);
        let mut ended = None;
        loop {
            if let Some(event) = self.pipes.next_within(POLL) {
                self.has_replied = true;
                return self.hear(event);
            }
            // A descendant may hold the pipes of a dead child open.
            if let Some(status) = std::mem::replace(&mut ended, self.child.exit_within(Duration::ZERO)) {
                return Err(Trouble::Died(status, self.pipes.unfinished_bytes()));
            }
            self.bear_silence(started.elapsed())?;
        }
    }

    fn hear(&mut self, event: Event) -> Result<Reply, Trouble> {
        let closed = match event {
            Event::Line(line) => return Ok(read_reply(&line)?),
            Event::Deaf => Trouble::Deaf,
            Event::Mute => Trouble::Mute,
        };
        Err(self.child.exit_within(DYING).map_or(closed, |status| Trouble::Died(status, self.pipes.unfinished_bytes())))
    }

    fn bear_silence(&mut self, silence: Duration) -> Result<(), Trouble> {
        if self.is_interrupted() {
            return Err(Trouble::Abandoned(Status::Interrupted));
        } else if let Some(timeout) = self.patience.timeout.filter(|&timeout| silence >= timeout) {
            return Err(Trouble::TimedOut(timeout, self.diagnosis()));
        }
        let is_late = self.patience.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        let is_odd = |longest: &mut Duration| silence >= HINT_AFTER.max(*longest * HINT_FACTOR);
        if self.longest_call.take_if(|longest| is_odd(longest) || is_late && !self.has_replied).is_some() {
            let seconds = silence.as_secs_f64();
            console::tell(&format!("note: the oracle has been silent for {seconds:.1} s. {}", self.diagnosis()));
        }
        if is_late { Err(Trouble::Abandoned(Status::TimeLimit)) } else { Ok(()) }
    }

    fn is_interrupted(&self) -> bool {
        self.patience.interrupt.load(Ordering::Relaxed)
    }

    fn diagnosis(&self) -> &'static str {
        if self.pipes.unfinished_bytes() > 0 {
            "It has begun a line and not ended it: does it print a newline after each reply, and flush?"
        } else if self.pipes.has_unread_input() {
            "It is not reading: the query still lies in its standard input."
        } else {
            "If it is not busy, did it forget to flush its standard output? In Python, use print(..., flush=True), \
             and read line by line."
        }
    }

    /// Ends the child's input, and waits for it to exit. Returns a warning if it does so badly.
    pub fn dismiss(mut self) -> Result<Option<String>, Trouble> {
        self.pipes.close_input();
        let (started, mut warning) = (Instant::now(), None);
        let mut is_over = false;
        while started.elapsed() < FAREWELL && !self.is_interrupted() {
            match self.pipes.next_within(POLL) {
                // Then the replies may have been taken for those of other points.
                Some(Event::Line(line)) if read_reply(&line).is_ok() => return Err(Trouble::SpokeTwice),
                Some(Event::Line(_)) => warning = Some("the oracle printed other text after its last reply".into()),
                Some(Event::Deaf) => {}
                Some(Event::Mute) => is_over = self.child.exit_within(POLL).is_some(),
                None => is_over = self.child.exit_within(Duration::ZERO).is_some(),
            }
            if is_over {
                break;
            }
        }
        Ok(match self.child.exit_within(Duration::ZERO) {
            Some(status) if !status.success() => Some(format!("at the end of its input the oracle {}", ending(status))),
            None if !self.is_interrupted() => Some("the oracle did not exit at the end of its input: killed".into()),
            _ => warning,
        })
    }
}

impl Oracle for ChildOracle {
    fn query(&mut self, query: &Query) -> Result<Reply, OracleError> {
        let started = Instant::now();
        let reply = self.call(query, started);
        self.time += started.elapsed();
        self.longest_call = self.longest_call.map(|longest| longest.max(started.elapsed()));
        self.abandoned = match &reply {
            Err(Trouble::Abandoned(status)) => Some(*status),
            // A scheduler signals the child too.
            Err(_) if self.is_interrupted() => Some(Status::Interrupted),
            _ => None,
        };
        Ok(reply?)
    }
}

fn ending(status: ExitStatus) -> String {
    status.code().map_or_else(|| format!("died ({status})"), |code| format!("exited with status {code}"))
}
