//! From a file to a linear program.

use std::io::Read;
use std::path::Path;

use cutplane_core::LinearProgram;

use crate::error::{Fault, ReadError};
use crate::orlib::{self, Layout};
use crate::warnings::Warnings;
use crate::window::Window;
use crate::{Format, input, mps};

/// What a model file held.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parsed {
    /// The model.
    pub model: LinearProgram,
    /// The format in which it was read.
    pub format: Format,
    /// Each place where the reader chose between meanings or left something out. Show these to the user.
    pub warnings: Vec<String>,
}

/// Reads the linear program in the file at `path`; `-` is standard input.
///
/// Without a `format`, MPS is recognised by the extension `.mps` or by content, and an OR-Library layout by a name
/// that starts with `spp`, `rail` or `scp`. Compression (gzip, bzip2, xz, zstd) and the text's encoding are always
/// recognised by content.
pub fn read_lp(path: &Path, format: Option<Format>) -> Result<Parsed, ReadError> {
    let (stream, name) = input::open(path)?;
    read_lp_from(stream, &name, format)
}

/// Like [`read_lp`], from a `reader`, which needs no buffering. The `name` stands for the file's, in messages and in
/// recognising the format.
pub fn read_lp_from(reader: impl Read, name: &str, format: Option<Format>) -> Result<Parsed, ReadError> {
    let window = Window::new(Box::new(reader)).map_err(|error| Fault::Io(error).at(name, None))?;
    read_window(window, name, format)
}

fn read_window(window: Window<'_>, file: &str, format: Option<Format>) -> Result<Parsed, ReadError> {
    if window.text().is_empty() {
        return Err(Fault::Invalid("there is nothing to read: the input is empty".to_owned()).at(file, None));
    }
    let format = format.or_else(|| Format::recognise(file, window.text()));
    let format = format.ok_or_else(|| ReadError::UnknownFormat { file: file.to_owned() })?;
    let mut warnings = Warnings::new(file);
    let model = match format {
        Format::Mps => mps::read(window, file, &mut warnings),
        Format::OrlibSpp => orlib::read(window, file, Layout::PartitionByColumns),
        Format::OrlibRail => orlib::read(window, file, Layout::CoverByColumns),
        Format::OrlibScp => orlib::read(window, file, Layout::CoverByRows),
    }?;
    tracing::debug!(file, %format, rows = model.rows(), columns = model.columns(), "read a linear program");
    Ok(Parsed { model, format, warnings: warnings.into_messages() })
}
