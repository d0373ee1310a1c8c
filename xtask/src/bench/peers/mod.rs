//! The other solvers.

mod clp;
pub mod highs;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;

use super::instance::Instance;
use super::process::Transcript;
use crate::setup::python::Python;
use crate::{shell, workspace};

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

/// The LP codes that could be installed.
pub struct LpPeers {
    pub peers: Vec<Box<dyn Peer>>,
    /// Sentences that give their versions, and name those that are unavailable.
    pub notes: Vec<String>,
    python: Python,
}

impl LpPeers {
    pub fn install() -> Result<Self> {
        let python = Python::prepare()?;
        let (mut peers, mut notes) = (Vec::new(), Vec::new());
        for (solver, installed) in [("Clp", clp::install()), ("HiGHS", highs::install(&python))] {
            match installed {
                Ok((algorithms, note)) => {
                    peers.extend(algorithms);
                    notes.push(note);
                }
                Err(error) => notes.push(format!("**{solver} is unavailable**: {error:#}.")),
            }
        }
        Ok(Self { peers, notes, python })
    }

    /// The instance as plain MPS, which every peer reads. A converted file lasts until the next call.
    pub fn input(&self, instance: &Instance) -> Result<PathBuf> {
        if let Some(mps) = &instance.mps {
            return Ok(mps.clone());
        }
        let mps = workspace::scratch("instances")?.join("converted.mps");
        shell::read(self.python.script("to_mps.py").arg(&instance.file).arg(&mps))?;
        Ok(mps)
    }
}
