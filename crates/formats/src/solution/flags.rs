//! The field `flags`: what the caller said of the model, beyond the name of its file.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use cutplane_core::Cvar;
use serde::{Deserialize, Serialize};

use super::layout::Layout;
use crate::files::folder_of;
use crate::{Format, ModelFiles};

/// How every solution file starts.
const OPENING: &str = "{\n  \"format\": \"cutplane-solution\"";

/// The flags that shaped a model, so that its solution can be held to the same one.
///
/// Paths lead from the model's folder, so that they hold wherever the files are moved together.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "an object of flags")]
pub struct Flags {
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stoch: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trips: Option<String>,
    /// The cost of a unit of toll, if it was not left to the network's file.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub toll_factor: Option<f64>,
    /// The cost of a unit of length, likewise.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distance_factor: Option<f64>,
    /// The CVaR term of a stochastic program's objective.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cvar: Option<Cvar>,
    /// Whether the solution is that of an integer search.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub integer: bool,
}

impl Flags {
    /// The companions that `files` name, and their format unless the model's name shows it.
    pub fn of(files: &ModelFiles) -> Self {
        Self::default().with_files(files)
    }

    /// These flags, with those of the `files`.
    pub fn with_files(self, files: &ModelFiles) -> Self {
        let [time, stoch, trips] = [&files.time, &files.stoch, &files.trips]
            .map(|path| Some(leading_from(folder_of(&files.model), path.as_ref()?)?.to_string_lossy().into_owned()));
        let format = files.format.filter(|_| files.format != files.format_of_name());
        Self { format: format.map(|format| format.name().to_owned()), time, stoch, trips, ..self }
    }

    /// The `files`, with this format and these companions wherever they name none.
    pub fn complete(&self, files: ModelFiles) -> ModelFiles {
        let folder = files.model.parent().unwrap_or(Path::new(""));
        let or_own = |named: Option<PathBuf>, own: &Option<String>| named.or_else(|| Some(folder.join(own.as_ref()?)));
        ModelFiles {
            format: files.format.or_else(|| self.format.as_ref()?.parse::<Format>().ok()),
            time: or_own(files.time, &self.time),
            stoch: or_own(files.stoch, &self.stoch),
            trips: or_own(files.trips, &self.trips),
            model: files.model,
        }
    }

    /// A `writer` that adds these flags, if there are any, to the solution file that passes through it.
    pub fn recording<W: Write>(self, writer: W) -> impl Write {
        Recording { writer, to_pass: OPENING.len(), flags: Some(self).filter(|flags| *flags != Self::default()) }
    }
}

/// The way from `folder` to the file at `path`, if both exist.
fn leading_from(folder: &Path, path: &Path) -> Option<PathBuf> {
    let (from, to) = (folder.canonicalize().ok()?, folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    let shared = from.components().zip(to.components()).take_while(|(one, other)| one == other).count();
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    to.is_file().then(|| up.chain(to.components().skip(shared)).collect())
}

/// Puts the field after the opening that all solution files share.
struct Recording<W> {
    writer: W,
    to_pass: usize,
    flags: Option<Flags>,
}

impl<W: Write> Write for Recording<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.to_pass > 0 {
            let count = self.writer.write(&bytes[..self.to_pass.min(bytes.len())])?;
            self.to_pass -= count;
            return Ok(count);
        }
        if let Some(flags) = self.flags.take() {
            self.writer.write_all(b",\n  \"flags\": ")?;
            flags.serialize(&mut serde_json::Serializer::with_formatter(&mut self.writer, Layout::inline()))?;
        }
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
