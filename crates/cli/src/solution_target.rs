//! Where `--solution` goes.

use std::io::{self, Write};
use std::path::Path;

use cutplane::formats::Destination;

use crate::arguments::OutputArguments;
use crate::console;
use crate::failure::Failure;

pub(crate) enum SolutionTarget {
    Nowhere,
    StandardOutput,
    File(Destination),
}

impl SolutionTarget {
    /// Checks the target before any work is done. It may not be the file that holds the `model`.
    pub fn check(output: &OutputArguments, model: &Path) -> Result<Self, Failure> {
        match output.solution.as_deref() {
            None => Ok(Self::Nowhere),
            Some(path) if path == Path::new("-") && output.json => Err(Failure::TwoOutputs),
            Some(path) if path == Path::new("-") => Ok(Self::StandardOutput),
            Some(path) if is_same_file(path, model) => Err(Failure::SolutionIsModel(path.to_owned())),
            Some(path) => Ok(Self::File(Destination::check(path)?)),
        }
    }

    pub fn leaves_room_for_report(&self) -> bool {
        !matches!(self, Self::StandardOutput)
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

fn is_same_file(first: &Path, second: &Path) -> bool {
    first.is_file()
        && matches!((first.canonicalize(), second.canonicalize()), (Ok(first), Ok(second)) if first == second)
}
