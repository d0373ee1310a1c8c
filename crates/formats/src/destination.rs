//! Output files that appear whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// Why a file could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {error}", path.display())]
#[non_exhaustive]
pub struct WriteError {
    /// The path as it was given.
    pub path: PathBuf,
    /// What went wrong.
    pub error: io::Error,
}

/// A place to write a file, checked before the work that fills it.
///
/// A regular file is written beside its place and renamed when complete, so a failure leaves what was there. A
/// symbolic link is followed, and a device or pipe is written directly.
///
/// ```
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("answer.txt");
/// let destination = cutplane_formats::Destination::check(&path)?;
/// assert!(!path.exists());
/// destination.write(|out| writeln!(out, "42"))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "42\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Destination {
    path: PathBuf,
    /// The regular file to replace, at the end of any links; none for a device or pipe.
    file: Option<PathBuf>,
}

impl Destination {
    /// Makes sure that `path` can be written, and leaves it as it is.
    pub fn check(path: &Path) -> Result<Self, WriteError> {
        let checked = regular_file(path).and_then(|file| {
            file.as_deref().map(draft_of).transpose()?;
            Ok(Self { path: path.to_owned(), file })
        });
        checked.map_err(|error| WriteError { path: path.to_owned(), error })
    }

    /// The one name of the regular file, existing or not, that `path` leads to. Devices and pipes have none.
    pub fn file_at(path: &Path) -> Option<PathBuf> {
        fs::canonicalize(path).ok().filter(|file| file.is_file()).or_else(|| regular_file(path).ok()?)
    }

    /// The path, if writing would replace a file that holds something.
    pub fn occupied(&self) -> Option<&Path> {
        let found = fs::metadata(self.file.as_ref()?).ok()?;
        (found.len() > 0).then_some(&self.path)
    }

    /// Writes what `fill` writes, unbuffered, in place of what was there.
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
        let written = match &self.file {
            Some(file) => replace(file, fill),
            None => OpenOptions::new().append(true).open(&self.path).and_then(|mut stream| fill(&mut stream)),
        };
        written.map_err(|error| WriteError { path: self.path.clone(), error })
    }
}

/// The regular file, existing or not, that `path` leads to, or `None` if it leads to a stream.
pub(crate) fn regular_file(path: &Path) -> io::Result<Option<PathBuf>> {
    let names_directory = path.to_string_lossy().ends_with(std::path::is_separator) || path.file_name().is_none();
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => return Ok(None),
        Err(error) if error.kind() != io::ErrorKind::NotFound || names_directory => return Err(error),
        _ => {}
    }
    let mut file = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let directory = fs::canonicalize(file.parent().unwrap_or(&file))?;
        // `/dev/stdout` leads through here to a file that the shell holds open, and that must stay the same file.
        if (directory.starts_with("/proc") || directory == Path::new("/dev/fd")) && file.exists() {
            return Ok(None);
        }
        match fs::read_link(&file) {
            Ok(target) => file = directory.join(target),
            Err(_) => return Ok(file.file_name().map(|name| directory.join(name))),
        }
    }
    Ok(Some(file))
}

/// An empty file beside `file`, with its permissions, that removes itself when dropped.
fn draft_of(file: &Path) -> io::Result<NamedTempFile> {
    let permissions = match OpenOptions::new().write(true).open(file) {
        Ok(existing) => Some(existing.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let draft = tempfile::Builder::new().prefix(".cutplane-").make_in(file.parent().unwrap_or(file), create)?;
    if let Some(permissions) = permissions {
        draft.as_file().set_permissions(permissions)?;
    }
    Ok(draft)
}

fn replace(file: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut draft = draft_of(file)?;
    fill(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    Ok(())
}
