//! A checkpoint that holds one value, such as a search's open nodes, and is written anew now and then.

use std::time::{Duration, Instant};

use cutplane_core::Tag;
use cutplane_formats::checkpoint::{Entry, read_checkpoint};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::session::DEFAULT_INTERVAL;
use super::{CheckpointError, Checkpoints, Identity, Session};
use crate::Options;

/// The time between writes is at least this many times what the last one took.
const SPACING: u32 = 10;

pub(crate) struct Slate {
    session: Session,
    run: u64,
    saved: Option<Tag>,
    interval: Duration,
    written: Instant,
}

impl Slate {
    /// That of the problem with this `identity`, if the `options` ask for a checkpoint.
    pub fn open(options: &Options, identity: impl FnOnce() -> Identity) -> Result<Option<Self>, CheckpointError> {
        Ok(Session::open(options, identity)?.map(|session| {
            let (run, mut entries) = session.store().begin(session.scope);
            let saved = entries.pop().and_then(|entry| if let Entry::Note(tag) = entry { Some(tag) } else { None });
            Self { session, run, saved, interval: Duration::ZERO, written: Instant::now() }
        }))
    }

    /// What the checkpoint held.
    pub fn saved<T: DeserializeOwned>(&mut self) -> Result<Option<T>, CheckpointError> {
        self.saved.take().map(|tag| tag.decode().map_err(|error| self.misfit(error))).transpose()
    }

    /// A digest of the options that decide how a solve ends.
    pub fn settings(&self) -> u64 {
        self.session.settings
    }

    pub fn misfit(&self, cause: impl ToString) -> CheckpointError {
        self.session.store().misfit(cause)
    }

    pub fn is_due(&self) -> bool {
        self.written.elapsed() >= self.interval
    }

    /// Puts `value` in place of what was there.
    pub fn write(&mut self, value: &impl Serialize) {
        let (started, mut store) = (Instant::now(), self.session.store());
        if store.is_writing() {
            store.replace(self.run, Tag::encode(value).map(Entry::Note).map_err(Into::into));
        }
        self.interval = store.choices.interval.unwrap_or(DEFAULT_INTERVAL).max(SPACING * started.elapsed());
        self.written = Instant::now();
    }
}

impl Checkpoints {
    /// How the checkpoint to resume from describes its problem, if there is one that can be read.
    pub fn resumed_problem(&self) -> Option<String> {
        Some(read_checkpoint(self.resume.as_deref().filter(|path| path.is_file())?).ok()?.description)
    }
}
