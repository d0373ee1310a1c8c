//! The other solvers.

mod clp;
mod highs;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::Bench;
use super::instance::Instance;
use super::process::Transcript;
use super::report::Part;
use crate::setup::python::Python;
use crate::shell;

/// The algorithms of one solver.
pub type Algorithms = Vec<Box<dyn Peer>>;

/// One algorithm of another solver.
pub trait Peer {
    fn name(&self) -> String;

    /// Solves the model in `file`, taking at most `limit` once it is read.
    fn solve(&self, file: &Path, limit: Duration) -> Result<Attempt>;
}

/// A run that ended with what the peer offers as the optimum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Answer {
    pub objective: f64,
    /// Wall time from the end of reading to the answer, presolve and postsolve included.
    pub seconds: f64,
    pub megabytes: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Attempt {
    Solved(Answer),
    /// Stopped after this many seconds of solving.
    CutOff(f64),
    /// Ended without an optimum, for this reason.
    Failed(String),
}

impl Attempt {
    fn unanswered(transcript: &Transcript, limit: Duration) -> Self {
        if transcript.cut_off && transcript.solving_since.is_some() {
            Self::CutOff(limit.as_secs_f64())
        } else {
            Self::Failed(transcript.last_words())
        }
    }

    pub fn answer(&self) -> Option<Answer> {
        match self {
            Self::Solved(answer) => Some(*answer),
            Self::CutOff(_) | Self::Failed(_) => None,
        }
    }
}

/// What `install` gives, unless peers are not wanted or it fails. `part` gets the peer's description, or its absence.
pub fn engage<T>(
    name: &str,
    bench: &Bench,
    part: &mut Part,
    install: impl FnOnce() -> Result<(T, String)>,
) -> Option<T> {
    match bench.options.with_peers.then(install)? {
        Ok((peer, description)) => {
            part.peer(description);
            Some(peer)
        }
        Err(error) => {
            eprintln!("{error:#}");
            part.lacks(&format!("{name} could not be installed."));
            None
        }
    }
}

pub fn clp(bench: &Bench, part: &mut Part) -> Algorithms {
    engage("Clp", bench, part, clp::install).unwrap_or_default()
}

pub fn highs(bench: &Bench, part: &mut Part) -> Algorithms {
    engage("HiGHS", bench, part, || highs::install(&Python::prepare()?)).unwrap_or_default()
}

/// The instance as plain MPS, which every peer reads. A converted file lasts until the next call.
pub fn as_mps(instance: &Instance, python: &Python, bench: &Bench) -> Result<PathBuf> {
    if let Some(mps) = &instance.mps {
        return Ok(mps.clone());
    }
    let mps = bench.scratch.join("converted.mps");
    shell::read(python.script("to_mps.py").arg(&instance.file).arg(&mps))?;
    Ok(mps)
}
