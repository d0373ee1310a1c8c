//! What was read from a checkpoint, what the file should hold, and the file.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use cutplane_core::Snapshot;
use cutplane_formats::Destination;
use cutplane_formats::checkpoint::{Call, CheckpointFile, CheckpointLock, Ending, Entry, Frame, read_checkpoint};

use super::{CheckpointError, CheckpointFlaw, Checkpoints, Digest};

/// Appended records reach the disk, and a file that has fallen behind is written again, this often.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);
/// A failed write is tried again only after this many times as long as it took.
const RETRY_SPACING: u32 = 10;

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

/// The right to write the checkpoint, and how far that has come.
struct Output {
    /// At the end of any links.
    place: PathBuf,
    /// None while the file at that place is still the one that was found there.
    file: Option<CheckpointFile>,
    /// Whether that one holds other work, and this solve has none yet.
    is_held_back: bool,
    _lock: CheckpointLock,
}

pub(super) struct Store {
    pub choices: Checkpoints,
    fingerprint: u64,
    description: String,
    /// The entries that were read, of the runs that have not begun again, in the order in which those first began.
    saved: Vec<(u64, Vec<Entry>)>,
    /// How many runs have begun on each key.
    begun: HashMap<u64, u64>,
    /// Whether one has begun that is not among those saved.
    has_strayed: bool,
    kept: Vec<Kept>,
    /// How the last run ended. That is final only once another begins or the solve is over.
    pub ending: Option<(u64, Ending)>,
    output: Option<Output>,
    /// Whether a later solve has taken the output, and this one has yet to be told.
    has_yielded: bool,
    /// Whether the file lacks something of `kept`, because a write failed.
    is_behind: bool,
    next_sync: Instant,
}

impl Store {
    pub fn open(choices: Checkpoints, fingerprint: u64, description: String) -> Result<Self, CheckpointError> {
        let path = choices.path.clone().unwrap_or_default();
        let refused = |flaw| CheckpointError::new(path.display(), flaw);
        let lock = choices.path.as_deref().map(CheckpointLock::take).transpose().map_err(refused)?;
        let place = choices.path.as_deref().and_then(Destination::file_at);
        let is_resumed = place.is_some() && choices.resume.as_deref().and_then(Destination::file_at) == place;
        let is_vacant = place.as_ref().is_some_and(|place| !place.exists());
        let mut store = Self {
            choices,
            fingerprint,
            description,
            saved: Vec::new(),
            begun: HashMap::new(),
            has_strayed: false,
            kept: Vec::new(),
            ending: None,
            output: None,
            has_yielded: false,
            is_behind: false,
            next_sync: Instant::now() + SYNC_INTERVAL,
        };
        let mut records = Vec::new();
        if is_resumed && is_vacant {
            store
                .choices
                .warn(&format!("checkpoint {} does not exist yet, so the solve starts afresh", path.display()));
        } else if let Some(resume) = &store.choices.resume {
            records = store.read(resume)?;
        }
        if let Some((place, lock)) = place.zip(lock) {
            let unwritable = |error| refused(CheckpointFlaw::Unwritable(error));
            records.iter().try_for_each(|(run, entry)| store.keep(*run, entry)).map_err(unwritable)?;
            store.output = Some(Output { place, file: None, is_held_back: !(is_vacant || is_resumed), _lock: lock });
            if is_vacant {
                store.write(false).map_err(unwritable)?;
            }
        }
        for (run, entry) in records {
            match store.saved.iter_mut().rfind(|saved| saved.0 == run) {
                Some((_, entries)) => entries.push(entry),
                None => store.saved.push((run, vec![entry])),
            }
        }
        Ok(store)
    }

    fn read(&self, path: &Path) -> Result<Vec<(u64, Entry)>, CheckpointError> {
        let found = read_checkpoint(path)?;
        if found.fingerprint == self.fingerprint {
            return Ok(found.records);
        }
        let is_alike = found.description == self.description;
        let present = if is_alike { "one like it with other data" } else { &self.description };
        let saved = found.description.replace(char::is_control, " ");
        Err(CheckpointError::new(path.display(), CheckpointFlaw::Foreign { saved, present: present.into() }))
    }

    /// The entries of each run that has not begun again.
    pub fn saved_runs(&self) -> impl Iterator<Item = &[Entry]> {
        self.saved.iter().map(|(_, entries)| entries.as_slice())
    }

    /// The error for saved work that a method or an oracle refuses.
    pub fn misfit(&self, cause: impl ToString) -> CheckpointError {
        let file = self.choices.resume.as_deref().unwrap_or(Path::new("")).display();
        CheckpointError::new(file, CheckpointFlaw::Misfit(cause.to_string()))
    }

    pub fn is_writing(&self) -> bool {
        self.output.is_some()
    }

