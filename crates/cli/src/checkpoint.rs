//! `--checkpoint` and `--resume`.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use clap::Args;
use cutplane::Options;

use crate::console;
use crate::failure::Failure;
use crate::limits::parse_seconds;
use crate::target::{Claims, Input};

#[derive(Args, Clone)]
pub(crate) struct CheckpointArguments {
    /// Keep the run's work in this file, so that it can be resumed however it ends
    #[arg(long, value_name = "OUT")]
    checkpoint: Option<PathBuf>,

    /// Go on from this checkpoint; it may be the file of --checkpoint, and need not then exist
    #[arg(long, value_name = "CHECKPOINT")]
    resume: Option<PathBuf>,

    /// The most of the method's own work that a resumed run repeats [default: 1]
    #[arg(long, value_name = "SECONDS", requires = "checkpoint", allow_hyphen_values = true, value_parser = parse_seconds)]
    checkpoint_interval: Option<f64>,
}

impl CheckpointArguments {
    pub fn names_a_file(&self) -> bool {
        self.checkpoint.is_some() || self.resume.is_some()
    }
}

/// The flags, and the warnings that they have led to.
pub(crate) struct Checkpoints {
    arguments: CheckpointArguments,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl Checkpoints {
    /// Makes sure that neither file is the model or another output.
    pub fn check(arguments: &CheckpointArguments, claims: &mut Claims) -> Result<Self, Failure> {
        for (flag, path) in [("--checkpoint", &arguments.checkpoint), ("--resume", &arguments.resume)] {
            if path.as_deref() == Some(Path::new("-")) {
                return Err(Failure::NeedsFile(flag));
            }
        }
        claims.claim("--checkpoint", arguments.checkpoint.as_deref())?;
        if let Some(path) = &arguments.resume {
            claims.spare(Input { name: "--resume", path, successor: Some("--checkpoint") })?;
        }
        Ok(Self { arguments: arguments.clone(), warnings: Arc::default() })
    }

    pub fn apply(&self, options: Options) -> Options {
        let CheckpointArguments { checkpoint, resume, checkpoint_interval } = self.arguments.clone();
        let interval = checkpoint_interval.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        let options = checkpoint.into_iter().fold(options, Options::with_checkpoint);
        let options = resume.into_iter().fold(options, Options::with_resume);
        let warnings = Arc::clone(&self.warnings);
        interval.into_iter().fold(options, Options::with_checkpoint_interval).with_checkpoint_warnings(move |warning| {
            console::warn(warning);
            warnings.lock().unwrap_or_else(PoisonError::into_inner).push(console::printable(warning));
        })
    }

    pub fn warnings(&self) -> Vec<String> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
