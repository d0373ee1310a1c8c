//! The checkpoint of one solve: what was read, what the file should hold, and the file.

use std::collections::HashMap;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cutplane_core::Snapshot;
use cutplane_formats::checkpoint::{Call, CheckpointFile, Ending, Entry, Frame, read_checkpoint};

use super::{CheckpointError, CheckpointFlaw, Checkpoints, Digest, Identity};
use crate::Options;

/// Appended records reach the disk, and a file that has fallen behind is written again, this often.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);
/// A failed write is tried again only after this many times as long as it took.
const RETRY_SPACING: u32 = 10;

/// A handle on the checkpoint, which is closed when the last one is dropped.
#[derive(Clone)]
pub(crate) struct Session {
    /// The fingerprint of the model at hand, which may be that of a side solve.
    pub(super) scope: u64,
    /// A digest of the options that decide how a run ends.
    pub(super) settings: u64,
    store: Arc<Mutex<Store>>,
}

impl Session {
    /// Reads the checkpoint to resume from and creates the one to keep, if `options` ask for either.
    pub fn open(options: &Options, identity: impl FnOnce() -> Identity) -> Result<Option<Self>, CheckpointError> {
        let choices = &options.checkpoints;
        if !choices.are_wanted() || options.spread.is_follower() {
            return Ok(None);
        }
        let Identity { mut description, mut digest } = identity();
        if !choices.label.is_empty() {
            description = format!("{description} labelled {}", choices.label);
        }
        let scope = digest.text(&choices.label).finish();
        let store = match &choices.parent {
            Some(parent) => Arc::clone(&parent.store),
            None => Arc::new(Mutex::new(Store::open(choices, scope, description)?)),
        };
        let mut settings = Digest::default();
        settings.text(env!("CARGO_PKG_VERSION")).text(options.method.name()).text(options.restart.name());
        settings.numbers(&options.tolerance).numbers(&options.cutoff);
        Ok(Some(Self { scope, settings: settings.finish(), store }))
    }

    /// Whether the checkpoint that was resumed held any records.
    #[allow(dead_code)]
    pub fn has_saved_work(&self) -> bool {
        self.store().has_saved_work
    }

    pub(super) fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A record, and what takes its place when its run gets a new snapshot.
struct Kept {
    run: u64,
    frame: Frame,
    fate: Fate,
}

enum Fate {
    Stays,
    Goes,
    /// A call leaves the oracle's note behind.
    Leaves(Frame),
}

pub(super) struct Store {
    pub choices: Checkpoints,
    fingerprint: u64,
    /// The entries that were read, of the runs that have not begun again.
    saved: HashMap<u64, Vec<Entry>>,
    has_saved_work: bool,
    /// How many runs have begun on each key.
    begun: HashMap<u64, u64>,
    /// Whether one has begun that is not among those saved.
    has_strayed: bool,
    kept: Vec<Kept>,
    /// How the last run ended. That is final only once another begins or the solve is over.
    pub ending: Option<(u64, Ending)>,
    file: Option<CheckpointFile>,
    /// Whether the file lacks something of `kept`, because a write failed.
    is_behind: bool,
    next_sync: Instant,
}

impl Store {
    fn open(choices: &Checkpoints, fingerprint: u64, description: String) -> Result<Self, CheckpointError> {
        let mut store = Self {
            choices: choices.clone(),
            fingerprint,
            saved: HashMap::new(),
            has_saved_work: false,
            begun: HashMap::new(),
            has_strayed: false,
            kept: Vec::new(),
            ending: None,
            file: None,
            is_behind: false,
            next_sync: Instant::now() + SYNC_INTERVAL,
        };
        let records = choices.resume.as_deref().map(|path| store.read(path, &description)).transpose()?;
        let records = records.unwrap_or_default();
        store.has_saved_work = !records.is_empty();
        if let Some(path) = &choices.path {
            let created = records.iter().try_for_each(|(run, entry)| store.keep(*run, entry)).and_then(|()| {
                CheckpointFile::create(path, fingerprint, &description, store.kept.iter().map(|kept| &kept.frame))
            });
            let unwritable = |error| CheckpointError::new(path.display(), CheckpointFlaw::Unwritable(error));
            store.file = Some(created.map_err(unwritable)?);
        }
        records.into_iter().for_each(|(run, entry)| store.saved.entry(run).or_default().push(entry));
        Ok(store)
    }

    fn read(&self, path: &Path, description: &str) -> Result<Vec<(u64, Entry)>, CheckpointError> {
        if self.choices.path.as_deref() == Some(path) && path.try_exists().is_ok_and(|exists| !exists) {
            self.choices.warn(&format!("checkpoint {} does not exist yet, so the solve starts afresh", path.display()));
            return Ok(Vec::new());
        }
        let found = read_checkpoint(path)?;
        if found.fingerprint == self.fingerprint {
            return Ok(found.records);
        }
        let present = if found.description == description { "one like it with other data" } else { description };
        let saved = found.description.replace(char::is_control, " ");
        Err(CheckpointError::new(path.display(), CheckpointFlaw::Foreign { saved, present: present.into() }))
    }

