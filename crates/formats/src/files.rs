//! The files that hold one model.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{Fault, ReadError, invalid};
use crate::limits::Limits;
use crate::meter::Appetite;
use crate::window::Window;
use crate::{Format, compression, input, smps, tntp};

/// A model's file, and what the caller knows of its format and companions. [`Limits::read_files`] reads it.
///
/// A companion that is not named is looked for beside the model.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct ModelFiles {
    /// The model's own file; `-` is standard input.
    pub model: PathBuf,
    /// Its format. Otherwise a named companion decides, then the file's name and content.
    pub format: Option<Format>,
    /// The time file of a stochastic program.
    pub time: Option<PathBuf>,
    /// Its stochastic file.
    pub stoch: Option<PathBuf>,
    /// The trips of a network.
    pub trips: Option<PathBuf>,
}

impl ModelFiles {
    /// The model at `path`, with no companion named.
    pub fn new(path: impl Into<PathBuf>, format: Option<Format>) -> Self {
        Self { model: path.into(), format, ..Self::default() }
    }

    /// Every file that belongs to the model, its own first. No output should replace any of them.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let named = [&self.time, &self.stoch, &self.trips].into_iter().flatten().cloned();
        let found = match self.stated_format().ok().flatten().or_else(|| self.format_of_name()) {
            Some(Format::Smps) => smps::inputs(&self.model),
            Some(Format::Tntp) => tntp::trips_beside(&self.model).unwrap_or_default(),
            _ => Vec::new(),
        };
        [self.model.clone()].into_iter().chain(named).chain(found).collect()
    }

    pub(crate) fn format_of_name(&self) -> Option<Format> {
        Format::of_name(&self.model.to_string_lossy())
    }

    /// The format that the caller gave, or implied by naming a companion.
    pub(crate) fn stated_format(&self) -> Result<Option<Format>, Fault> {
        // The core of a stochastic program may be called like any linear program.
        let of_name = self.format_of_name().filter(|format| !matches!(format, Format::Mps | Format::Lp));
        let companions = [
            (&self.time, "a time file", Format::Smps),
            (&self.stoch, "a stochastic file", Format::Smps),
            (&self.trips, "a file of trips", Format::Tntp),
        ];
        let mut stated = self.format;
        for (_, kind, format) in companions.into_iter().filter(|(path, ..)| path.is_some()) {
            if let Some(other) = stated.or(of_name).filter(|other| *other != format) {
                return Err(invalid!("{kind} belongs to the format {format}, but this model's is {other}"));
            }
            stated = Some(format);
        }
        Ok(stated)
    }

    /// The model's path, unless it comes from a stream and so has nothing beside it.
    pub(crate) fn path(&self) -> Option<&Path> {
        Some(self.model.as_path()).filter(|path| *path != Path::new("-") && *path != Path::new(""))
    }
}

/// The folder that holds the file at `path`.
pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The name of the file at `path`, without a suffix of compression.
pub(crate) fn plain_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name[..compression::without_suffix(&name.to_ascii_lowercase()).len()].to_owned()
}

/// Whether the file at `path` has this `extension`, in any letter case, compressed or not.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    plain_name(path).rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension))
}

/// The files beside the one at `path` that have one of these `names`, in any letter case, compressed or not, sorted.
pub(crate) fn beside(path: &Path, names: &[String]) -> io::Result<Vec<PathBuf>> {
    let names: Vec<String> = names.iter().map(|name| name.to_lowercase()).collect();
    let listing = std::fs::read_dir(folder_of(path))?.flatten().map(|entry| path.with_file_name(entry.file_name()));
    let mut found: Vec<PathBuf> = listing.filter(|other| names.contains(&plain_name(other).to_lowercase())).collect();
    found.sort();
    Ok(found)
}

/// A window on the file at `path`, and what messages call it.
pub(crate) fn open(path: &Path, limits: Limits, appetite: Appetite) -> Result<(Window<'static>, String), ReadError> {
    let (stream, name) = input::open_within(path, &limits)?;
    Ok((window_on(stream, &name, limits, appetite)?, name))
}

pub(crate) fn window_on<'a>(
    reader: impl Read + 'a,
    name: &str,
    limits: Limits,
    appetite: Appetite,
) -> Result<Window<'a>, ReadError> {
    Window::new(Box::new(reader), limits, appetite).map_err(|error| Fault::Io(error).at(name, None))
}
