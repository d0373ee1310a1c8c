//! Ways to solve a case, and running cutplane on one.

use std::process::Command;

use anyhow::Result;

use super::case::Case;
use super::report::Part;
use super::run::{CALLS, Run, SECONDS};
use super::{Bench, process};

/// A solve is not repeated once its runs have taken this many seconds in all.
const ENOUGH_SECONDS: f64 = 2.0;

type Solve = fn(&Bench, &mut Case, &Way) -> Result<Run>;
/// Installs a peer, and describes it.
type Install = fn(&Bench, &Way) -> Result<String>;

/// Another way to solve a case, whose run comes after ours.
pub struct Way {
    pub name: &'static str,
    /// Further flags of cutplane, or the algorithms of a peer.
    pub flags: &'static str,
    pub install: Option<Install>,
    /// The least and the most seconds that it gets, where that follows our time.
    pub patience: Option<[f64; 2]>,
    pub run: Solve,
}

/// Kelley's method on the same oracle. A run without a call is none.
pub const KELLEY: Way = Way::new("Kelley", |bench, case, way| {
    let run = run_by(bench.program("cutplane")?, case, "--method=kelley", way.limit(bench, case.ours.number(SECONDS)))?;
    Ok(if run.number(CALLS) > 0.0 { run } else { Run::default() })
})
.within(6.0, 12.0);

impl Way {
    pub const fn new(name: &'static str, run: Solve) -> Self {
        Self { name, flags: "", install: None, patience: None, run }
    }

    /// One run of cutplane with further `flags`.
    pub const fn cutplane(name: &'static str, flags: &'static str) -> Self {
        Self::new(name, |bench, case, way| solve_once(bench, case, way.flags)).with(flags)
    }

    pub const fn with(self, flags: &'static str) -> Self {
        Self { flags, ..self }
    }

    pub const fn within(self, least: f64, most: f64) -> Self {
        Self { patience: Some([least, most]), ..self }
    }

    pub fn limit(&self, bench: &Bench, our_seconds: f64) -> f64 {
        self.patience.map_or(bench.options.cap, |patience| bench.options.peer_limit(patience, our_seconds))
    }

    /// Whether it takes part: a peer must be wanted and installed. `part` learns its version and limit, or its absence.
    pub fn engage(&self, bench: &Bench, part: &mut Part) -> bool {
        if !bench.options.with_peers && (self.install.is_some() || self.patience.is_some()) {
            return false;
        }
        match self.install.map(|install| install(bench, self)).transpose() {
            Ok(description) => description.into_iter().for_each(|description| part.peer(description)),
            Err(error) => {
                eprintln!("{error:#}");
                part.lacks(&format!("{} could not be installed.", self.name));
                return false;
            }
        }
        if let Some(patience) = self.patience {
            let each = if self.flags.contains(' ') { "Each algorithm of " } else { "" };
            part.text(&bench.options.peer_rule(&format!("{each}{}", self.name), patience));
        }
        true
    }
}

/// The fastest of a few runs of cutplane.
pub fn solve(bench: &Bench, case: &Case) -> Result<Run> {
    fastest(bench.options.repeats, || solve_once(bench, case, ""), Run::has_verdict)
}

pub fn solve_once(bench: &Bench, case: &Case, flags: &str) -> Result<Run> {
    run_by(bench.program("cutplane")?, case, flags, case.limit)
}

/// One run of a `command` that takes the arguments of `cutplane`.
pub fn run_by(mut command: Command, case: &Case, flags: &str, limit: f64) -> Result<Run> {
    command.args(&case.arguments).args(flags.split_whitespace()).args(["--json", "--time-limit", &limit.to_string()]);
    let run = process::watch(command, None, limit)?.report();
    eprintln!("{}: {} in {} s", format!("{} {flags}", case.name).trim_end(), run.status(), run.figure(SECONDS));
    Ok(run)
}

/// The fastest of at most `repeats` runs, by one rule for every solver. It ends at one that does not `count`.
pub fn fastest(repeats: usize, mut run: impl FnMut() -> Result<Run>, counts: impl Fn(&Run) -> bool) -> Result<Run> {
    let mut best = run()?;
    let mut spent = best.number(SECONDS);
    for _ in 1..repeats {
        if !counts(&best) || spent >= ENOUGH_SECONDS {
            break;
        }
        let Some(next) = Some(run()?).filter(&counts) else { break };
        spent += next.number(SECONDS);
        if next.number(SECONDS) < best.number(SECONDS) {
            best = next;
        }
    }
    Ok(best)
}

#[test]
fn short_runs_are_repeated_but_long_and_failed_ones_are_not() {
    let fastest_of = |times: &[f64]| {
        let mut runs = times.iter().map(|&seconds| Run::default().with(SECONDS, seconds));
        fastest(3, || Ok(runs.next().unwrap()), |run| run.has(SECONDS)).unwrap().figure(SECONDS)
    };
    assert_eq!([&[0.3, 0.2, 0.4, 0.1][..], &[9.0, 1.0], &[f64::NAN, 1.0]].map(fastest_of), ["0.200", "9.00", "-"]);
}