    /// The error for saved work that a method or an oracle refuses.
    pub fn misfit(&self, cause: impl ToString) -> CheckpointError {
        let file = self.choices.resume.as_deref().unwrap_or(Path::new("")).display();
        CheckpointError::new(file, CheckpointFlaw::Misfit(cause.to_string()))
    }

    pub fn is_writing(&self) -> bool {
        self.file.is_some()
    }

    /// Begins a run on `key`. Returns its own key, and what the checkpoint knew of it.
    pub fn begin(&mut self, key: u64) -> (u64, Vec<Entry>) {
        if let Some((run, ending)) = self.ending.take() {
            self.append(run, &Entry::Ending(ending));
        }
        let count = self.begun.entry(key).and_modify(|count| *count += 1).or_insert(0);
        let run = Digest::default().word(key).word(*count).finish();
        (run, self.saved.remove(&run).unwrap_or_default())
    }

    /// Warns, once, that a run begins afresh although the work of another is saved.
    pub fn stray(&mut self) {
        let is_passed_over = self.saved.values().flatten().any(|entry| !matches!(entry, Entry::Note(_)));
        if is_passed_over && !std::mem::replace(&mut self.has_strayed, true) {
            self.choices.warn(
                "the checkpoint's work is on another form of the problem, as another method or warm start makes; this \
                 run starts afresh",
            );
        }
    }

    fn keep(&mut self, run: u64, entry: &Entry) -> io::Result<()> {
        let fate = match entry {
            Entry::Note(_) => Fate::Stays,
            Entry::Call(Call { note: Some(note), .. }) => {
                Fate::Leaves(Frame::new(self.fingerprint, run, &Entry::Note(note.clone()))?)
            }
            _ => Fate::Goes,
        };
        self.kept.push(Kept { run, frame: Frame::new(self.fingerprint, run, entry)?, fate });
        Ok(())
    }

    /// Adds `entry` to the file at once.
    pub fn append(&mut self, run: u64, entry: &Entry) {
        if !self.is_writing() {
            return;
        } else if let Err(error) = self.keep(run, entry) {
            return self.give_up(&error);
        }
        let (Some(file), Some(last)) = (&mut self.file, self.kept.last()) else { return };
        let is_due = Instant::now() >= self.next_sync;
        if self.is_behind {
            return if is_due {
                self.rewrite(false)
            };
        }
        let written = file.append(&last.frame).and_then(|()| if is_due { file.sync() } else { Ok(()) });
        if is_due {
            self.next_sync = Instant::now() + SYNC_INTERVAL;
        }
        self.report(written);
    }

    /// Takes back the last `count` records of `run`.
    pub fn retract(&mut self, run: u64, count: usize) {
        let mut stay = self.kept.iter().filter(|kept| kept.run == run).count().saturating_sub(count);
        self.kept.retain(|kept| kept.run != run || stay.checked_sub(1).inspect(|left| stay = *left).is_some());
        self.rewrite(false);
    }

    /// Puts `snapshot` in place of the calls of `run`.
    pub fn compact(&mut self, run: u64, snapshot: Snapshot) {
        let survivor = |kept: Kept| match kept.fate {
            _ if kept.run != run => Some(kept),
            Fate::Stays => Some(kept),
            Fate::Goes => None,
            Fate::Leaves(frame) => Some(Kept { run, frame, fate: Fate::Stays }),
        };
        self.kept = std::mem::take(&mut self.kept).into_iter().filter_map(survivor).collect();
        match self.keep(run, &Entry::Snapshot(snapshot)) {
            Ok(()) => self.rewrite(false),
            Err(error) => self.give_up(&error),
        }
    }

    fn rewrite(&mut self, is_last: bool) {
        let (Some(file), started) = (&mut self.file, Instant::now()) else { return };
        let written = file.rewrite(self.kept.iter().map(|kept| &kept.frame), is_last);
        let wait = if written.is_ok() { Duration::ZERO } else { RETRY_SPACING * started.elapsed() };
        self.next_sync = Instant::now() + SYNC_INTERVAL.max(wait);
        self.report(written);
    }

    /// Warns of the first failure in a row.
    fn report(&mut self, written: io::Result<()>) {
        let was_behind = std::mem::replace(&mut self.is_behind, written.is_err());
        if let (Err(error), false, Some(path)) = (written, was_behind, &self.choices.path) {
            let path = path.display();
            self.choices
                .warn(&format!("cannot write checkpoint {path}: {error}; the last one stands until this mends"));
        }
    }

    /// Leaves the file as it is for good, because a record could not be made.
    fn give_up(&mut self, error: &io::Error) {
        self.choices.warn(&format!("no more checkpoints are written: {error}"));
        self.file = None;
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if let Some((run, ending)) = self.ending.take()
            && let Err(error) = self.keep(run, &Entry::Ending(ending))
        {
            self.give_up(&error);
        }
        self.rewrite(true);
    }
}
