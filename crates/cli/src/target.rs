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

/// A file that a run reads, beside its model.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    /// What messages call it.
    pub name: &'static str,
    pub path: &'a Path,
    /// The flag of the one output that may replace it.
    pub successor: Option<&'static str>,
}

/// The places that are spoken for, so that no output overwrites an input or another output.
pub(crate) struct Claims {
    model: Vec<PathBuf>,
    standard_output: Option<&'static str>,
    files: Vec<(&'static str, PathBuf)>,
}

impl Claims {
    /// No output may be one of the files of the `model`.
    pub fn new(model: impl IntoIterator<Item = impl AsRef<Path>>, prints_json: bool) -> Self {
        let model = model.into_iter().filter_map(|path| input_at(path.as_ref())).collect();
        Self { model, standard_output: prints_json.then_some("--json"), files: Vec::new() }
    }

    /// Makes sure that no output so far would overwrite this input.
    pub fn spare(&self, Input { name, path, successor }: Input<'_>) -> Result<(), Failure> {
        let mut others = self.files.iter().filter(|(writer, _)| Some(*writer) != successor);
        let writer = input_at(path).and_then(|file| others.find(|(_, claimed)| *claimed == file));
        writer.map_or(Ok(()), |(earlier, _)| Err(Failure::SameFile(earlier, name, path.to_owned())))
    }

    /// Checks the `path` given to `flag` before any work is done.
    pub fn claim(&mut self, flag: &'static str, path: Option<&Path>) -> Result<Target, Failure> {
        let Some(path) = path else { return Ok(Target::Nowhere) };
        if path == Path::new("-") {
            let earlier = self.standard_output.replace(flag);
            return earlier.map_or(Ok(Target::StandardOutput), |earlier| Err(Failure::TwoOutputs(earlier, flag)));
        }
        if let Some(file) = Destination::file_at(path) {
            if self.model.contains(&file) {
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
    /// The path, if writing would replace a file that holds something.
    pub fn occupied(&self) -> Option<&Path> {
        if let Self::File(destination) = self { destination.occupied() } else { None }
    }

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

/// The regular file that is read at `path`. The shell may have put one on standard input.
fn input_at(path: &Path) -> Option<PathBuf> {
    Destination::file_at(if path == Path::new("-") { Path::new("/dev/stdin") } else { path })
}
