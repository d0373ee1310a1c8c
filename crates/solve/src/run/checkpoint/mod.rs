//! Checkpoints: a solve that was stopped, or killed, goes on from where it was.
//!
//! A solve opens a [`Session`] on its model's [`Identity`]. Each run of a method has a [`Journal`] in it, which records
//! the oracle's replies, and now and then replaces them by a snapshot of the method. Methods are deterministic, so a
//! resumed run is told the recorded replies for as long as it asks the recorded queries. If it asks another, it is
//! steered to the recorded one through a snapshot.

mod identity;
mod journal;
mod recheck;
mod recording;
mod replay;
mod session;
mod slate;
mod store;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use cutplane_formats::{CheckpointError, CheckpointFlaw};
pub(crate) use identity::{Digest, Identity, Replies};
pub(crate) use journal::{Journal, Turn};
pub(crate) use recording::{Forward, Recording};
pub(crate) use session::Session;
pub(crate) use slate::Slate;

use crate::Options;

type Warner = Arc<dyn Fn(&str) + Send + Sync>;

/// The options that concern checkpoints.
#[derive(Clone, Default)]
pub(crate) struct Checkpoints {
    path: Option<PathBuf>,
    resume: Option<PathBuf>,
    interval: Option<Duration>,
    label: String,
    warner: Option<Warner>,
    /// The open session of the solve that this one is a side solve of.
    parent: Option<Session>,
}

impl Checkpoints {
    /// For a solve on the side of the one that has opened `session`.
    pub fn within(session: Option<&Session>) -> Self {
        Self { parent: session.cloned(), ..Self::default() }
    }

    /// Whether a checkpoint is to be written or read.
    pub fn are_wanted(&self) -> bool {
        self.path.is_some() || self.resume.is_some() || self.parent.is_some()
    }

    fn warn(&self, warning: &str) {
        tracing::warn!("{warning}");
        self.warner.iter().for_each(|warner| warner(warning));
    }
}

impl Options {
    /// Keeps a checkpoint at `path`, which replaces any file that is there once the solve has work to put in it.
    ///
    /// Each reply is saved as it arrives, so a killed solve loses the call in flight and about a second of the method's
    /// work. It is an error if the file cannot be created or another run is writing it; a later failure is a warning,
    /// and the solve goes on.
    ///
    /// ```
    /// use cutplane_core::{OracleError, Problem, Query, Reply, Status};
    /// use cutplane_solve::{Options, solve};
    ///
    /// # let directory = tempfile::tempdir()?;
    /// # let path = directory.path().join("run.checkpoint");
    /// let mut calls = 0;
    /// let mut oracle = |query: &Query| {
    ///     calls += 1;
    ///     Ok::<_, OracleError>(Reply::subgradient((query.point[0] - 3.0).abs(), [(query.point[0] - 3.0).signum()]))
    /// };
    /// let options = Options::default().with_checkpoint(&path);
    /// solve(&Problem::new(1), &mut oracle, &options.clone().with_max_iterations(2))?;
    /// let outcome = solve(&Problem::new(1), &mut oracle, &options.with_resume(&path))?;
    /// // One saved query was asked again.
    /// assert_eq!((outcome.status, outcome.work.oracle_calls + 1), (Status::Optimal, calls));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoints.path = Some(path.into());
        self
    }

    /// Goes on from the checkpoint at `path`. One that is damaged, or belongs to another problem, is refused. So
    /// is one whose saved work the oracle contradicts when it is asked a saved query again.
    ///
    /// If it is also the path of [`with_checkpoint`](Self::with_checkpoint) and does not exist yet, the solve starts
    /// afresh, with a warning.
    pub fn with_resume(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoints.resume = Some(path.into());
        self
    }

    /// Saves the method's state once it has worked for this long, apart from the oracle. The default is a second,
    /// or a tenth of a shorter time limit, and zero saves it after every call.
    pub fn with_checkpoint_interval(mut self, interval: Duration) -> Self {
        self.checkpoints.interval = Some(interval);
        self
    }

    /// Adds `label` to the problem's fingerprint. It tells apart oracles whose problems look alike.
    pub fn with_checkpoint_label(mut self, label: &str) -> Self {
        let labels = &mut self.checkpoints.label;
        labels.extend([if labels.is_empty() { "" } else { ", " }, label]);
        self
    }

    /// Calls `observer` with each warning about checkpoints, such as a full disk.
    pub fn with_checkpoint_warnings(mut self, observer: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.checkpoints.warner = Some(Arc::new(observer));
        self
    }
}
