//! Keeps a second writer away from a checkpoint.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::CheckpointFlaw;
use super::file::{beside, is_at, place_of};

/// The sole right to write one checkpoint. The system takes it back when its process ends, however that happens.
///
/// It is a lock on a file beside the checkpoint, since the checkpoint itself is replaced now and then.
#[derive(Debug)]
pub struct CheckpointLock {
    path: PathBuf,
    file: File,
}

impl CheckpointLock {
    /// Takes the lock of the checkpoint at `path`, which need not exist and is left as it is.
    pub fn take(path: &Path) -> Result<Self, CheckpointFlaw> {
        let path = beside(&place_of(path).map_err(CheckpointFlaw::Unwritable)?, "lock");
        loop {
            let file = open(&path).map_err(CheckpointFlaw::Unwritable)?;
            // Some network file systems have no locks. There a writer still notices that its file was replaced.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(CheckpointFlaw::InUse);
            }
            // The last holder may have removed it since it was opened.
            match is_at(&file, &path) {
                Ok(true) => return Ok(Self { path, file }),
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(CheckpointFlaw::Unwritable(error)),
                _ => {}
            }
        }
    }
}

fn open(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create(true).truncate(false).open(path)
}

impl Drop for CheckpointLock {
    /// A file that stays behind does no harm. Closing it is not enough, since a fork may hold it open.
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        let _ = self.file.unlock();
    }
}
