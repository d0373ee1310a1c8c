//! Signs of life between the leader and each follower, and the farewells that end them.
//!
//! They come from a thread of their own, so a block may take as long as it needs.

use std::process::ExitCode;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use cutplane::Cluster;
use mpi::request::StaticScope;

use crate::post::{Kind, Line, Pending, Post};

/// The length of a round. Silence is counted in rounds, so a job that is suspended as a whole can resume.
const ROUND: Duration = Duration::from_millis(100);
/// How often the line is tried while it is busy, and while farewells are awaited.
const RETRY: Duration = Duration::from_millis(2);

/// How the command on this rank ended.
pub type Ending = Result<ExitCode, String>;

/// A rank that this one talks to.
struct Peer {
    rank: usize,
    pending: Pending<'static>,
    has_left: bool,
    has_been_told: bool,
}

impl Peer {
    /// Sends the `farewell` if there is one, and else a sign of life if one is due.
    fn exchange(&mut self, line: &Line<'_>, farewell: Option<&'static str>, is_beat_due: bool) {
        self.has_left = line.inboxes[self.rank].farewell.is_some();
        if !line.settle(&mut self.pending) || self.has_been_told {
            return;
        }
        if let Some(cause) = farewell {
            self.pending.push(line.begin(StaticScope, self.rank, Kind::Farewell, cause.as_bytes()));
            self.has_been_told = true;
        } else if is_beat_due {
            self.pending.push(line.begin(StaticScope, self.rank, Kind::Beat, &[]));
        }
    }

    fn has_parted(&self) -> bool {
        self.has_left && self.has_been_told && self.pending.is_empty()
    }
}

/// Keeps watch until the `command` has ended, or the leader has, and every peer has said farewell.
///
/// A peer that is silent for `timeout` ends the job.
pub fn until_all_part(post: &Post, command: &Receiver<Ending>, timeout: Duration) -> Ending {
    let ranks = if post.rank() == 0 { 1..post.ranks() } else { 0..1 };
    let mut peers: Vec<_> =
        ranks.map(|rank| Peer { rank, pending: Vec::new(), has_left: false, has_been_told: false }).collect();
    let (mut ending, mut farewell) = (None, None);
    let (mut round_began, mut is_beat_due) = (Instant::now(), true);
    loop {
        if let Some(mut line) = post.try_line() {
            line.collect();
            peers.iter_mut().for_each(|peer| peer.exchange(&line, farewell, is_beat_due));
            is_beat_due = false;
        }
        if round_began.elapsed() >= ROUND {
            (round_began, is_beat_due) = (Instant::now(), true);
            peers.iter().filter(|peer| !peer.has_left).for_each(|peer| count_silence(post, peer.rank, timeout));
            continue;
        }
        match ending {
            Some(ending) if peers.iter().all(Peer::has_parted) => return ending,
            Some(_) => thread::sleep(RETRY),
            None => {
                let is_dismissed = post.rank() > 0 && peers[0].has_left;
                let patience = if is_beat_due { RETRY } else { ROUND };
                ending = if is_dismissed { Some(Ok(ExitCode::SUCCESS)) } else { await_ending(command, patience) };
                farewell = ending.as_ref().map(last_words);
            }
        }
    }
}

fn await_ending(command: &Receiver<Ending>, patience: Duration) -> Option<Ending> {
    match command.recv_timeout(patience) {
        Ok(ending) => Some(ending),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => Some(Err("the command panicked".to_owned())),
    }
}

/// MPI needs the text until it is delivered, and a process says it once.
fn last_words(ending: &Ending) -> &'static str {
    ending.as_ref().map_or_else(|cause| &*cause.clone().leak(), |_| "it has finished")
}

fn count_silence(post: &Post, rank: usize, timeout: Duration) {
    if ROUND * post.silences[rank].fetch_add(1, Ordering::Relaxed) > timeout {
        let seconds = timeout.as_secs_f64();
        post.abort(&format!("rank {rank} has been silent for {seconds} s, and is taken for dead (see --rank-timeout)"));
    }
}