    /// Says that the solve has work of its own, which may take the place of any other.
    pub fn commit(&mut self) {
        if self.output.as_mut().is_some_and(|output| std::mem::take(&mut output.is_held_back)) {
            self.rewrite(false);
        }
    }

    /// Stops writing, if it writes to `place`.
    pub fn yield_place(&mut self, place: &Path) {
        self.has_yielded |= self.output.take_if(|output| output.place == place).is_some();
    }

    /// Begins a run on `key`. Returns its own key, and what the checkpoint knew of it.
    pub fn begin(&mut self, key: u64) -> (u64, Vec<Entry>) {
        if let Some((run, ending)) = self.ending.take() {
            self.append(run, &Entry::Ending(ending));
        }
        let count = self.begun.entry(key).and_modify(|count| *count += 1).or_insert(0);
        let run = Digest::default().word(key).word(*count).finish();
        let found = self.saved.iter().position(|saved| saved.0 == run);
        (run, found.map(|found| self.saved.remove(found).1).unwrap_or_default())
    }

    /// Warns, once, that a run begins afresh although the work of another is saved.
    pub fn stray(&mut self) {
        let is_passed_over = self.saved_runs().flatten().any(|entry| !matches!(entry, Entry::Note(_)));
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
        if std::mem::take(&mut self.has_yielded) {
            return self.give_up(&io::Error::other("a later solve has taken over the file"));
        } else if !self.is_writing() {
            return;
        } else if let Err(error) = self.keep(run, entry) {
            return self.give_up(&error);
        }
        let is_due = Instant::now() >= self.next_sync;
        if self.is_behind && !is_due {
            return;
        }
        let file = self.output.as_mut().and_then(|output| output.file.as_mut()).filter(|_| !self.is_behind);
        let (Some(file), Some(last)) = (file, self.kept.last()) else { return self.rewrite(false) };
        let written = file.append(&last.frame).and_then(|()| if is_due { file.sync() } else { Ok(()) });
        if is_due {
            self.next_sync = Instant::now() + SYNC_INTERVAL;
        }
        self.report(written);
    }

    /// Adds `entry`, which outdates the other records of `run`. Those leave the file when it is next written whole.
    pub fn supersede(&mut self, run: u64, entry: &Entry) {
        self.kept.retain(|kept| kept.run != run);
        self.append(run, entry);
    }

    /// Likewise, but the file is written whole at once.
    pub fn replace(&mut self, run: u64, entry: io::Result<Entry>) {
        self.kept.retain(|kept| kept.run != run);
        self.output.iter_mut().for_each(|output| output.is_held_back = false);
        match entry.and_then(|entry| self.keep(run, &entry)) {
            Ok(()) => self.rewrite(false),
            Err(error) => self.give_up(&error),
        }
    }

    /// Takes back the last call of `run`.
    pub fn retract(&mut self, run: u64) {
        if let Some(last) = self.kept.iter().rposition(|kept| kept.run == run && !matches!(kept.fate, Fate::Stays)) {
            self.kept.remove(last);
        }
        self.rewrite(false);
    }

    /// Puts `snapshot` in place of the calls of `run`, but for the `samples`, which go before it.
    pub fn compact<'a>(&mut self, run: u64, samples: impl Iterator<Item = &'a Call>, snapshot: Snapshot) {
        let survivor = |kept: Kept| match kept.fate {
            _ if kept.run != run => Some(kept),
            Fate::Stays => Some(kept),
            Fate::Goes => None,
            Fate::Leaves(frame) => Some(Kept { run, frame, fate: Fate::Stays }),
        };
        self.kept = std::mem::take(&mut self.kept).into_iter().filter_map(survivor).collect();
        let mut entries = samples.cloned().map(Entry::Call).chain([Entry::Snapshot(snapshot)]);
        match entries.try_for_each(|entry| self.keep(run, &entry)) {
            Ok(()) => self.rewrite(false),
            Err(error) => self.give_up(&error),
        }
    }

    fn write(&mut self, is_last: bool) -> io::Result<()> {
        let frames = self.kept.iter().map(|kept| &kept.frame);
        match &mut self.output {
            Some(Output { file: Some(file), .. }) => file.rewrite(frames, is_last),
            Some(Output { place, file, is_held_back: false, .. }) => {
                *file = Some(CheckpointFile::create(place, self.fingerprint, &self.description, frames)?);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn rewrite(&mut self, is_last: bool) {
        let started = Instant::now();
        let written = self.write(is_last);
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

    /// Leaves the file as it is for good.
    fn give_up(&mut self, error: &io::Error) {
        self.choices.warn(&format!("no more checkpoints are written: {error}"));
        self.output = None;
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        if let Some((run, ending)) = self.ending.take()
            && let Err(error) = self.keep(run, &Entry::Ending(ending))
        {
            self.give_up(&error);
        }
        if self.is_behind || self.output.as_ref().is_some_and(|output| output.file.is_some()) {
            self.rewrite(true);
        }
    }
}
