//! A checkpoint on disk, which can be read at whatever moment its writer dies.

use std::ffi::OsString;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::Frame;
use super::layout::{HEADER_BYTES, Header};
use crate::destination::regular_file;

/// An open checkpoint. It grows by appended records, and is otherwise replaced whole or not at all.
#[derive(Debug)]
pub struct CheckpointFile {
    /// At the end of any links.
    path: PathBuf,
    fingerprint: u64,
    description: Frame,
    file: File,
}

impl CheckpointFile {
    /// Puts a checkpoint of `frames` in place of what is at `path`.
    pub fn create<'a>(
        path: &Path,
        fingerprint: u64,
        description: &str,
        frames: impl IntoIterator<Item = &'a Frame>,
    ) -> io::Result<Self> {
        let path = place_of(path)?;
        let description = Frame::around(fingerprint, &description)?;
        let file = replace(&path, fingerprint, false, &description, Vec::from_iter(frames))?;
        Ok(Self { path, fingerprint, description, file })
    }

    /// Adds `frame`, which then outlasts the process. After a failure, [`rewrite`](Self::rewrite) before adding more.
    pub fn append(&mut self, frame: &Frame) -> io::Result<()> {
        self.file.write_all(&frame.0)
    }

    /// Makes what was appended outlast the machine.
    pub fn sync(&mut self) -> io::Result<()> {
        self.file.sync_data()
    }

    /// Replaces all records by `frames`. If it `is_last`, any later change to the file's length counts as damage.
    ///
    /// It fails if another writer has taken the path since, whose work is the newer.
    pub fn rewrite<'a>(&mut self, frames: impl IntoIterator<Item = &'a Frame>, is_last: bool) -> io::Result<()> {
        if is_at(&self.file, &self.path).is_ok_and(|is_ours| !is_ours) {
            return Err(io::Error::other("another program has replaced it"));
        }
        self.file = replace(&self.path, self.fingerprint, is_last, &self.description, Vec::from_iter(frames))?;
        Ok(())
    }
}

/// The file at the end of any links from `path`.
pub(super) fn place_of(path: &Path) -> io::Result<PathBuf> {
    regular_file(path)?.ok_or_else(|| io::Error::other("it is not a regular file"))
}

/// `.NAME.cutplane-ROLE`, beside the checkpoint `NAME`.
pub(super) fn beside(path: &Path, role: &str) -> PathBuf {
    let name = [".".as_ref(), path.file_name().unwrap_or_default(), ".cutplane-".as_ref(), role.as_ref()];
    path.with_file_name(OsString::from_iter(name))
}

/// Whether `path` still leads to the open `file`.
pub(super) fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    Ok(is_same_file(&file.metadata()?, &fs::metadata(path)?))
}

#[cfg(unix)]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

#[cfg(not(unix))]
fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    one.len() == other.len()
}

/// Writes a draft beside `path` and renames it. The draft always has the same name, so killed writers leave one at most.
fn replace(path: &Path, fingerprint: u64, is_closed: bool, first: &Frame, frames: Vec<&Frame>) -> io::Result<File> {
    let draft = beside(path, "draft");
    let frames = || [first].into_iter().chain(frames.iter().copied());
    let whole = (HEADER_BYTES + frames().map(|frame| frame.0.len()).sum::<usize>()) as u64;
    let write = || {
        // Creating it says why, if one is still there.
        let _ = fs::remove_file(&draft);
        let mut out = BufWriter::new(OpenOptions::new().write(true).create_new(true).open(&draft)?);
        if let Ok(earlier) = fs::metadata(path) {
            out.get_ref().set_permissions(earlier.permissions())?;
        }
        out.write_all(&Header { is_closed, fingerprint, whole }.bytes())?;
        frames().try_for_each(|frame| out.write_all(&frame.0))?;
        let file = out.into_inner()?;
        file.sync_all()?;
        fs::rename(&draft, path)?;
        Ok(file)
    };
    let file = write().inspect_err(|_: &io::Error| drop(fs::remove_file(&draft)))?;
    // Not every system can sync a folder. Without it, a power cut may bring back the last checkpoint, which is whole.
    let _ = path.parent().map(|folder| File::open(folder).and_then(|folder| folder.sync_all()));
    Ok(file)
}
