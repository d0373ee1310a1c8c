//! COIN-OR's Clp, through its command.
//!
//! The times that Clp prints are processor time in hundredths of a second. So it imports the model and waits at its
//! prompt, and is timed from the command to solve until the line that gives the optimum.

use std::path::Path;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};

use super::{Answer, Attempt, Peer};
use crate::bench::process::{self, Cue, Transcript};
use crate::setup::system;
use crate::shell;

#[derive(Clone, Copy)]
struct Clp {
    algorithm: &'static str,
    commands: &'static str,
}

const ALGORITHMS: [Clp; 4] = [
    // The number is the most passes that sprint makes before the plain primal simplex takes over.
    Clp { algorithm: "sprint", commands: "sprintCrash 100\nprimalSimplex\n" },
    Clp { algorithm: "default", commands: "solve\n" },
    Clp { algorithm: "dual", commands: "dualSimplex\n" },
    Clp { algorithm: "barrier", commands: "crossover off\nbarrier\n" },
];

/// Clp's algorithms, and its description.
pub fn install() -> Result<(Vec<Box<dyn Peer>>, String)> {
    system::ensure_installed(&[system::CLP])?;
    let banner = shell::read(line_buffered_clp().arg("-quit"))?;
    let version =
        banner.split([' ', ',']).skip_while(|&word| word != "version").nth(1).context("clp gave no version")?;
    let note = format!("Clp {version} ({})", ALGORITHMS.map(|clp| clp.algorithm).join(", "));
    Ok((ALGORITHMS.into_iter().map(|clp| Box::new(clp) as _).collect(), note))
}

fn line_buffered_clp() -> Command {
    let mut command = Command::new("stdbuf");
    command.args(["-oL", "clp"]);
    command
}

impl Peer for Clp {
    fn name(&self) -> String {
        format!("Clp {}", self.algorithm)
    }

    fn solve(&self, file: &Path, limit: Duration) -> Result<Attempt> {
        let mut command = line_buffered_clp();
        command.arg("-import").arg(file).arg("-");
        let cue = Cue { ready: "Switching to line mode", go: self.commands, done: &[" iterations time ", "not valid"] };
        let transcript = process::watch(command, Some(&cue), limit)?;
        Ok(answer(&transcript).map_or_else(|| Attempt::unanswered(&transcript, limit), Attempt::Solved))
    }
}

/// Reads the closing line, such as `Optimal objective 182 - 1886 iterations time 0.412`.
fn answer(transcript: &Transcript) -> Option<Answer> {
    transcript.lines.iter().find_map(|line| {
        let objective = line.text.split_once("Optimal objective ")?.1.split(' ').next()?.parse().ok()?;
        let seconds = (line.at - transcript.solving_since?).as_secs_f64();
        Some(Answer { objective, seconds, megabytes: transcript.megabytes })
    })
}
