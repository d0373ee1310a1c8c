//! Where `--solution`, `--trace` and `--plot` go.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cutplane::formats::Destination;

use crate::console;
use crate::failure::Failure;

pub(crate) enum Target {
    Nowhere,
    StandardOutput,
    File(Destination),
}

/// The places that are spoken for, so that no output overwrites the model or another output.
pub(crate) struct Claims {
    model: Option<PathBuf>,
    standard_output: Option<&'static str>,
    files: Vec<(&'static str, PathBuf)>,
}

impl Claims {
    pub fn new(model: Option<&Path>, prints_json: bool) -> Self {
        // The shell may have put a file on standard input.
        let model = model.map(|model| if model == Path::new("-") { Path::new("/dev/stdin") } else { model });
        let model = model.filter(|model| model.is_file()).and_then(resolve);
        Self { model, standard_output: prints_json.then_some("--json"), files: Vec::new() }
    }

    /// Makes sure that no output so far would overwrite the `path` that `flag` reads.
    pub fn spare(&self, flag: &'static str, path: &Path) -> Result<(), Failure> {
        let writer = resolve(path).and_then(|file| self.files.iter().find(|(_, claimed)| *claimed == file));
        writer.map_or(Ok(()), |(earlier, _)| Err(Failure::SameFile(earlier, flag, path.to_owned())))
    }

    /// Checks the `path` given to `flag` before any work is done.
    pub fn claim(&mut self, flag: &'static str, path: Option<&Path>) -> Result<Target, Failure> {
        let Some(path) = path else { return Ok(Target::Nowhere) };
        if path == Path::new("-") {
            let earlier = self.standard_output.replace(flag);
            return earlier.map_or(Ok(Target::StandardOutput), |earlier| Err(Failure::TwoOutputs(earlier, flag)));
        }
        if let Some(file) = resolve(path) {
            if self.model.as_ref() == Some(&file) {
                return Err(Failure::OutputIsModel(flag, path.to_owned()));
            }
            if let Some((earlier, _)) = self.files.iter().find(|(_, claimed)| *claimed == file) {
                return Err(Failure::SameFile(earlier, flag, path.to_owned()));
            }
            self.files.push((flag, file));
        }
        Ok(Target::File(Destination::check(path)?))
    }
}

impl Target {
    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
        match self {
            Self::Nowhere => Ok(()),
            Self::StandardOutput => console::print(fill),
            Self::File(destination) => match destination.write(fill) {
                Err(failed) if failed.error.kind() != io::ErrorKind::BrokenPipe => Err(failed.into()),
                _ => Ok(()),
            },
        }
    }
}

/// The one name of the regular file, existing or not, at `path`. Devices and pipes can be shared, and have none.
fn resolve(path: &Path) -> Option<PathBuf> {
    if path.exists() {
        return path.canonicalize().ok().filter(|file| file.is_file());
    }
    Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
}
