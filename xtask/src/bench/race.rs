//! Finding the rival on an instance: the fastest peer that gets it right.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;

use super::bounded::Bounded;
use super::peers::{Answer, Attempt, Peer};
use super::repeat;
use super::report::figure;
use super::statistics::{median, relative_error};

/// The error that a peer is allowed. Peers run at their default tolerances, so this is looser than ours.
const PEER_TOLERANCE: f64 = 1e-6;
/// A peer is stopped after this multiple of the best time so far, plus [`CUT_OFF_GRACE`].
const CUT_OFF_FACTOR: f64 = 1.5;
/// Keeps a hiccup of the machine from deciding a short race.
const CUT_OFF_GRACE: Duration = Duration::from_millis(100);

#[derive(Debug, PartialEq)]
pub enum Rival {
    Finished {
        name: String,
        answer: Answer,
    },
    /// No peer was right within this many seconds.
    SlowerThan(f64),
}

impl Rival {
    pub fn seconds(&self) -> Bounded {
        match self {
            Self::Finished { answer, .. } => Bounded::exactly(answer.seconds),
            Self::SlowerThan(seconds) => Bounded::at_least(*seconds),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Finished { name, .. } => name,
            Self::SlowerThan(_) => "none in time",
        }
    }

    pub fn answer(&self) -> Option<Answer> {
        if let Self::Finished { answer, .. } = self { Some(*answer) } else { None }
    }
}

pub struct RaceResult {
    /// The known optimum, or else the median of the peers' objectives.
    pub reference: Option<f64>,
    /// `None` if every peer failed.
    pub rival: Option<Rival>,
}

/// Runs the peers in turn, and moves the winner to the front, since it is likely to set an early limit next time.
///
/// Only a right answer shortens the others' limit. Where no optimum is `known`, that means one that agrees with
/// `ours`; but the reference that we are then judged by comes from the peers alone.
pub fn run(
    peers: &mut [Box<dyn Peer>],
    file: &Path,
    known: Option<f64>,
    ours: Option<f64>,
    mut limit: Duration,
    repeats: usize,
) -> Result<RaceResult> {
    let right_in = |attempt: &Attempt| {
        let answer = attempt.answer().filter(|answer| known.or(ours).is_none_or(|value| agrees(answer, value)));
        answer.map(|answer| answer.seconds)
    };
    let (mut attempts, mut best) = (Vec::new(), f64::INFINITY);
    for peer in peers.iter() {
        // One that is far behind is not run again.
        let in_contention = |attempt: &Attempt| right_in(attempt).filter(|&seconds| seconds <= CUT_OFF_FACTOR * best);
        let attempt = repeat::fastest(repeats, || peer.solve(file, limit), in_contention)?;
        eprintln!("    {}: {}", peer.name(), describe(&attempt));
        if let Some(seconds) = right_in(&attempt) {
            best = best.min(seconds);
            limit = limit.min(Duration::from_secs_f64(seconds * CUT_OFF_FACTOR) + CUT_OFF_GRACE);
        }
        attempts.push(attempt);
    }

    let reference =
        known.or_else(|| median(attempts.iter().filter_map(Attempt::answer).map(|answer| answer.objective)));
    let rival = match reference.and_then(|reference| winner(&attempts, reference)) {
        Some((place, answer)) => {
            peers[..=place].rotate_right(1);
            Some(Rival::Finished { name: peers[0].name(), answer })
        }
        None => earliest_cut_off(&attempts).map(Rival::SlowerThan),
    };
    Ok(RaceResult { reference, rival })
}

fn agrees(answer: &Answer, optimum: f64) -> bool {
    relative_error(answer.objective, optimum) <= PEER_TOLERANCE
}

fn winner(attempts: &[Attempt], optimum: f64) -> Option<(usize, Answer)> {
    let answers = attempts.iter().enumerate().filter_map(|(place, attempt)| Some((place, attempt.answer()?)));
    answers.filter(|(_, answer)| agrees(answer, optimum)).min_by(|(_, a), (_, b)| a.seconds.total_cmp(&b.seconds))
}

fn earliest_cut_off(attempts: &[Attempt]) -> Option<f64> {
    let cut_off = |attempt: &Attempt| if let Attempt::CutOff(seconds) = attempt { Some(*seconds) } else { None };
    attempts.iter().filter_map(cut_off).reduce(f64::min)
}

fn describe(attempt: &Attempt) -> String {
    match attempt {
        Attempt::Solved(answer) => format!("{} in {} s", answer.objective, figure(answer.seconds)),
        Attempt::CutOff(seconds) => format!("stopped after {} s", figure(*seconds)),
        Attempt::Failed(reason) => format!("failed: {reason}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A peer that would give this objective after this many seconds.
    struct Scripted(&'static str, f64, f64);

    impl Peer for Scripted {
        fn name(&self) -> String {
            self.0.to_owned()
        }

        fn solve(&self, _: &Path, limit: Duration) -> Result<Attempt> {
            let (&Self(_, objective, seconds), limit) = (self, limit.as_secs_f64());
            let answer = Answer { objective, seconds, megabytes: 1.0 };
            Ok(if seconds <= limit { Attempt::Solved(answer) } else { Attempt::CutOff(limit) })
        }
    }

    fn race<const N: usize>(known: Option<f64>, ours: Option<f64>, peers: [Scripted; N]) -> RaceResult {
        run(&mut peers.map(|peer| Box::new(peer) as _), Path::new("model"), known, ours, Duration::from_secs(60), 3)
            .unwrap()
    }

    fn winner_of(result: RaceResult) -> String {
        match result.rival {
            Some(Rival::Finished { name, .. }) => name,
            other => panic!("no peer finished: {other:?}"),
        }
    }

    #[test]
    fn the_fastest_right_peer_is_the_rival() {
        let peers = [Scripted("slow", 7.0, 9.0), Scripted("fast", 7.0, 2.0), Scripted("close", 7.0, 2.5)];
        assert_eq!(winner_of(race(Some(7.0), None, peers)), "fast");
    }

    #[test]
    fn a_fast_wrong_peer_neither_wins_nor_stops_the_others() {
        let peers = [Scripted("wrong", 7.1, 0.1), Scripted("right", 7.0, 50.0)];
        assert_eq!(winner_of(race(Some(7.0), None, peers)), "right");
    }

    #[test]
    fn the_cap_is_a_lower_bound_when_no_peer_finishes() {
        let result = race(None, Some(7.0), [Scripted("slow", 7.0, 61.0)]);
        assert_eq!((result.reference, result.rival), (None, Some(Rival::SlowerThan(60.0))));
    }

    #[test]
    fn our_own_wrong_answer_does_not_become_the_reference() {
        let result = race(None, Some(8.0), [Scripted("first", 7.0, 3.0), Scripted("second", 7.0, 1.0)]);
        assert_eq!(result.reference, Some(7.0));
        assert_eq!(winner_of(result), "second");
    }
}
