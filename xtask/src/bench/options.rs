//! The options that all suites share.

use std::time::Duration;

use anyhow::{Result, ensure};
use pico_args::Arguments;

pub const USAGE: &str = "    Options, with any of which the page goes to target/report instead:
      --only TEXT,...  only instances whose names contain one of these
      --no-peers       run cutplane alone
      --no-large       leave out the million-column instances and the enlarged examples
      --cap SECONDS    the longest that any solver may take on one instance (300)
      --patient        give the peers the whole cap, which takes hours
      --repeats N      the most runs of a short solve, of which the fastest counts (3)
      --profile NAME   the profile to build cutplane with (release)
    With --page-only nothing is measured: the page is put together again from the stored figures and the
    prose in xtask/report. CUTPLANE_DATA names the folder of public instances (../shared/data).
";

const CAP_SECONDS: f64 = 300.0;
const REPEATS: usize = 3;
const PROFILE: &str = "release";
/// A peer gets this multiple of our time, which is enough to show a tenfold lead.
const PATIENCE_FACTOR: f64 = 12.0;

pub struct Options {
    only: Vec<String>,
    pub with_peers: bool,
    pub with_large: bool,
    /// In seconds, as are all limits.
    pub cap: f64,
    is_patient: bool,
    pub repeats: usize,
    pub profile: String,
}

impl Options {
    pub fn parse(arguments: &mut Arguments) -> Result<Self> {
        let lists: Vec<String> = arguments.values_from_str("--only")?;
        let cap = arguments.opt_value_from_str("--cap")?.unwrap_or(CAP_SECONDS);
        let repeats = arguments.opt_value_from_str("--repeats")?.unwrap_or(REPEATS);
        ensure!(repeats > 0, "--repeats must be at least 1");
        ensure!(cap > 0.0 && Duration::try_from_secs_f64(cap).is_ok(), "--cap must be positive");
        Ok(Self {
            only: lists.iter().flat_map(|list| list.split(',')).map(str::to_owned).collect(),
            with_peers: !arguments.contains("--no-peers"),
            with_large: !arguments.contains("--no-large"),
            cap,
            is_patient: arguments.contains("--patient"),
            repeats,
            profile: arguments.opt_value_from_str("--profile")?.unwrap_or_else(|| PROFILE.to_owned()),
        })
    }

    /// Whether the instance of this name is to be run.
    pub fn selects(&self, name: &str) -> bool {
        self.only.is_empty() || self.only.iter().any(|part| name.contains(part))
    }

    /// The options that differ from the standard run's, as they would be typed.
    pub fn departures(&self) -> Vec<String> {
        let flags = [
            (!self.only.is_empty(), format!("--only {}", self.only.join(","))),
            (!self.with_peers, "--no-peers".to_owned()),
            (!self.with_large, "--no-large".to_owned()),
            (self.cap != CAP_SECONDS, format!("--cap {}", self.cap)),
            (self.is_patient, "--patient".to_owned()),
            (self.repeats != REPEATS, format!("--repeats {}", self.repeats)),
            (self.profile != PROFILE, format!("--profile {}", self.profile)),
        ];
        flags.into_iter().filter_map(|(differs, flag)| differs.then_some(flag)).collect()
    }

    pub fn is_standard(&self) -> bool {
        self.departures().is_empty()
    }

    /// How long a peer that gets from `least` to `most` seconds may take where cutplane took `our_seconds`.
    pub fn peer_limit(&self, [least, most]: [f64; 2], our_seconds: f64) -> f64 {
        // `min` comes first, so that a time that is not a number gives the most.
        let seconds = (PATIENCE_FACTOR * our_seconds).min(most).max(least);
        if self.is_patient { self.cap } else { self.cap.min(seconds) }
    }

    /// The rule of [`peer_limit`](Self::peer_limit), as a sentence about `peer`.
    pub fn peer_rule(&self, peer: &str, patience: [f64; 2]) -> String {
        let [least, most] = [0.0, f64::INFINITY].map(|ours| self.peer_limit(patience, ours));
        if least == most {
            return format!("{peer} is stopped after {most} s.");
        }
        format!("{peer} is stopped at {PATIENCE_FACTOR} times cutplane's time, but gets from {least} to {most} s.")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(words: &[&str]) -> Options {
        Options::parse(&mut Arguments::from_vec(words.iter().map(Into::into).collect())).unwrap()
    }

    #[test]
    fn every_option_makes_a_run_a_draft() {
        assert!(parsed(&[]).is_standard() && parsed(&["--profile=release"]).is_standard());
        for flag in ["--only=a", "--no-peers", "--no-large", "--cap=9", "--patient", "--repeats=1", "--profile=dev"] {
            assert_eq!(parsed(&[flag]).departures(), [flag.replace('=', " ")]);
        }
    }

    #[test]
    fn a_peers_limit_follows_our_time_between_the_suites_bounds_and_under_the_cap() {
        let limit = |words, ours| parsed(words).peer_limit([5.0, 30.0], ours);
        assert_eq!([0.01, 1.0, 9.0, f64::NAN].map(|ours| limit(&[], ours)), [5.0, 12.0, 30.0, 30.0]);
        assert_eq!([limit(&["--cap=2"], 1.0), limit(&["--patient"], 1.0)], [2.0, 300.0]);
    }
}
